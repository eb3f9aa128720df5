// The standalone page: it looks up what Python recorded and hands it to the same painters as the widgets.

import { CubePainter } from "./cube.js";
import { clamp } from "./drawing.js";
import { PageSide } from "./page_side.js";
import { Player } from "./player.js";
import { RecordedChart } from "./recorded_chart.js";
import { RecordedMap } from "./recorded_map.js";
import { element } from "./surface.js";
import { revive } from "./wire.js";

const NEWLINE = 10;
const CHARTS = /** @type {const} */ (["reeb", "timeline"]);

/** @type {{ common: string, structures: string[], settings: string[], strands: string[] }} */
const packed = JSON.parse(document.getElementById("tg-data").textContent);

/** @param {string} selector @returns {HTMLElement} */
const find = (selector) => document.querySelector(selector);

/**
 * The other half of `_pack` in standalone/page.py.
 * @param {string} text
 */
async function unpack(text) {
  const zipped = new Blob([Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0))]);
  const unzipped = new Response(zipped.stream().pipeThrough(new DecompressionStream("gzip")));
  const bytes = new Uint8Array(await unzipped.arrayBuffer());
  const arrays = bytes.indexOf(NEWLINE) + 1;
  const message = JSON.parse(new TextDecoder().decode(bytes.subarray(0, arrays)));
  return revive(message, ([start, end]) => bytes.buffer.slice(arrays + start, arrays + end));
}

/** @type {RecordedCommon} */
const common = await unpack(packed.common);
const entities = common.entities.length;
const lastFrame = common.when.length - 1;
const [start, end] = common.window;

/** @type {RecordedStructure} */
let structure;
/** @type {RecordedSetting} */
let setting;
/** @type {Promise<{ charts: ChartScene[] }> | null} what the structure's ribbons open into, once it is needed */
let strands = null;
/** @type {PageFocus | null} */
let selected = null;
/** @type {PageFocus | null} */
let pointed = null;
let structureNumber = -1;
let latestRequest = 0;
let frameShown = common.frame;

/** @param {string} name */
const place = (name) => element("div", "", find(`.tg-${name}`));
const views = {
  spacetime: new CubePainter(place("spacetime"), hear),
  map: new RecordedMap(place("map"), hear, common),
  reeb: new RecordedChart(place("reeb"), hear),
  timeline: new RecordedChart(place("timeline"), hear),
};
views.spacetime.set("setup", { ...common.setups.spacetime, fixed: true });
views.spacetime.set("base", common.cube);
for (const name of CHARTS) views[name].set("setup", { ...common.setups[name], fixed: true });
const side = new PageSide(find(".tg-side"), common, choose);
const player = new Player(place("time"), play, { steps: lastFrame });
player.showAxis({ cuts: common.cuts, skipping: null });

const sliders = common.sliders.map(({ name, label, texts, value }) => {
  const box = element("label", `tg-${name}`, find(".tg-controls"));
  element("b", "", box, label);
  const output = element("output", "", box);
  const input = element("input", "", box);
  Object.assign(input, { type: "range", min: 0, max: texts.length - 1, value, disabled: texts.length < 2 });
  input.oninput = showSetting;
  input.ariaLabel = label;
  return { input, output, texts };
});

/**
 * Which combination of their values some sliders stand at. The last slider counts fastest.
 * @param {typeof sliders} some
 */
function combination(some) {
  return some.reduce((number, { input, texts }) => number * texts.length + input.valueAsNumber, 0);
}

/** @param {number} frame */
function timeOf(frame) {
  return start + (frame / lastFrame) * (end - start);
}

/** @param {number} time */
function frameAt(time) {
  return Math.round(((time - start) / (end - start)) * lastFrame);
}

async function showSetting() {
  const request = ++latestRequest;
  for (const { input, output, texts } of sliders) {
    output.textContent = texts[input.valueAsNumber];
    input.ariaValueText = output.textContent;
  }
  const number = combination(sliders.slice(0, 2));
  const loaded = await Promise.all(
    [packed.structures[number], packed.settings[combination(sliders)]].map(unpack),
  );
  if (request !== latestRequest) return;
  [structure, setting] = loaded;
  selected = number === structureNumber && selected ? focusOn(selected.id, selected.entity) : null;
  point(null, {});
  if (number !== structureNumber) strands = null;
  structureNumber = number;
  find(".tg-status").textContent = setting.headline;
  find(".tg-legend").replaceChildren();
  for (const [colours, text] of setting.legend) {
    const entry = element("span", "", find(".tg-legend"));
    for (const colour of colours) element("i", "", entry).style.background = colour;
    entry.append(` ${text}`);
  }
  views.map.showSetting(structure, setting.map);
  views.spacetime.set("scene", setting.cube);
  views.timeline.showRecording(setting.timeline);
  showGraph();
  side.showSummary(setting.summary);
  side.showSelection(selected);
  showTime(frameShown);
  showMarks();
}

/** The graph of the setting, or the strands of the selected group if the ribbons open into them. */
async function showGraph() {
  const shown = setting;
  const focus = selected;
  const number = setting.opened[focus?.id];
  if (number === undefined || structureNumber >= packed.strands.length)
    return views.reeb.showRecording(setting.reeb);
  strands ??= unpack(packed.strands[structureNumber]);
  const { charts } = await strands;
  if (shown === setting && focus === selected) views.reeb.showRecording({ scene: charts[number] });
}

/** @param {number} wanted a frame, which may lie beyond the first or the last */
function showTime(wanted) {
  const frame = clamp(wanted, 0, lastFrame);
  frameShown = frame;
  if (Math.round(player.share * lastFrame) !== frame) player.show(frame / lastFrame);
  player.slider.ariaValueText = common.when[frame];
  views.map.showFrame(frame);
  views.spacetime.set("now", { height: (2 * frame) / lastFrame - 1 });
  for (const name of CHARTS) views[name].set("now", { time: timeOf(frame) });
}

/**
 * The group of an id if this setting has it, or else the entity.
 * @param {number} id @param {number} [entity] @returns {PageFocus | null}
 */
function focusOn(id, entity) {
  const index = setting.groups.findIndex((group) => group[0] === id);
  const own = common.entities[entity] ?? [];
  if (index < 0)
    return own.length ? { entity, members: [entity], from: start, to: end, tip: own, lines: own } : null;
  const [, from, to, members, lines] = setting.groups[index];
  return { id, index, members, from, to, lines, tip: [...own, ...lines] };
}

/**
 * The parts of the cube's tracks that belong to a focus.
 * @param {PageFocus} focus @returns {CubeLines}
 */
function tubes({ index, members, from, to }) {
  const { cube } = common;
  const [low, high] = [from, to].map((time) => (2 * (time - start)) / (end - start) - 1);
  /** @type {number[]} */
  const points = [];
  const first = [0];
  cube.entity.forEach((owner, line) => {
    if (!members.includes(owner)) return;
    for (let k = cube.first[line]; k < cube.first[line + 1]; k++) {
      const height = cube.points[3 * k + 2];
      if (low <= height && height <= high) points.push(cube.points[3 * k], cube.points[3 * k + 1], height);
    }
    if (points.length / 3 > first.at(-1)) first.push(points.length / 3);
  });
  const colour = setting.cube.groupColours[index] ?? common.map.routeColours[members[0]];
  return { points, first, entity: members, colour };
}

function showMarks() {
  views.spacetime.set("marks", { selected: selected && tubes(selected), pointed: pointed && tubes(pointed) });
  views.map.showMarks(selected, pointed, timeOf);
  for (const name of CHARTS) views[name].showMarks({ selected, pointed });
}

/** @param {PageFocus | null} focus @param {Target} target what the pointer is on */
function point(focus, target) {
  pointed = focus;
  /** @type {import("./surface.js").Surface<Parts>[]} */
  const surfaces = Object.values(views);
  for (const surface of surfaces) surface.set("tip", { target, lines: focus?.tip ?? [] });
}

/**
 * Select, and show a frame at which the focus exists.
 * @param {PageFocus | null} focus @param {number} frame
 */
function select(focus, frame) {
  selected = focus;
  side.showSelection(focus);
  showGraph();
  const exists = (/** @type {number} */ k) => !focus || (focus.from <= timeOf(k) && timeOf(k) <= focus.to);
  showTime([frame, frame - 1, frame + 1].find(exists) ?? frameAt((focus.from + focus.to) / 2));
}

/**
 * What a click in the side panel does.
 * @param {number} group @param {number} [entity] @param {number} [time]
 */
function choose(group, entity, time) {
  select(focusOn(group, entity), time === undefined ? frameShown : frameAt(time));
  showMarks();
}

/** @param {number} share */
function play(share) {
  const frame = Math.round(share * lastFrame);
  if (setting && frame !== frameShown) showTime(frame);
}

/** @param {string} name @param {ViewEvent} event */
function hear(name, event) {
  if (!setting || (name !== "pointer" && name !== "event")) return;
  const frame = event.at === undefined ? frameShown : Math.round(event.at * lastFrame);
  const group = event.group ?? setting.map.group[frame * entities + event.entity];
  const focus = focusOn(event.entityOnly ? -1 : group, event.entity);
  if (name === "pointer") point(focus, event);
  else if (event.type === "click") select(event.axis ? selected : focus, frame);
  else if (event.type === "nudge") showTime(frame + Math.sign(event.by));
  else if (event.type === "next") {
    const next = setting.groups.at(((selected?.index ?? -1) + event.by) % setting.groups.length);
    select(focusOn(next?.[0]), frame);
  }
  showMarks();
}

await showSetting();

// The standalone page: it looks up what Python recorded and hands it to the same painters as the widgets.

import { ChartPainter } from "./chart.js";
import { CubePainter } from "./cube.js";
import { RecordedMap } from "./recorded_map.js";
import { element } from "./surface.js";
import { revive } from "./wire.js";

const FRAME_MILLISECONDS = 70;
const NEWLINE = 10;
const CHARTS = /** @type {const} */ (["reeb", "timeline"]);

/** @type {{ common: string, structures: string[], settings: string[] }} */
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
const names = common.entities.map((lines) => lines[0]);
const timeSlider = /** @type {HTMLInputElement} */ (find(".tg-time input"));
timeSlider.max = String(lastFrame);

/** @type {RecordedStructure} */
let structure;
/** @type {RecordedSetting} */
let setting;
/** @type {PageFocus | null} */
let selected = null;
/** @type {PageFocus | null} */
let pointed = null;
let structureNumber = -1;
let latestRequest = 0;
let playing = 0; // the id of the timer

/** @param {string} name */
const place = (name) => element("div", "", find(`.tg-${name}`));
const views = {
  spacetime: new CubePainter(place("spacetime"), hear),
  map: new RecordedMap(place("map"), hear, common),
  reeb: new ChartPainter(place("reeb"), hear),
  timeline: new ChartPainter(place("timeline"), hear),
};
views.spacetime.set("setup", { ...common.setups.spacetime, fixed: true });
views.spacetime.set("base", common.cube);
for (const name of CHARTS) views[name].set("setup", { ...common.setups[name], fixed: true });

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
  pointed = null;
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
  for (const name of CHARTS) views[name].set("scene", setting[name].scene);
  showTime(timeSlider.valueAsNumber);
  showMarks();
}

/** @param {number} wanted a frame, which may lie beyond the first or the last */
function showTime(wanted) {
  timeSlider.valueAsNumber = wanted;
  const frame = timeSlider.valueAsNumber;
  timeSlider.ariaValueText = common.when[frame];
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
function tubes({ members, from, to }) {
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
  return { points, first, entity: members };
}

/** @template Shape @param {(focus: PageFocus) => Shape} shape @returns {Marks<Shape>} */
function marks(shape) {
  return { selected: selected && shape(selected), pointed: pointed && shape(pointed), tip: pointed?.tip };
}

/** @param {PageFocus} focus */
function namesOf({ members }) {
  return members.map((entity) => names[entity]);
}

function showMarks() {
  views.spacetime.set("marks", marks(tubes));
  views.map.showMarks(selected, pointed, timeOf);
  for (const name of CHARTS) {
    const { outlines, first } = setting[name];
    views[name].set(
      "marks",
      marks(({ index }) => (index >= 0 ? outlines.subarray(first[index], first[index + 1]) : null)),
    );
  }
  let lines = selected?.lines ?? ["Click a ribbon, a bar, a track or a dot to see who is in that group."];
  if (selected?.index >= 0) lines = [...lines.slice(0, 2), namesOf(selected).join(", ")];
  find(".tg-selection").textContent = lines.join(" · ");
}

/**
 * Select, and show a frame at which the focus exists.
 * @param {PageFocus | null} focus @param {number} frame
 */
function select(focus, frame) {
  selected = focus;
  if (!focus || (focus.from <= timeOf(frame) && timeOf(frame) <= focus.to)) return showTime(frame);
  const middle = (focus.from + focus.to) / 2;
  showTime(Math.round(((middle - start) / (end - start)) * lastFrame));
}

/** @param {string} name @param {ViewEvent} event */
function hear(name, event) {
  if (!setting || (name !== "pointer" && name !== "event")) return;
  const frame = event.at === undefined ? timeSlider.valueAsNumber : Math.round(event.at * lastFrame);
  const group = event.group ?? setting.map.group[frame * entities + event.entity];
  const focus = focusOn(event.entityOnly ? -1 : group, event.entity);
  if (name === "pointer") pointed = focus;
  else if (event.type === "click") select(event.axis ? selected : focus, frame);
  else if (event.type === "nudge") showTime(frame + Math.sign(event.by));
  else if (event.type === "next") {
    const next = setting.groups.at(((selected?.index ?? -1) + event.by) % setting.groups.length);
    select(focusOn(next?.[0]), frame);
  }
  showMarks();
}

const playButton = find(".tg-time button");
playButton.onclick = () => {
  const advance = () => showTime((timeSlider.valueAsNumber + 1) % (lastFrame + 1));
  clearInterval(playing);
  playing = playing ? 0 : setInterval(advance, FRAME_MILLISECONDS);
  playButton.textContent = playing ? "❚❚" : "▶\uFE0E";
};
timeSlider.oninput = () => showTime(timeSlider.valueAsNumber);
timeSlider.valueAsNumber = common.frame;
await showSetting();

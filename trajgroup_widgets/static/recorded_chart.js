// A chart of the standalone page. It was recorded at one size, and is stretched to the size that it has.

import { ChartPainter, xOfTime } from "./chart.js";
import { clamp } from "./drawing.js";

const THICKEST_STRETCH = 1.5; // of a strand

export class RecordedChart extends ChartPainter {
  /** @type {Marks<PageFocus>} */
  foci = { selected: null, pointed: null };
  /** @type {ChartRecording | undefined} */
  recorded;

  /** @param {ChartRecording} recorded */
  showRecording(recorded) {
    if (recorded === this.recorded) return;
    this.recorded = recorded;
    this.fit();
  }

  /** @param {Marks<PageFocus>} foci */
  showMarks(foci) {
    this.foci = foci;
    if (!this.parts.scene) return;
    this.set("marks", { selected: this.outline(foci.selected), pointed: this.outline(foci.pointed) });
  }

  /** @param {string} name */
  changed(name) {
    if (name === "size") this.fit();
    super.changed(name);
  }

  /** Text and margins keep their size. Only a chart that is narrower than its recording shrinks as a whole. */
  fit() {
    if (!this.recorded) return;
    const { scene } = this.recorded;
    const old = scene.frame;
    const width = Math.max(this.width, old.width);
    const height = this.width ? (this.height * width) / this.width : old.height;
    const frame = { ...old, width, height };
    frame.right += width - old.width;
    frame.bottom += height - old.height;
    const x = stretch(old.left, old.right, frame.right);
    const y = stretch(old.top, old.bottom, frame.bottom);
    const tallness = (frame.bottom - frame.top) / (old.bottom - old.top);
    const thickness = Math.min(tallness, THICKEST_STRETCH);
    /** @param {Numbers} points */
    this.stretched = (points) => Float32Array.from(points, (value, k) => (k % 2 ? y(value) : x(value)));
    this.set("scene", {
      ...scene,
      frame,
      boxes: this.stretched(scene.boxes),
      strands: {
        ...scene.strands,
        points: this.stretched(scene.strands.points),
        margin: scene.strands.margin * tallness,
      },
      labels: scene.labels.map((label) => ({ ...label, x: x(label.x), y: y(label.y) })),
      layers: scene.layers.map((layer) => ({
        ...layer,
        points: this.stretched(layer.points),
        width: layer.width * thickness,
      })),
    });
    this.showMarks(this.foci);
  }

  /** @param {PageFocus | null} focus */
  outline(focus) {
    if (!focus) return null;
    const { outlines, first } = this.recorded;
    if (!outlines || focus.index === undefined) return aroundStrands(this.parts.scene, focus);
    return this.stretched(outlines.subarray(first[focus.index], first[focus.index + 1]));
  }
}

/**
 * Moves the end of an interval and all beyond it, and spreads what lies within.
 * @param {number} start @param {number} end @param {number} newEnd @returns {(value: number) => number}
 */
function stretch(start, end, newEnd) {
  return (value) => value + clamp((value - start) / (end - start), 0, 1) * (newEnd - end);
}

/**
 * Outlines around the strands of a focus, for as long as it lasts.
 * @param {ChartScene} scene @param {PageFocus} focus
 */
function aroundStrands({ frame, strands }, { members, from, to }) {
  const { points, entity, margin } = strands;
  const [left, right] = [from, to].map((time) => xOfTime(frame, time));
  const outline = [];
  let start = 0;
  for (const owner of entity) {
    let end = start;
    while (!Number.isNaN(points[end])) end += 2;
    const line = members.includes(owner) ? clipped(points, start, end, left, right) : [];
    for (const [x, y] of line) outline.push(x, y - margin);
    for (const [x, y] of line.reverse()) outline.push(x, y + margin);
    if (line.length) outline.push(NaN, NaN);
    start = end + 2;
  }
  return outline;
}

/**
 * The part between two x of a line that runs to the right.
 * @param {Numbers} points x and y in turn, from `start` to `end`
 * @param {number} start @param {number} end @param {number} left @param {number} right
 */
function clipped(points, start, end, left, right) {
  const line = [];
  for (let k = start; k + 3 < end; k += 2) {
    const slope = (points[k + 3] - points[k + 1]) / (points[k + 2] - points[k]);
    const ends = [Math.max(points[k], left), Math.min(points[k + 2], right)];
    if (ends[0] < ends[1]) line.push(...ends.map((x) => [x, points[k + 1] + (x - points[k]) * slope]));
  }
  return line;
}

// A chart of the standalone page. It was recorded at one size, and is stretched to the size that it has.

import { ChartPainter } from "./chart.js";
import { clamp } from "./drawing.js";

const THICKEST_STRETCH = 1.5; // of a strand
const STRAND_OUTLINE = 4; // pixels above and below

export class RecordedChart extends ChartPainter {
  /** @type {Marks<PageFocus>} */
  foci = { selected: null, pointed: null };

  /** @param {ChartRecording} recorded */
  showRecording(recorded) {
    this.recorded = recorded;
    this.foci = { selected: null, pointed: null };
    this.fit();
  }

  /** @param {Marks<PageFocus>} foci */
  showMarks(foci) {
    this.foci = foci;
    if (!this.parts.scene) return;
    this.set("marks", {
      ...foci,
      selected: this.outline(foci.selected),
      pointed: this.outline(foci.pointed),
    });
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
    const thickness = Math.min((frame.bottom - frame.top) / (old.bottom - old.top), THICKEST_STRETCH);
    /** @param {Numbers} points */
    this.stretched = (points) => Float32Array.from(points, (value, k) => (k % 2 ? y(value) : x(value)));
    this.set("scene", {
      ...scene,
      frame,
      boxes: this.stretched(scene.boxes),
      strands: { ...scene.strands, points: this.stretched(scene.strands.points) },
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
    if (focus.index === undefined) return aroundStrand(this.parts.scene.strands, focus.entity);
    const { outlines, first } = this.recorded;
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

/** @param {ChartScene["strands"]} strands @param {number} entity */
function aroundStrand(strands, entity) {
  const { points } = strands;
  const outline = [];
  let line = 0;
  let start = 0;
  for (let end = 0; end < points.length; end += 2) {
    if (!Number.isNaN(points[end])) continue;
    if (strands.entity[line] === entity) {
      for (let k = start; k < end; k += 2) outline.push(points[k], points[k + 1] - STRAND_OUTLINE);
      for (let k = end - 2; k >= start; k -= 2) outline.push(points[k], points[k + 1] + STRAND_OUTLINE);
      outline.push(NaN, NaN);
    }
    line++;
    start = end + 2;
  }
  return outline;
}

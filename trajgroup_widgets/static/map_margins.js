// Coordinates along the map's edges, the scale bar and the north arrow, as in scene/map/margins.py.

import { textWidth } from "./drawing.js";

// In pixels.
const TICK_SPACING = [70, 45]; // at least, along the bottom and along the left
const TICK_LENGTH = 4;
const SHELF = 12; // A tick on the left lies under its number. Before it, it would read as a minus sign.
const SHELF_RISE = 7;
const INSET = 3;
const TICK_ROW = 11; // from the bottom to the middle of the letters
const CORNER = 20; // No tick comes closer to the corner that the two edges share.
const LONGEST_BAR = 90;
const BAR_RIGHT = 10;
const BAR_RISE = 24;
const ARROW_RIGHT = 16;
const ARROW_RISE = 56;
const ARROW = [
  [-4, 0],
  [0, -7],
  [4, 0],
  [0, -7],
  [0, 8],
];

const EDGE_SAMPLES = 17;
const STEP_NORTH = 1e-5; // degrees
const KILOMETRE = 1000;

/**
 * Lines and labels, in pixels.
 * @param {Sight} sight @param {MapBase} base @param {Projection | null} earth @param {Theme} theme
 */
export function margins(sight, { titles, unit }, earth, { ink, muted }) {
  const { width, height } = sight;
  /** @type {number[][]} x and y in turn */
  const lines = [];
  /** @type {{ x: number, y: number, text: string, colour: string, anchor: Anchor }[]} */
  const labels = [];
  let right = width;
  let top = TICK_ROW / 2 + SHELF_RISE;
  if (titles.length) {
    labels.push({
      x: width - TICK_LENGTH,
      y: height - TICK_ROW,
      text: titles[0],
      colour: ink,
      anchor: "end",
    });
    labels.push({ x: INSET, y: TICK_ROW - 2, text: titles[1], colour: ink, anchor: "start" });
    right -= textWidth(titles[0]) + TICK_ROW;
    top += 1.5 * TICK_ROW;
  }
  for (const { at, text } of edgeTicks(sight, earth, 0)) {
    if (at <= textWidth(text) / 2 || at >= right - textWidth(text) / 2) continue;
    lines.push([at, height, at, height - TICK_LENGTH]);
    labels.push({ x: at, y: height - TICK_ROW, text, colour: muted, anchor: "middle" });
  }
  for (const { at, text } of edgeTicks(sight, earth, 1)) {
    if (at <= top || at >= height - CORNER) continue;
    lines.push([0, at, SHELF, at]);
    labels.push({ x: INSET, y: at - SHELF_RISE, text, colour: muted, anchor: "start" });
  }

  const longest = LONGEST_BAR / sight.scale;
  const length = roundNumbers(longest).findLast((round) => round <= longest);
  const end = width - BAR_RIGHT;
  const start = end - length * sight.scale;
  const y = height - BAR_RISE;
  const isLong = unit === "m" && length >= KILOMETRE;
  const text = isLong ? `${length / KILOMETRE} km` : `${Number(length.toPrecision(1))} ${unit}`.trim();
  lines.push([start, y - TICK_LENGTH, start, y, end, y, end, y - TICK_LENGTH]);
  labels.push({ x: (start + end) / 2, y: y - 8, text, colour: ink, anchor: "middle" });

  if (earth) {
    const u = width - ARROW_RIGHT;
    const v = height - ARROW_RISE;
    const [dx, dy] = north(sight, earth, u, v);
    lines.push(ARROW.flatMap(([a, b]) => [u - a * dy - b * dx, v + a * dx - b * dy]));
    labels.push({ x: u + 15 * dx, y: v + 15 * dy, text: "N", colour: ink, anchor: "middle" });
  }
  return { lines, labels };
}

/**
 * 1, 2, 5 and 10 times the power of ten below a number.
 * @param {number} number
 */
function roundNumbers(number) {
  return [1, 2, 5, 10].map((k) => k * 10 ** Math.floor(Math.log10(number)));
}

/**
 * The pixels at which the bottom edge (axis 0) or the left edge (1) crosses a round coordinate.
 * @param {Sight} sight @param {Projection | null} earth @param {number} axis
 */
function edgeTicks(sight, earth, axis) {
  const side = axis ? sight.height : sight.width;
  const pitch = side / (EDGE_SAMPLES - 1);
  const values = Array.from({ length: EDGE_SAMPLES }, (_, k) => {
    const point = axis ? sight.toMap(0, k * pitch) : sight.toMap(k * pitch, sight.height);
    return (earth ? earth.fromMap(...point) : point)[axis];
  });
  const least = ((Math.max(...values) - Math.min(...values)) * TICK_SPACING[axis]) / side;
  if (!(least > 0)) return [];
  const step = roundNumbers(least).find((round) => round >= least * (1 - 1e-9));
  const decimals = Math.min(Math.max(0, -Math.floor(Math.log10(step))), 20);
  /** @type {{ at: number, text: string }[]} */
  const ticks = [];
  for (let k = 0; k + 1 < EDGE_SAMPLES; k++) {
    if (Math.floor(values[k] / step) === Math.floor(values[k + 1] / step)) continue;
    const value = Math.floor(Math.max(values[k], values[k + 1]) / step) * step;
    const at = (k + (value - values[k]) / (values[k + 1] - values[k])) * pitch;
    if (ticks.length && at - ticks.at(-1).at <= TICK_SPACING[axis] / 2) continue;
    ticks.push({ at, text: earth ? degrees(value, decimals, axis) : (value + 0).toFixed(decimals) });
  }
  return ticks;
}

/** @param {number} value @param {number} decimals @param {number} axis */
function degrees(value, decimals, axis) {
  const wrapped = ((value + 540) % 360) - 180;
  return `${Math.abs(wrapped).toFixed(decimals)}°${["EW", "NS"][axis][Number(wrapped < 0)]}`;
}

/**
 * The direction of north in the panel, at one of its pixels.
 * @param {Sight} sight @param {Projection} earth @param {number} x @param {number} y
 */
function north(sight, earth, x, y) {
  const [lon, lat] = earth.fromMap(...sight.toMap(x, y));
  const [from, to] = [lat - STEP_NORTH, lat].map((each) => sight.toPixel(...earth.toMap(lon, each)));
  const length = Math.hypot(to[0] - from[0], to[1] - from[1]);
  return [(to[0] - from[0]) / length, (to[1] - from[1]) / length];
}

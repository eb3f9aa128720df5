// How each side of a merge or a split moved, as in painters/figures/arrows.py.

import { clamp, fillWith, strokeWith, textWidth } from "./drawing.js";
import { writeClearly } from "./labels.js";

// In pixels.
const HEAD = 5; // and twice the arrow's width
const HALO = 2.5;
const TEXT_GAP = 15;
const HALF_LINE = 6;

/**
 * The labels take their room before any name does.
 * @param {Context} context @param {import("./sight.js").Sight} sight @param {MapArrow[]} arrows
 * @param {import("./labels.js").Room} room @param {Theme} theme
 */
export function drawArrows(context, sight, arrows, room, theme) {
  for (const { start, end, width } of arrows) {
    const [fromX, fromY] = sight.toPixel(...start);
    const [toX, toY] = sight.toPixel(...end);
    const length = Math.hypot(toX - fromX, toY - fromY);
    if (!length) continue;
    const head = Math.min(HEAD + 2 * width, length);
    const dx = ((toX - fromX) / length) * head;
    const dy = ((toY - fromY) / length) * head;
    const addShaft = () => {
      context.moveTo(fromX, fromY);
      context.lineTo(toX - dx, toY - dy);
    };
    const addHead = () => {
      context.moveTo(toX, toY);
      for (const side of [0.45, -0.45]) context.lineTo(toX - dx - side * dy, toY - dy + side * dx);
      context.closePath();
    };
    strokeWith(context, theme.paper, 1, width + HALO, addShaft);
    strokeWith(context, theme.paper, 1, HALO, addHead);
    strokeWith(context, theme.ink, 1, width, addShaft);
    fillWith(context, theme.ink, 1, addHead);
  }
  for (const { text, text_at: at, is_text_above: isAbove } of arrows) {
    const [across, down] = sight.toPixel(...at);
    if (across < 0 || across > sight.width) continue;
    const half = textWidth(text) / 2;
    const x = clamp(across, half, sight.width - half);
    const y = down + (isAbove === sight.yDown ? TEXT_GAP : -TEXT_GAP);
    writeClearly(context, text, x, y, theme.ink, theme.paper, "middle");
    room.take([x - half, y - HALF_LINE, x + half, y + HALF_LINE]);
  }
}

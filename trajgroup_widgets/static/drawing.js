// Shapes and text on a canvas.

const FONT = "11px -apple-system, 'Segoe UI', Roboto, Arial, 'Liberation Sans', sans-serif";

/** @param {number} value @param {number} low @param {number} high */
export function clamp(value, low, high) {
  return Math.min(Math.max(value, low), high);
}

/**
 * Add NaN-separated shapes to the current path.
 * @param {CanvasPath} context @param {Numbers} points @param {boolean} [close]
 */
export function trace(context, points, close) {
  let open = null; // the first point of the shape that is being traced
  for (let k = 0; k < points.length; k += 2) {
    if (Number.isNaN(points[k])) {
      if (open && close) context.lineTo(open[0], open[1]);
      open = null;
    } else if (open) {
      context.lineTo(points[k], points[k + 1]);
    } else {
      open = [points[k], points[k + 1]];
      context.moveTo(open[0], open[1]);
    }
  }
}

/** @param {Context} context @param {number} x @param {number} y @param {number} radius */
export function addDot(context, x, y, radius) {
  context.moveTo(x + radius, y);
  context.arc(x, y, radius, 0, 2 * Math.PI);
}

/**
 * Small dots as squares and one by one, which is much quicker than a path of circles.
 * @param {Context} context @param {string} colour @param {number} opacity @param {Numbers} points x and y in turn
 * @param {Iterable<number>} chosen @param {number} side
 */
export function drawSpecks(context, colour, opacity, points, chosen, side) {
  Object.assign(context, { fillStyle: colour, globalAlpha: opacity });
  for (const k of chosen)
    context.fillRect(points[2 * k] - side / 2, points[2 * k + 1] - side / 2, side, side);
  context.globalAlpha = 1;
}

/** @param {Context} context @param {string} colour @param {number} opacity @param {() => void} addShapes */
export function fillWith(context, colour, opacity, addShapes) {
  context.beginPath();
  addShapes();
  Object.assign(context, { fillStyle: colour, globalAlpha: opacity }).fill();
  context.globalAlpha = 1;
}

/** @param {Context} context @param {string} colour @param {number} opacity @param {number} width @param {() => void} addShapes */
export function strokeWith(context, colour, opacity, width, addShapes) {
  context.beginPath();
  addShapes();
  Object.assign(context, { strokeStyle: colour, globalAlpha: opacity, lineWidth: width }).stroke();
  context.globalAlpha = 1;
}

/** @param {Context} context @param {string} text @param {number} x @param {number} y @param {string} colour @param {Anchor} [align] */
export function write(context, text, x, y, colour, align = "start") {
  if (!context.font.startsWith("11px")) context.font = FONT; // Setting it makes the browser restyle the page.
  Object.assign(context, { fillStyle: colour, textBaseline: "middle" });
  context.textAlign = align === "middle" ? "center" : align;
  context.fillText(text, x, y);
}

/** It measures outside the page, because a canvas in the page would first have the page restyled. */
const ruler = Object.assign(new OffscreenCanvas(1, 1).getContext("2d"), { font: FONT });
/** @type {Map<string, number>} */
const widths = new Map();
const MOST_WIDTHS = 5000;

/**
 * How wide `write` makes a text.
 * @param {string} text
 */
export function textWidth(text) {
  if (!widths.has(text)) {
    if (widths.size > MOST_WIDTHS) widths.clear();
    widths.set(text, ruler.measureText(text).width);
  }
  return widths.get(text);
}

/**
 * The left and the right end of a label.
 * @param {{ text: string, x: number, anchor: Anchor }} label
 */
export function textSides({ text, x, anchor }) {
  const left = x - textWidth(text) * { start: 0, middle: 0.5, end: 1 }[anchor];
  return [left, left + textWidth(text)];
}

// What lies under the moving dots: the background, all tracks, and the selection's route.
// It has a canvas of its own, which is left alone for as long as the map shows the same area.

import { Sight } from "./sight.js";
import { addDot, clamp, fillWith, strokeWith } from "./drawing.js";
import { Tiles } from "./tiles.js";

// The tracks are painted on a sheet that is larger than the panel. While the map follows a herd, the sheet is
// only moved and scaled, until it no longer covers the panel or is too coarse.
const SHEET_SIZE = 1.8; // times the panel's
const MOST_STRETCH = 1.3;

// In pixels.
const SHORTEST_STEP = 1.5;
const ROUTE_END = 3;
const OUTLINE_POINT = 2.5;

export class Ground {
  sheet = document.createElement("canvas");
  /** @type {Sight | null} what the sheet shows */
  sheetSight = null;
  /** What the canvas shows. */
  key = "";
  colours = "";

  /** @param {MapBase} base @param {Projection | null} earth @param {() => void} invalidate */
  constructor(base, earth, invalidate) {
    this.base = base;
    const changed = () => {
      this.key = "";
      invalidate();
    };
    this.tiles = base.tiles && new Tiles(base.tiles, earth, changed);
    if (!base.image) return;
    createImageBitmap(new Blob([base.image.file])).then((bitmap) => {
      this.bitmap = bitmap;
      changed();
    });
  }

  /** Paint the tracks afresh next time, and sharp. */
  forget() {
    this.sheetSight = null;
    this.key = "";
  }

  /**
   * `clear` gives the blank canvas, and is called only if there is something new to draw.
   * @param {() => Context} clear @param {Sight} sight @param {MapStyle} style @param {Theme} theme
   * @param {MapRoutes} [route]
   */
  draw(clear, sight, style, theme, route) {
    const colours = style.contextColours.join();
    if (colours !== this.colours) this.forget();
    if (this.key === sight.key + theme.paper && route === this.route) return;
    this.key = sight.key + theme.paper;
    this.colours = colours;
    this.route = route;

    const context = clear();
    /** @param {number} opacity */
    const cover = (opacity) =>
      fillWith(context, theme.paper, opacity, () => context.rect(0, 0, sight.width, sight.height));
    this.tiles?.draw(context, sight);
    if (this.bitmap) this.drawImage(context, sight);
    if (this.tiles || this.bitmap) cover(style.wash);
    context.globalAlpha = route ? 1 - style.veil : 1;
    this.drawSheet(context, sight, style.contextColours);
    context.globalAlpha = 1;
    if (this.base.outline) drawOutline(context, sight, this.base.outline, theme);
    if (route) drawRoute(context, sight, route, theme);
  }

  /** @param {Context} context @param {Sight} sight */
  drawImage(context, sight) {
    const [left, bottom, right, top] = this.base.image.box;
    context.save();
    context.transform(sight.scale, 0, 0, -sight.yScale, ...sight.toPixel(left, top));
    context.imageSmoothingQuality = "medium";
    context.drawImage(this.bitmap, 0, 0, right - left, top - bottom);
    context.restore();
  }

  /** @param {Context} context @param {Sight} sight @param {string[]} colours */
  drawSheet(context, sight, colours) {
    if (!this.placeSheet(sight)) this.paintSheet(sight, colours);
    context.drawImage(this.sheet, ...this.placeSheet(sight));
  }

  /**
   * The sheet's left, top, width and height in the panel, if it will do.
   * @param {Sight} sight @returns {[number, number, number, number] | null}
   */
  placeSheet(sight) {
    const old = this.sheetSight;
    if (!old) return null;
    const stretch = sight.scale / old.scale;
    const [left, top] = sight.toPixel(...old.toMap(0, 0));
    const width = old.width * stretch;
    const height = old.height * stretch;
    const covers = left <= 0 && top <= 0 && left + width >= sight.width && top + height >= sight.height;
    return sight.key === this.paintedFor || (covers && stretch < MOST_STRETCH)
      ? [left, top, width, height]
      : null;
  }

  /** @param {Sight} sight @param {string[]} colours one for each entity, or one for all */
  paintSheet(sight, colours) {
    const [width, height] = [sight.width, sight.height].map(
      (side) => side + 2 * Math.round((side * (SHEET_SIZE - 1)) / 2),
    );
    const ratio = window.devicePixelRatio;
    this.sheetSight = new Sight(width, height, sight.x, sight.y, sight.scale, sight.yDown);
    this.paintedFor = sight.key;
    Object.assign(this.sheet, { width: Math.round(width * ratio), height: Math.round(height * ratio) });
    const context = this.sheet.getContext("2d");
    context.scale(ratio, ratio);
    const { context: tracks, ink, opacities } = this.base;
    const opacity = clamp(ink * sight.scale, ...opacities);
    const pixels = this.sheetSight.project(tracks.points, tracks.origin);
    // Lines of at most one device pixel take a far quicker way through the browser's rasteriser.
    for (let line = 0; line < tracks.entity.length; line++) {
      strokeWith(
        context,
        colours[tracks.entity[line] % colours.length],
        opacity * Math.sqrt(ratio),
        1 / ratio,
        () => addLine(context, this.sheetSight, pixels, tracks.first[line], tracks.first[line + 1]),
      );
    }
  }
}

/**
 * The points from `start` to before `end`, without the steps that are out of sight or too short to see.
 * @param {Context} context @param {Sight} sight @param {Numbers} pixels @param {number} start @param {number} end
 */
function addLine(context, { width, height }, pixels, start, end) {
  let fromX = pixels[2 * start];
  let fromY = pixels[2 * start + 1];
  let isDown = false;
  for (let k = start + 1; k < end; k++) {
    const x = pixels[2 * k];
    const y = pixels[2 * k + 1];
    if (k + 1 < end && Math.abs(x - fromX) + Math.abs(y - fromY) < SHORTEST_STEP) continue;
    const shows =
      Math.max(x, fromX) >= 0 &&
      Math.min(x, fromX) <= width &&
      Math.max(y, fromY) >= 0 &&
      Math.min(y, fromY) <= height;
    if (shows && !isDown) context.moveTo(fromX, fromY);
    if (shows) context.lineTo(x, y);
    isDown = shows;
    fromX = x;
    fromY = y;
  }
}

/** @param {Context} context @param {Sight} sight @param {MapBase["outline"]} outline @param {Theme} theme */
function drawOutline(context, sight, { points, origin }, theme) {
  const pixels = sight.project(points, origin);
  strokeWith(context, theme.ink, 0.7, 1, () => {
    let start = 0;
    for (let end = 0; 2 * end < pixels.length; end++) {
      if (!Number.isNaN(pixels[2 * end])) continue;
      if (end === start + 1) addDot(context, pixels[2 * start], pixels[2 * start + 1], OUTLINE_POINT);
      else addLine(context, sight, pixels, start, end);
      start = end + 1;
    }
  });
}

/**
 * Each member's way. That of the first goes from a ring to a square.
 * @param {Context} context @param {Sight} sight @param {MapRoutes} route @param {Theme} theme
 */
function drawRoute(context, sight, { points, origin, first, entity, colours, hasEnds = true }, theme) {
  const pixels = sight.project(points, origin);
  const lines = colours.map((_, line) => line);
  for (const line of lines)
    strokeWith(context, colours[line], 0.9, 1, () =>
      addLine(context, sight, pixels, first[line], first[line + 1]),
    );
  if (!lines.length || !hasEnds) return;
  const addStart = () => addDot(context, pixels[0], pixels[1], ROUTE_END);
  fillWith(context, theme.paper, 1, addStart);
  strokeWith(context, theme.ink, 1, 1.2, addStart);
  const [x, y] = pixels.subarray(2 * first[lines.findLast((line) => entity[line] === entity[0]) + 1] - 2);
  fillWith(context, theme.ink, 1, () =>
    context.rect(x - ROUTE_END, y - ROUTE_END, 2 * ROUTE_END, 2 * ROUTE_END),
  );
}

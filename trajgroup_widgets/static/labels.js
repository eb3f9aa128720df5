// Names beside the dots, covering neither a dot nor each other. scene/map/labels.py does the same for figures.

import { strokeWith, textWidth, write } from "./drawing.js";

// In pixels.
const LABEL_HEIGHT = 12;
const CELL = 3;
const DOT_ROOM = 5;
const GAPS = [10, 22, 38]; // from a dot to its name. All but the first get a line.
export const FAR_GAPS = [...GAPS, 60, 90]; // for what is named even in the middle of a crowd
const APART = 13; // Members that are so far from each other are named one by one.
const LONGEST_LABEL = 170;
const HALO = 3.5;
const LINE_START = 4; // from the middle of the dot

const SLANT = Math.SQRT1_2;
const DIRECTIONS = [
  [1, 0],
  [-1, 0],
  [0, -1],
  [0, 1],
  ...[-SLANT, SLANT].flatMap((y) => [SLANT, -SLANT].map((x) => [x, y])),
];
const MOST_NAMED_APART = 16; // members of a party
const SHARE_APART = 0.6;
const SHARE_UNNAMED = 0.15;
const MOST_LABELS_OF_MANY = 6;
const MOST_LISTED = 6;
const MOST_WITH_ROOM = 1500; // dots. More are specks.
const COUNT = new Intl.NumberFormat("en");

/** @typedef {{ text: string, x: number, y: number, anchor: Point, lineEnd?: Point }} Placed */

/** What is taken in a panel, as a grid. */
export class Room {
  /** @param {number} width @param {number} height */
  constructor(width, height) {
    this.width = width;
    this.height = height;
    this.columns = Math.ceil(width / CELL) + 1;
    this.taken = new Uint8Array(this.columns * (Math.ceil(height / CELL) + 1));
  }

  /** @param {number} x @param {number} y */
  holds(x, y) {
    return x >= 0 && y >= 0 && x <= this.width && y <= this.height;
  }

  /**
   * The start and the end in `taken` of each row of a box.
   * @param {number[]} box left, top, right and bottom
   */
  rows(box) {
    const [left, top, right, bottom] = box.map((side, k) =>
      Math.floor(Math.min(Math.max(side, 0), k % 2 ? this.height : this.width) / CELL),
    );
    const rows = [];
    for (let row = top; row <= bottom; row++)
      rows.push([row * this.columns + left, row * this.columns + right + 1]);
    return rows;
  }

  /** @param {number[]} box */
  take(box) {
    for (const [start, end] of this.rows(box)) this.taken.fill(1, start, end);
  }

  /** @param {Numbers} points x and y in turn @param {number} [radius] */
  takePoints(points, radius = 0) {
    const steps = radius ? [-radius, -radius / 2, 0, radius / 2, radius] : [0];
    for (let k = 0; k < points.length; k += 2) {
      if (!this.holds(points[k], points[k + 1])) continue;
      for (const dy of steps) {
        const row = Math.floor(Math.max(points[k + 1] + dy, 0) / CELL) * this.columns;
        for (const dx of steps)
          this.taken[row + Math.floor(Math.min(Math.max(points[k] + dx, 0), this.width) / CELL)] = 1;
      }
    }
  }

  /** @param {Numbers} pixels */
  takeDots(pixels) {
    this.takePoints(pixels, pixels.length / 2 < MOST_WITH_ROOM ? DOT_ROOM : 0);
  }

  /** @param {number[]} box */
  isFree(box) {
    return !this.rows(box).some(([start, end]) => this.taken.subarray(start, end).includes(1));
  }

  /**
   * Take the room for a text at a gap from a point, if it is free.
   * @param {string} text @param {Point} anchor @param {number[]} direction @param {number} gap
   * @returns {Placed | null}
   */
  put(text, anchor, [dx, dy], gap) {
    const half = textWidth(text) / 2;
    /** @type {Point} */
    const end = [anchor[0] + gap * dx, anchor[1] + gap * dy];
    const x = end[0] + Math.sign(dx) * half;
    const y = end[1] + (Math.sign(dy) * LABEL_HEIGHT) / 2;
    const top = y - LABEL_HEIGHT / 2;
    const bottom = y + LABEL_HEIGHT / 2;
    if (!this.holds(x - half, top) || !this.holds(x + half, bottom)) return null;
    if (!this.isFree([x - half, top, x + half, bottom])) return null;
    this.take([x - half - CELL, top, x + half + CELL, bottom]);
    return { text, x, y, anchor, lineEnd: gap > GAPS[0] ? end : undefined };
  }

  /**
   * The first text that fits nearest to some points, beside the one that is outermost on that side.
   * @param {string[]} texts @param {Point[]} points @param {number[]} [gaps]
   */
  putBeside(texts, points, gaps = GAPS) {
    const anchors = DIRECTIONS.map(([dx, dy]) =>
      points.reduce((best, point) =>
        (point[0] - best[0]) * dx + (point[1] - best[1]) * dy > 0 ? point : best,
      ),
    );
    for (const gap of gaps) {
      for (const text of texts) {
        for (const [k, direction] of DIRECTIONS.entries()) {
          const placed = this.put(text, anchors[k], direction, gap);
          if (placed) return placed;
        }
      }
    }
    return null;
  }
}

/**
 * The selection first, then parties from the largest, then loners. Of many, only the largest parties.
 * @param {Room} room @param {Numbers} pixels @param {Numbers} group @param {Set<number>} selected
 * @param {(k: number) => string} nameOf @param {boolean} isFew
 */
export function placeNames(room, pixels, group, selected, nameOf, isFew) {
  /** @type {Map<number, { members: number[], shown: Point[], isSelected: boolean }>} */
  const parties = new Map();
  for (let k = 0; k < group.length; k++) {
    const isSelected = selected.has(k);
    if (!isFew && !isSelected && group[k] < 0) continue;
    const key = group[k] < 0 ? -1 - k : 2 * group[k] + Number(isSelected);
    if (!parties.has(key)) parties.set(key, { members: [], shown: [], isSelected });
    parties.get(key).members.push(k);
    if (room.holds(pixels[2 * k], pixels[2 * k + 1]))
      parties.get(key).shown.push([pixels[2 * k], pixels[2 * k + 1]]);
  }
  const ordered = [...parties.values()]
    .filter(({ shown }) => shown.length)
    .sort((a, b) => Number(b.isSelected) - Number(a.isSelected) || b.shown.length - a.shown.length);
  return ordered
    .slice(0, isFew ? Infinity : MOST_LABELS_OF_MANY)
    .flatMap(({ members, shown, isSelected }) => {
      const names = members.map(nameOf);
      const each = members.length === shown.length && nameEach(room, shown, names);
      if (each)
        return each.flatMap((placed, k) =>
          placed ? [{ ...placed, member: members[k], isOfParty: false }] : [],
        );
      const placed = room.putBeside(partyTexts(room, names, isFew), shown, isSelected ? FAR_GAPS : GAPS);
      return placed ? [{ ...placed, member: members[0], isOfParty: members.length > 1 }] : [];
    });
}

/**
 * A name for each member, if most stand apart and nearly all can be named. Otherwise nothing.
 * @param {Room} room @param {Point[]} points @param {string[]} names
 */
function nameEach(room, points, names) {
  if (points.length < 2 || points.length > MOST_NAMED_APART) return null;
  const apart = points.filter((a) =>
    points.every((b) => a === b || Math.hypot(a[0] - b[0], a[1] - b[1]) >= APART),
  );
  if (apart.length < SHARE_APART * points.length) return null;
  const before = room.taken.slice();
  const placed = points.map((point, k) => room.putBeside([names[k]], [point], GAPS.slice(0, 2)));
  if (placed.filter((one) => !one).length <= SHARE_UNNAMED * points.length) return placed;
  room.taken = before;
  return null;
}

/**
 * From the longest to the shortest. None says "and 1 more", which is no shorter than the name.
 * @param {Room} room @param {string[]} names @param {boolean} isFew
 */
function partyTexts(room, names, isFew) {
  const size = names.length;
  if (size === 1) return names;
  const counts = isFew ? [...(size <= MOST_LISTED ? [size] : []), 3, 2, 1] : [2, 1];
  const texts = counts
    .filter((most) => most !== size - 1)
    .map((most) => {
      const parts = most < size ? [...names.slice(0, most), `${COUNT.format(size - most)} more`] : names;
      return `${parts.slice(0, -1).join(", ")} and ${parts.at(-1)}`;
    });
  return [...texts.filter((text) => textWidth(text) <= LONGEST_LABEL), `${COUNT.format(size)} together`];
}

/**
 * Text with a rim in the paper's colour, which reads on anything.
 * @param {Context} context @param {string} text @param {number} x @param {number} y @param {string} colour
 * @param {string} paper @param {Anchor} [align]
 */
export function writeClearly(context, text, x, y, colour, paper, align = "middle") {
  write(context, "", x, y, colour, align);
  Object.assign(context, { strokeStyle: paper, lineWidth: HALO, lineJoin: "round" });
  context.strokeText(text, x, y);
  context.fillText(text, x, y);
}

/** @param {Context} context @param {(Placed & { colour: string })[]} labels @param {Theme} theme */
export function drawNames(context, labels, theme) {
  strokeWith(context, theme.muted, 1, 1, () => {
    for (const { anchor, lineEnd } of labels.filter((label) => label.lineEnd)) {
      const share = LINE_START / Math.hypot(lineEnd[0] - anchor[0], lineEnd[1] - anchor[1]);
      context.moveTo(
        anchor[0] + share * (lineEnd[0] - anchor[0]),
        anchor[1] + share * (lineEnd[1] - anchor[1]),
      );
      context.lineTo(...lineEnd);
    }
  });
  for (const { text, x, y, colour } of labels) writeClearly(context, text, x, y, colour, theme.paper);
}

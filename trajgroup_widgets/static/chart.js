// A chart over time. Parts: `scene` (a picture, less the layers that bqplot paints underneath),
// `marks` (outlines of the selection and of what is pointed at) and `now` (the cursor's offset).

import { addDot, clamp, drawSpecks, fillWith, strokeWith, textSides, trace, write } from "./drawing.js";
import { ARROWS, Surface, element } from "./surface.js";
import { host } from "./widget.js";

const VEIL_OPACITY = 0.68; // over all that is not selected
const SHORTEST_WINDOW = 1e-7; // as a share of all the time
const DOUBLE_CLICK_MILLISECONDS = 500;
const NUDGE = 0.01; // of the window

// In pixels.
const REACH = 3; // of the pointer
const STRAND_REACH = 6; // Enough to leave no gap between the strands of a bundle.
const LABEL_GAP = 6; // in the cursor, above and below the middle of a label
const WIDEST_SPECK = 2;
const PAN_STEP = 80;
const SCROLL_STEP = 40;

/** @extends {Surface<ChartParts>} */
export class ChartPainter extends Surface {
  /** @type {Wish | null} what the gesture under way asks for */
  wish = null;
  /** @type {{ x: number, y: number, time: number, target: Target } | null} */
  clicked = null;

  /** @param {HTMLElement} root @param {Emit} emit */
  constructor(root, emit) {
    super(root, emit);
    this.cursor = element("div", "tg-cursor", this.plot);
  }

  /** @type {Surface<ChartParts>["set"]} */
  set(name, value) {
    if (name !== "now") return super.set(name, value);
    this.parts[name] = value; // The cursor is a layer of its own, so that nothing is painted when it moves.
    this.changed(name);
  }

  /** @param {string} name */
  changed(name) {
    const { scene, now } = this.parts;
    if (!scene) return;
    if (name === "scene") this.say(scene);
    if (name === "scene") this.host?.querySelectorAll("path.line").forEach(skipMorphing);
    const { frame } = scene;
    const [start, end] = frame.window;
    this.cursor.hidden = !(now && start <= now.time && now.time <= end);
    if (this.cursor.hidden) return;
    const x = xOfTime(frame, now.time);
    Object.assign(this.cursor.style, {
      transform: `translateX(${(x * this.width) / frame.width}px)`,
      height: `${(100 * frame.bottom) / frame.height}%`,
      background: this.cursorGaps(x),
    });
  }

  /**
   * The cursor's background, with a gap for each label that it would cross.
   * @param {number} x in the picture
   */
  cursorGaps(x) {
    const { labels, frame } = this.parts.scene;
    const crossed = labels.filter((label) => {
      const [left, right] = textSides(label);
      return left - 1 < x && x < right + 1 && label.y < frame.bottom;
    });
    const stops = crossed
      .sort((a, b) => a.y - b.y)
      .map(({ y }) => [-LABEL_GAP, LABEL_GAP].map((shift) => (100 * (y + shift)) / frame.bottom))
      .map(([top, bottom]) => `var(--tg-ink) 0 ${top}%, transparent 0 ${bottom}%,`);
    return stops.length ? `linear-gradient(${stops.join(" ")} var(--tg-ink) 0)` : "";
  }

  /** @param {Context} context */
  draw(context) {
    const { scene, marks } = this.parts;
    const theme = this.theme;
    if (!scene) return;
    const { frame } = scene;
    context.scale(this.width / frame.width, this.height / frame.height);
    context.lineJoin = "round";
    const isMarked = Boolean(marks?.selected?.length);
    if (isMarked && !scene.opened) this.drawVeil(context);
    // Outlines may overlap. Clearing their insides afterwards leaves one line around them all.
    if (marks?.pointed) strokeWith(context, theme.ink, 0.8, 2, () => trace(context, marks.pointed, true));
    if (isMarked) strokeWith(context, theme.ink, 1, 2.6, () => trace(context, marks.selected, true));
    context.globalCompositeOperation = "destination-out";
    for (const shape of [marks?.selected, marks?.pointed])
      if (shape) fillWith(context, "#000", 1, () => trace(context, shape));
    context.globalCompositeOperation = "destination-over"; // So the topmost goes first.
    for (const label of scene.labels)
      write(context, label.text, label.x, label.y, label.colour, label.anchor);
    for (const layer of [...scene.layers].reverse()) drawLayer(context, layer);
    context.globalCompositeOperation = "source-over";
  }

  /**
   * Fade the chart, and write its labels over that in ink. Whatever is marked is cut out afterwards.
   * @param {Context} context
   */
  drawVeil(context) {
    const { frame, labels } = this.parts.scene;
    const { left, right, bottom } = frame;
    fillWith(context, this.theme.paper, VEIL_OPACITY, () => context.rect(left, 0, right - left, bottom));
    for (const { text, x, y, anchor } of labels)
      if (left <= x && x <= right && y <= bottom) write(context, text, x, y, this.theme.ink, anchor);
  }

  /**
   * The share of the window at an x on the screen.
   * @param {number} x
   */
  share(x) {
    const { left, right, width } = this.parts.scene.frame;
    return clamp(((x * width) / this.width - left) / (right - left), 0, 1);
  }

  /**
   * A click can open ribbons into strands, so the second half of a double click means what the first did.
   * @param {number} x @param {number} y
   */
  pick(x, y) {
    const scene = this.parts.scene;
    if (!scene) return null;
    const clicked = this.clicked;
    const isRecent = clicked && performance.now() - clicked.time < DOUBLE_CLICK_MILLISECONDS;
    if (isRecent && Math.hypot(x - clicked.x, y - clicked.y) < REACH) return clicked.target;
    const u = (x * scene.frame.width) / this.width;
    const v = (y * scene.frame.height) / this.height;
    const found = nearestStrand(scene.strands, u, v) ?? { group: nearestBox(scene, u, v) };
    const target = { ...found, at: this.share(x), axis: v > scene.frame.bottom };
    if (this.press) this.clicked = { x, y, target, time: performance.now() };
    return target;
  }

  /**
   * Gestures name the window they want, and not a change, because a busy kernel skips some of them.
   * @param {(wish: Wish) => Partial<Wish>} change
   */
  steer(change) {
    if (!this.parts.scene?.limits) return;
    const {
      frame,
      limits: [first, last],
      scroll,
      overflow,
    } = this.parts.scene;
    this.wish ??= { window: frame.window, scroll };
    const wish = { ...this.wish, ...change(this.wish) };
    const length = clamp(wish.window[1] - wish.window[0], (last - first) * SHORTEST_WINDOW, last - first);
    const start = clamp(wish.window[0], first, last - length);
    const window = length === last - first ? [first, last] : [start, start + length];
    this.wish = { window, scroll: clamp(wish.scroll, 0, overflow) };
    this.emit("gesture", { ...this.wish, dragging: true, serial: Math.random() });
  }

  release() {
    if (this.wish) this.emit("gesture", { ...this.wish, dragging: false, serial: Math.random() });
    this.wish = null;
  }

  /** @param {number} dx @param {number} dy */
  drag(dx, dy) {
    const { left, right } = this.parts.scene.frame;
    this.steer(({ window: [start, end], scroll }) => {
      const shift = (-dx / (right - left)) * (end - start);
      return { window: [start + shift, end + shift], scroll: scroll - dy };
    });
  }

  /** @param {number} factor @param {number} x */
  zoom(factor, x) {
    this.steer(({ window: [start, end] }) => {
      const fixed = start + this.share(x) * (end - start);
      return { window: [fixed + (start - fixed) / factor, fixed + (end - fixed) / factor] };
    });
  }

  /** @param {Target|null} target */
  doubleClick(target) {
    if (target?.group >= 0) return this.emit("event", { type: "open" });
    this.steer(() => ({ window: this.parts.scene.limits })); // As a gesture, so that no earlier one overtakes it.
    this.release();
  }

  /** @param {string} key @param {boolean} shift */
  key(key, shift) {
    const [dx, dy] = ARROWS[key] ?? [];
    if (key === "Enter") this.emit("event", { type: "open" });
    else if (dx === undefined) return false;
    else if (shift) this.drag(-PAN_STEP * dx, -SCROLL_STEP * dy);
    else this.emit("event", dx ? { type: "nudge", by: NUDGE * dx } : { type: "next", by: dy });
    return true;
  }
}

/** @param {ChartFrame} frame @param {number} time */
export function xOfTime({ left, right, window: [start, end] }, time) {
  return left + ((time - start) / (end - start)) * (right - left);
}

/**
 * bqplot replaces a path by a d3 transition of no duration, which still pairs up and mixes all numbers of the
 * old outline and the new one. That is most of the cost, and it is skipped if the old one seems empty.
 * @param {Element} path
 */
function skipMorphing(path) {
  path.getAttribute = (name) =>
    name === "d" && "__transition" in path ? "" : path.getAttributeNS(null, name);
}

/**
 * The group of the box under the pointer, or -1.
 * @param {ChartScene} scene @param {number} x @param {number} y
 */
function nearestBox({ boxes, groups }, x, y) {
  let group = -1;
  let nearest = REACH;
  for (let k = 0; k < groups.length; k++) {
    const miss = Math.max(boxes[4 * k] - x, boxes[4 * k + 1] - y, x - boxes[4 * k + 2], y - boxes[4 * k + 3]);
    if (miss < nearest) {
      group = groups[k];
      nearest = miss;
    }
  }
  return group;
}

/** @param {ChartScene["strands"]} strands @param {number} x @param {number} y */
function nearestStrand({ points, entity, group }, x, y) {
  let found = null;
  let nearest = STRAND_REACH;
  let line = 0;
  for (let k = 0; k + 3 < points.length; k += 2) {
    if (Number.isNaN(points[k])) line++;
    if (!(points[k] - STRAND_REACH <= x && x <= points[k + 2] + STRAND_REACH)) continue;
    const dx = points[k + 2] - points[k];
    const dy = points[k + 3] - points[k + 1];
    const along = clamp(((x - points[k]) * dx + (y - points[k + 1]) * dy) / (dx * dx + dy * dy || 1), 0, 1);
    const miss = Math.hypot(points[k] + along * dx - x, points[k + 1] + along * dy - y);
    if (miss < nearest) {
      found = { entity: entity[line], group: group[line] };
      nearest = miss;
    }
  }
  return found;
}

/** @param {Context} context @param {ChartLayer} layer */
function drawLayer(context, { kind, points, colour, opacity, width }) {
  if (kind === "line") return strokeWith(context, colour, opacity, width, () => trace(context, points));
  if (kind === "fill") return fillWith(context, colour, opacity, () => trace(context, points));
  const dots = Array(points.length / 2).keys();
  if (width <= WIDEST_SPECK) return drawSpecks(context, colour, opacity, points, dots, width);
  fillWith(context, colour, opacity, () => {
    for (const k of dots) addDot(context, points[2 * k], points[2 * k + 1], width / 2);
  });
}

export default host(ChartPainter);

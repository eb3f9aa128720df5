// A chart over time. Parts: `scene` (a picture; without layers where bqplot paints them underneath),
// `marks` (outlines of the selection and of what is pointed at) and `now` (the cursor's offset).

import { ARROWS, Surface, addDot, clamp, element, fillWith, strokeWith, trace, write } from "./surface.js";
import { host } from "./widget.js";

const VEIL_OPACITY = 0.68; // over all that is not selected
const SHORTEST_WINDOW = 1e-7; // as a share of all the time
const NUDGE = 0.01; // of the window

// In pixels.
const REACH = 3; // of the pointer
const PAN_STEP = 80;
const SCROLL_STEP = 40;

/** @extends {Surface<ChartParts>} */
export class ChartPainter extends Surface {
  /** @type {Wish | null} what the gesture under way asks for */
  wish = null;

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
    const {
      left,
      right,
      window: [start, end],
      width,
      height,
      bottom,
    } = scene.frame;
    this.cursor.hidden = !(now && start <= now.time && now.time <= end);
    if (this.cursor.hidden) return;
    const x = (left + ((now.time - start) / (end - start)) * (right - left)) * (this.width / width);
    Object.assign(this.cursor.style, {
      transform: `translateX(${x}px)`,
      height: `${(100 * bottom) / height}%`,
    });
  }

  /** Over bqplot the canvas is mostly empty, and even clearing it makes the browser copy all of it. */
  paint() {
    const { scene, marks } = this.parts;
    const wasEmpty = this.empty;
    this.empty = !scene?.layers && !marks?.selected && !marks?.pointed;
    this.canvas.hidden = this.empty;
    if (this.empty && wasEmpty) this.frame = null;
    else super.paint();
  }

  /** @param {Context} context */
  draw(context) {
    const { scene, marks } = this.parts;
    const theme = this.theme;
    if (!scene) return;
    const { frame } = scene;
    context.scale(this.width / frame.width, this.height / frame.height);
    context.lineJoin = "round";
    if (marks?.selected?.length) {
      fillWith(context, theme.paper, VEIL_OPACITY, () =>
        context.rect(frame.left, 0, frame.right - frame.left, frame.bottom),
      );
      context.globalCompositeOperation = "destination-out";
      fillWith(context, "#000", 1, () => trace(context, marks.selected));
      context.globalCompositeOperation = "source-over";
      strokeWith(context, theme.ink, 1, 1.3, () => trace(context, marks.selected, true));
    }
    if (marks?.pointed) strokeWith(context, theme.ink, 0.9, 1, () => trace(context, marks.pointed, true));
    if (!scene.layers) return;
    context.globalCompositeOperation = "destination-over"; // So the topmost goes first.
    for (const label of scene.labels)
      write(context, label.text, label.x, label.y, label.colour, label.anchor);
    for (const layer of [...scene.layers].reverse()) drawLayer(context, layer);
    context.globalCompositeOperation = "source-over";
  }

  /**
   * The share of the window at an x on the screen.
   * @param {number} x
   */
  share(x) {
    const { left, right, width } = this.parts.scene.frame;
    return clamp(((x * width) / this.width - left) / (right - left), 0, 1);
  }

  /** @param {number} x @param {number} y */
  pick(x, y) {
    const scene = this.parts.scene;
    if (!scene) return null;
    const { boxes, groups, frame } = scene;
    const u = (x * frame.width) / this.width;
    const v = (y * frame.height) / this.height;
    let group = -1;
    let nearest = REACH;
    for (let k = 0; k < groups.length; k++) {
      const miss = Math.max(
        boxes[4 * k] - u,
        boxes[4 * k + 1] - v,
        u - boxes[4 * k + 2],
        v - boxes[4 * k + 3],
      );
      if (miss < nearest) {
        group = groups[k];
        nearest = miss;
      }
    }
    return { group, at: this.share(x), axis: v > frame.bottom };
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

/** @param {Context} context @param {ChartLayer} layer */
function drawLayer(context, { kind, points, colour, opacity, width }) {
  if (kind === "line") return strokeWith(context, colour, opacity, width, () => trace(context, points));
  fillWith(context, colour, opacity, () => {
    if (kind === "fill") trace(context, points);
    else for (let k = 0; k < points.length; k += 2) addDot(context, points[k], points[k + 1], width / 2);
  });
}

export default host(ChartPainter);

// The space-time cube. Parts: `base` (tracks and axes, from -1 to 1), `scene` (a shade for each point),
// `now` (the height of the current time) and `marks` (the selection's tubes).

import { ARROWS, Surface, addDot, clamp, element, fillWith, strokeWith, write } from "./surface.js";
import { host } from "./widget.js";

const DEPTH_OPACITY = [0.4, 0.68, 1]; // From the back to the front.
const POINTS_WHILE_DRAGGING = 12000;
const DIMMED_OPACITY = 0.2; // of the tracks, while something is selected
const DEGREES_PER_PIXEL = 0.5;

// In pixels.
const ROOM_FOR_LABELS = { across: 150, up: 40 };
const SHORTEST_AXIS = 40;
const LETTER_WIDTH = 6.3;
const REACH = 7; // of the pointer
const KEY_STEP = 15;

/** @extends {Surface<CubeParts>} */
export class CubePainter extends Surface {
  /** @type {CubeCamera} */
  camera = null;
  /** @type {number[][]} the x, y and width of each tick label that is drawn */
  written = [];

  /** @param {HTMLElement} root @param {Emit} emit */
  constructor(root, emit) {
    super(root, emit);
    this.backdrop = element("canvas"); // The box and the tracks, which the time plane leaves as they are.
    this.plot.prepend(this.backdrop);
  }

  /** @param {string} name */
  changed(name) {
    if (name === "setup") this.camera ??= { ...this.parts.setup.camera };
    if (name === "base") this.say(this.parts.base);
    const dimmed = this.parts.marks?.selected?.points.length > 0;
    if ((name !== "now" && name !== "marks") || dimmed !== this.dimmed) this.stale = true;
    this.dimmed = dimmed;
  }

  /** @param {string} _name @param {number[]} angles */
  tool(_name, [turn, tilt]) {
    this.camera = { turn, tilt };
    this.release();
  }

  /** Parallel projection, with the floor as large as leaves half the height for time. */
  fit() {
    const [turn, tilt] = [this.camera.turn, this.camera.tilt].map((degrees) => (degrees * Math.PI) / 180);
    const cos = Math.cos(turn);
    const sin = Math.sin(turn);
    const rise = Math.sin(tilt);
    const lean = Math.cos(tilt);
    const [hx, hy] = this.parts.base.axes.map((axis) => axis.half);
    const across = (this.width - ROOM_FOR_LABELS.across) / 2;
    const up = (this.height - ROOM_FOR_LABELS.up) / 2;
    const deep = hx * Math.abs(sin) + hy * Math.abs(cos);
    const wide = hx * Math.abs(cos) + hy * Math.abs(sin);
    const scale = Math.min(across / wide, (up * (0.42 + 0.58 * rise ** 4)) / (deep * rise + 1e-9));
    const tall = (up - scale * deep * rise) * Math.min(1, 4 * lean);
    const middle = this.width / 2 + 14;
    const centre = up + 6;
    this.lens = { cos, sin, rise, lean, scale, deep };
    /** @type {(...point: number[]) => [number, number]} from the cube to the screen */
    this.to = (x, y, z) => [
      middle + (x * cos - y * sin) * scale,
      centre - (x * sin + y * cos) * rise * scale - z * tall,
    ];
  }

  /** @param {Context} context */
  draw(context) {
    const { base, scene, marks } = this.parts;
    if (!base || scene?.shade.length !== base.points.length / 3) return;
    if (this.stale) {
      this.fit();
      const backdrop = this.clear(this.backdrop);
      this.drawBox(backdrop);
      this.drawTracks(backdrop);
      this.drawAxes(backdrop);
      this.stale = false;
    }
    if (marks?.selected) this.drawTubes(context, marks.selected, true);
    if (marks?.pointed) this.drawTubes(context, marks.pointed, false);
    this.drawPlane(context);
  }

  /** @param {Context} context @param {...number[]} corners */
  line(context, ...corners) {
    corners.forEach((corner, k) => context[k ? "lineTo" : "moveTo"](...this.to(...corner)));
  }

  /** The corner of the floor that is farthest away. The two walls meet there. */
  get back() {
    const [x, y] = this.parts.base.axes;
    const { sin, cos } = this.lens;
    return [sin > 1e-6 ? x.half : -x.half, cos > -1e-6 ? y.half : -y.half];
  }

  /** @param {Context} context */
  drawBox(context) {
    const [xAxis, yAxis, tAxis] = this.parts.base.axes;
    const [x, y] = this.back;
    const theme = this.theme;
    fillWith(context, theme.grid, 0.4, () =>
      this.line(context, [x, y, -1], [x, -y, -1], [-x, -y, -1], [-x, y, -1]),
    );
    strokeWith(context, theme.grid, 1, 1, () => {
      for (const at of xAxis.at) this.line(context, [at, -y, -1], [at, y, -1], [at, y, 1]);
      for (const at of yAxis.at) this.line(context, [-x, at, -1], [x, at, -1], [x, at, 1]);
      for (const at of [-1, ...tAxis.at, 1]) this.line(context, [-x, y, at], [x, y, at], [x, -y, at]);
      for (const corner of [
        [x, y],
        [-x, y],
        [x, -y],
      ])
        this.line(context, [...corner, -1], [...corner, 1]);
    });
  }

  /** @param {Context} context */
  drawAxes(context) {
    const [xAxis, yAxis, tAxis] = this.parts.base.axes;
    const [x, y] = this.back;
    const left = this.to(-x, y, 0)[0] < this.to(x, -y, 0)[0] ? [-x, y] : [x, -y];
    this.written = [];
    this.drawAxis(context, xAxis, (at) => [at, -y, -1]);
    this.drawAxis(context, yAxis, (at) => [-x, at, -1]);
    this.drawAxis(context, tAxis, (at) => [...left, at], true);
  }

  /** @param {Context} context @param {CubeAxis} axis @param {(at: number) => number[]} place @param {boolean} [isTime] */
  drawAxis(context, axis, place, isTime) {
    const colour = this.theme.muted;
    const [from, to] = [-axis.half, axis.half].map((at) => this.to(...place(at)));
    const length = Math.hypot(to[0] - from[0], to[1] - from[1]);
    if (length < SHORTEST_AXIS) return;
    let out = [(to[1] - from[1]) / length, (from[0] - to[0]) / length];
    const middle = this.to(...place(0));
    const centre = this.to(0, 0, 0);
    if (out[0] * (middle[0] - centre[0]) + out[1] * (middle[1] - centre[1]) < 0)
      out = out.map((part) => -part);
    const align = Math.abs(out[0]) < 0.6 ? "middle" : out[0] < 0 ? "end" : "start";
    strokeWith(context, colour, 0.8, 1, () => this.line(context, place(-axis.half), place(axis.half)));
    let widest = 0;
    axis.at.forEach((at, k) => {
      const [u, v] = this.to(...place(at));
      const width = LETTER_WIDTH * axis.text[k].length;
      const x = u + 7 * out[0] + { start: 0.5, middle: 0, end: -0.5 }[align] * width;
      const y = v + 11 * out[1];
      if (
        this.written.some(
          ([a, b, other]) => Math.abs(x - a) < (width + other) / 2 + 3 && Math.abs(y - b) < 11,
        )
      )
        return;
      this.written.push([x, y, width]);
      widest = Math.max(widest, width);
      strokeWith(context, colour, 0.8, 1, () =>
        [0, 3].forEach((d) => context.lineTo(u + d * out[0], v + d * out[1])),
      );
      write(context, axis.text[k], x, y, colour, "middle");
    });
    if (isTime) return write(context, axis.title, to[0] - 7, Math.max(to[1] - 13, 6), this.theme.ink, "end");
    const away = 14 + widest + (align === "middle" ? LETTER_WIDTH * axis.title.length : 0);
    write(context, axis.title, middle[0] + away * out[0], middle[1] + 26 * out[1], this.theme.ink, align);
  }

  /** @param {Context} context */
  drawTracks(context) {
    const { points, first } = this.parts.base;
    const { shade, colours } = this.parts.scene;
    const alone = colours.length - 1;
    const { cos, sin, rise, lean, deep } = this.lens;
    const count = shade.length;
    const bands = DEPTH_OPACITY.length;
    const stride = this.press?.moved || this.parts.scene.draft ? Math.ceil(count / POINTS_WHILE_DRAGGING) : 1;
    const [origin, ex, ey, ez] = [
      [0, 0, 0],
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, 1],
    ].map((corner) => this.to(...corner));
    const screen = (this.screen = new Float32Array(2 * count));
    for (let k = 0; k < count; k++) {
      for (let axis = 0; axis < 2; axis++) {
        const o = origin[axis];
        screen[2 * k + axis] =
          o +
          points[3 * k] * (ex[axis] - o) +
          points[3 * k + 1] * (ey[axis] - o) +
          points[3 * k + 2] * (ez[axis] - o);
      }
    }
    const paths = Array.from({ length: bands * colours.length }, () => new Path2D());
    const depth = deep * lean + rise;
    let together = 0;
    for (let line = 0; line + 1 < first.length; line++) {
      const last = first[line + 1] - 1;
      let pen = -1; // the path that the last step went to
      for (let k = first[line]; k < last; k += stride) {
        const near =
          (points[3 * k + 2] * rise - (points[3 * k] * sin + points[3 * k + 1] * cos) * lean) / depth;
        const band = clamp(Math.floor((0.5 + 0.9 * near) * bands), 0, bands - 1);
        const next = Math.min(k + stride, last);
        const path = (shade[next] === alone ? alone : shade[k]) + band * colours.length;
        if (path !== pen) paths[path].moveTo(screen[2 * k], screen[2 * k + 1]);
        pen = path;
        paths[path].lineTo(screen[2 * next], screen[2 * next + 1]);
        if (shade[k] !== alone) together += stride;
      }
    }
    // Lines of at most one pixel take a far quicker way through the browser's rasteriser.
    const few = first.length < 30 && count < 12000;
    const faint = Math.min(0.6, 9000 / (count - together + 1) / 2 + 0.1);
    /** @param {number} band @param {number} colour @param {number} opacity @param {number} lineWidth */
    const stroke = (band, colour, opacity, lineWidth) => {
      Object.assign(context, {
        strokeStyle: colours[colour],
        globalAlpha: opacity * DEPTH_OPACITY[band] * (this.dimmed ? DIMMED_OPACITY : 1),
        lineWidth,
        lineJoin: "round",
      });
      context.stroke(paths[colour + band * colours.length]);
    };
    for (let band = 0; band < bands; band++) stroke(band, alone, faint, 1);
    for (let band = 0; band < bands; band++) {
      for (let colour = 0; colour < alone; colour++)
        stroke(band, colour, together > 20000 ? 0.55 : 1, few ? 1.5 : 1);
    }
    context.globalAlpha = 1;
  }

  /** @param {Context} context @param {CubeLines} tubes @param {boolean} selected */
  drawTubes(context, { points, first, colour }, selected) {
    const { radius } = this.parts.scene;
    const { scale, rise } = this.lens;
    const theme = this.theme;
    /** @param {number} k */
    const at = (k) => this.to(points[3 * k], points[3 * k + 1], points[3 * k + 2]);
    /** @param {number} line */
    const addLine = (line) => {
      for (let k = first[line]; k < first[line + 1]; k++)
        context[k > first[line] ? "lineTo" : "moveTo"](...at(k));
    };
    const lines = [...Array(Math.max(first.length - 1, 0)).keys()];
    const width = clamp(radius * scale, 2, 60);
    if (selected) {
      context.lineJoin = "bevel";
      for (const line of lines)
        strokeWith(
          context,
          colour ?? theme.accent,
          Math.max(0.5 / Math.sqrt(lines.length), 0.1),
          2 * width,
          () => addLine(line),
        );
      for (const k of lines.flatMap((line) => [first[line], first[line + 1] - 1])) {
        fillWith(context, colour ?? theme.accent, 0.45, () =>
          context.ellipse(...at(k), width, width * rise, 0, 0, 2 * Math.PI),
        );
      }
    }
    strokeWith(context, theme.ink, lines.length > 3 ? 0.4 : 0.9, 1, () => lines.forEach(addLine));
  }

  /** @param {Context} context */
  drawPlane(context) {
    const {
      base: { points, first },
      scene: { shade, colours },
      now,
    } = this.parts;
    const [x, y] = this.back;
    const z = now?.height;
    if (!(Math.abs(z) <= 1)) return;
    const addPlane = () => this.line(context, [x, y, z], [x, -y, z], [-x, -y, z], [-x, y, z], [x, y, z]);
    fillWith(context, this.theme.muted, 0.09, addPlane);
    strokeWith(context, this.theme.ink, 0.55, 1, addPlane);
    const dots = colours.map(() => /** @type {number[]} */ ([]));
    const { screen } = this;
    for (let line = 0; line + 1 < first.length; line++) {
      let k = first[line];
      const last = first[line + 1] - 1;
      if (z < points[3 * k + 2] || z > points[3 * last + 2]) continue;
      k +=
        last > k
          ? Math.round(((z - points[3 * k + 2]) / (points[3 * last + 2] - points[3 * k + 2])) * (last - k))
          : 0;
      dots[shade[k]].push(k);
    }
    const size = first.length > 150 ? 1.3 : 2.2;
    dots.forEach((some, k) =>
      fillWith(context, colours[k], 1, () =>
        some.forEach((at) => addDot(context, screen[2 * at], screen[2 * at + 1], size)),
      ),
    );
  }

  /** @param {number} x @param {number} y */
  pick(x, y) {
    const { base, scene } = this.parts;
    const screen = this.screen;
    if (!screen || this.stale) return null;
    let found = null;
    let nearest = REACH;
    for (let line = 0; line + 1 < base.first.length; line++) {
      for (let k = base.first[line]; k < base.first[line + 1]; k++) {
        const lonely = scene.shade[k] === scene.colours.length - 1 ? 3 : 0; // Faint tracks give way.
        const miss = Math.abs(screen[2 * k] - x) + Math.abs(screen[2 * k + 1] - y) + lonely;
        if (miss < nearest) {
          found = { entity: base.entity[line], at: (base.points[3 * k + 2] + 1) / 2 };
          nearest = miss;
        }
      }
    }
    return found;
  }

  /** @param {number} dx @param {number} dy */
  drag(dx, dy) {
    this.camera = {
      turn: this.camera.turn + DEGREES_PER_PIXEL * dx,
      tilt: clamp(this.camera.tilt + DEGREES_PER_PIXEL * dy, 0, 90),
    };
    this.stale = true;
    this.invalidate();
  }

  release() {
    this.drag(0, 0);
    this.emit("camera", this.camera);
  }

  doubleClick() {
    this.tool("camera", [this.parts.setup.camera.turn, this.parts.setup.camera.tilt]);
  }

  /** @param {string} key */
  key(key) {
    if (!(key in ARROWS)) return false;
    const [dx, dy] = ARROWS[key];
    this.drag(KEY_STEP * dx, KEY_STEP * dy);
    return true;
  }
}

export default host(CubePainter);

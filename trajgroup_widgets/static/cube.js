// The space-time cube. Parts: `base` (tracks and axes, from -1 to 1), `scene` (a shade for each point),
// `now` (the height of the current time) and `marks` (the selection's tubes).

import { Lens } from "./cube_lens.js";
import { Room, drawNames } from "./labels.js";
import { addDot, clamp, drawSpecks, fillWith, strokeWith, trace, write } from "./drawing.js";
import { ARROWS, Surface, element } from "./surface.js";
import { host } from "./widget.js";

const DEPTH_OPACITY = [0.6, 0.8, 1]; // From the back to the front.
const DIMMED_OPACITY = 0.25; // of the tracks, while something is selected
const DEGREES_PER_PIXEL = 0.5;
const LONGEST_CHORD = 10; // steps of a track that are drawn as one, at one depth
const MOST_DOTS = 150; // on the plane of the current time. More are specks.
const NAME_TRIES = 24; // places along a track

// In pixels.
const FINE = 0.3; // how far a track may stray from its points
const ROUGH = 1; // the same while the cube is turned
const REACH = 7; // of the pointer
const KEY_STEP = 15;
const NAME_GAP = 7;
const DOT = 2.2; // its radius
const SPECK = 2.3; // its side
const CUT_DASHES = [2, 3];

/** @extends {Surface<CubeParts>} */
export class CubePainter extends Surface {
  /** @type {CubeCamera} */
  camera = null;

  /** @param {HTMLElement} root @param {Emit} emit */
  constructor(root, emit) {
    super(root, emit);
    // Neither the time plane nor a selection repaints these two.
    this.box = element("canvas");
    this.backdrop = element("canvas");
    this.plot.prepend(this.box, this.backdrop);
  }

  get hasSelection() {
    return this.parts.marks?.selected?.points.length > 0;
  }

  /** @param {string} name */
  changed(name) {
    if (name === "setup") this.camera ??= { ...this.parts.setup.camera };
    if (name === "base") this.say(this.parts.base);
    if (name === "scene") this.hasNewShades = true;
    else if (name !== "now" && name !== "marks") this.stale = true;
    if (name === "marks") this.backdrop.style.opacity = this.hasSelection ? String(DIMMED_OPACITY) : "";
  }

  /** @param {string} _name @param {number[]} angles */
  tool(_name, [turn, tilt]) {
    this.camera = { turn, tilt };
    this.release();
  }

  /** @param {Context} context */
  draw(context) {
    const { setup, base, scene, marks } = this.parts;
    if (!base || scene?.shade.length !== base.points.length / 3) return;
    if (this.stale) {
      const room = new Room(this.width, this.height);
      this.lens = new Lens(base.axes, this.width, this.height, this.camera, setup.yDown);
      this.screen = this.lens.project(base.points);
      this.corners = findCorners(this.screen, base.first, this.press?.moved ? ROUGH : FINE);
      this.drawBox(this.clear(this.box), room);
      this.names = this.press?.moved ? [] : this.placeNames(room);
    }
    if (this.stale || this.hasNewShades) this.drawTracks(this.clear(this.backdrop));
    this.stale = this.hasNewShades = false;
    if (marks?.selected) this.drawTubes(context, marks.selected, true);
    if (marks?.pointed) this.drawTubes(context, marks.pointed, false);
    this.drawPlane(context);
    this.drawNames(context);
  }

  /** @param {Context} context @param {Room} room which the axes take */
  drawBox(context, room) {
    const { lens, theme } = this;
    const { cuts } = this.parts.base;
    /** @param {string} colour @param {Numbers[]} lines */
    const stroke = (colour, lines) =>
      strokeWith(context, colour, 1, 1, () => lines.forEach((line) => trace(context, line)));
    fillWith(context, theme.grid, 0.4, () => trace(context, lens.level(-1)));
    stroke(theme.grid, lens.grid());
    context.setLineDash(CUT_DASHES);
    stroke(
      theme.muted,
      cuts.map((z) => lens.level(z)),
    );
    context.setLineDash([]);
    const { lines, labels } = lens.lettering(room, theme);
    stroke(theme.muted, lines);
    stroke(
      theme.ink,
      cuts.flatMap((z) => lens.cutMark(z)),
    );
    for (const { text, x, y, colour } of labels) write(context, text, x, y, colour, "middle");
  }

  /**
   * Thin and faint while alone, and on top of that the stretches in a group.
   * @param {Context} context
   */
  drawTracks(context) {
    const { points, first } = this.parts.base;
    const { shade, colours } = this.parts.scene;
    const { screen, corners } = this;
    const alone = colours.length - 1;
    const [nearerX, nearerY, nearerZ] = this.lens.nearer;
    const count = shade.length;
    const bands = DEPTH_OPACITY.length;
    /** @type {Path2D[]} by whether they are in a group, then by depth, and then by shade */
    const paths = [];
    let together = 0;
    for (let line = 0; line + 1 < first.length; line++) {
      const last = first[line + 1] - 1;
      const own = this.ownShade(line);
      let pen = -1; // the path that the last step went to
      for (let k = first[line], next; k < last; k = next) {
        next = k + 1;
        while (!corners[next] && shade[next] === shade[k] && shade[next + 1] === shade[k]) next++;
        const near = points[3 * k] * nearerX + points[3 * k + 1] * nearerY + points[3 * k + 2] * nearerZ;
        const band = clamp(Math.floor((0.5 + 0.9 * near) * bands), 0, bands - 1);
        const isGrouped = shade[k] !== alone && shade[next] !== alone;
        const path = isGrouped ? (bands + band) * colours.length + shade[k] : band * colours.length + own;
        if (path !== pen) (paths[path] ??= new Path2D()).moveTo(screen[2 * k], screen[2 * k + 1]);
        pen = path;
        paths[path].lineTo(screen[2 * next], screen[2 * next + 1]);
        if (isGrouped) together += next - k;
      }
    }
    // Lines of at most one pixel take a far quicker way through the browser's rasteriser.
    const few = first.length < 30 && count < 12000;
    const faint = Math.min(0.55, 9000 / (count - together + 1) / 2 + 0.1);
    const strong = together > 20000 ? 0.55 : 1;
    context.lineJoin = "round";
    paths.forEach((path, k) => {
      const level = Math.floor(k / colours.length);
      const isGrouped = level >= bands;
      context.strokeStyle = colours[k % colours.length];
      context.globalAlpha = (isGrouped ? strong : faint) * DEPTH_OPACITY[level % bands];
      context.lineWidth = isGrouped && few ? 1.6 : 1;
      context.stroke(path);
    });
    context.globalAlpha = 1;
  }

  /**
   * The shade of a line while it is in no group.
   * @param {number} line
   */
  ownShade(line) {
    const { own, colours } = this.parts.scene;
    return own ? own[this.parts.base.entity[line]] : colours.length - 1;
  }

  /**
   * Each name at the latest place on its track that has room beside it.
   * @param {Room} room
   */
  placeNames(room) {
    const { names, first, entity } = this.parts.base;
    const { screen } = this;
    if (!Object.keys(names).length) return [];
    const halfway = screen.slice();
    for (let line = 0; line < entity.length; line++)
      for (let k = 2 * first[line]; k + 2 < 2 * first[line + 1]; k++)
        halfway[k] = (screen[k] + screen[k + 2]) / 2;
    room.takePoints(screen);
    room.takePoints(halfway);
    return [...new Set(entity)].flatMap((owner) => {
      const line = entity.indexOf(owner);
      const end = first[entity.lastIndexOf(owner) + 1];
      const stride = Math.floor((end - first[line]) / NAME_TRIES) + 1;
      for (let k = end - 1; k >= first[line]; k -= stride) {
        for (const side of [1, -1]) {
          const placed = room.put(names[owner], [screen[2 * k], screen[2 * k + 1]], [side, 0], NAME_GAP);
          if (placed) return [{ ...placed, owner, line }];
        }
      }
      return [];
    });
  }

  /** @param {Context} context */
  drawNames(context) {
    const { scene, marks } = this.parts;
    const selected = new Set(marks?.selected?.entity);
    for (const { anchor, line } of this.names) {
      const addAnchor = () => addDot(context, ...anchor, DOT);
      fillWith(context, scene.own ? scene.colours[this.ownShade(line)] : this.theme.ink, 1, addAnchor);
      strokeWith(context, this.theme.ink, 1, 0.6, addAnchor);
    }
    const { ink, muted } = this.theme;
    const labels = this.names.map((name) => ({
      ...name,
      colour: this.hasSelection && !selected.has(name.owner) ? muted : ink,
    }));
    drawNames(context, labels, this.theme);
  }

  /** @param {Context} context @param {CubeLines} tubes @param {boolean} selected */
  drawTubes(context, { points, first, colour }, selected) {
    const { scale, depthScale } = this.lens;
    const { theme } = this;
    const pixels = this.lens.project(points);
    const corners = findCorners(pixels, first, FINE);
    const lines = Array.from({ length: first.length - 1 }, (_, line) =>
      pixels.subarray(2 * first[line], 2 * first[line + 1]).filter((_, k) => corners[first[line] + (k >> 1)]),
    );
    const width = clamp(this.parts.scene.radius * scale, 2, 60);
    const opacity = Math.max(0.5 / Math.sqrt(lines.length), 0.1);
    context.lineJoin = "bevel";
    for (const line of selected ? lines : []) {
      strokeWith(context, colour ?? theme.accent, opacity, 2 * width, () => trace(context, line));
      for (const [x, y] of [line.subarray(0, 2), line.subarray(-2)]) {
        fillWith(context, colour ?? theme.accent, 0.45, () =>
          context.ellipse(x, y, width, (width * depthScale) / scale, 0, 0, 2 * Math.PI),
        );
      }
    }
    strokeWith(context, theme.ink, lines.length > 3 ? 0.4 : 0.9, 1, () =>
      lines.forEach((line) => trace(context, line)),
    );
  }

  /** @param {Context} context */
  drawPlane(context) {
    const {
      base: { points, first },
      scene: { shade, colours },
      now,
    } = this.parts;
    const z = now?.height;
    if (!(Math.abs(z) <= 1)) return;
    const addPlane = () => trace(context, this.lens.level(z));
    fillWith(context, this.theme.muted, 0.09, addPlane);
    strokeWith(context, this.theme.ink, 0.55, 1, addPlane);
    /** @type {number[][]} */
    const dots = [];
    const { screen } = this;
    for (let line = 0; line + 1 < first.length; line++) {
      const last = first[line + 1] - 1;
      const low = points[3 * first[line] + 2];
      const high = points[3 * last + 2];
      if (z < low || z > high) continue;
      const k = first[line] + Math.round(((z - low) / (high - low || 1)) * (last - first[line]));
      (dots[shade[k] === colours.length - 1 ? this.ownShade(line) : shade[k]] ??= []).push(k);
    }
    dots.forEach((some, k) => {
      const addDots = () => some.forEach((at) => addDot(context, screen[2 * at], screen[2 * at + 1], DOT));
      if (first.length > MOST_DOTS) drawSpecks(context, colours[k], 1, screen, some, SPECK);
      else fillWith(context, colours[k], 1, addDots);
    });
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

/**
 * Marks the ends of each line, and enough points between them that no other lies far from the chords.
 * @param {Numbers} pixels @param {Numbers} first @param {number} tolerance
 */
function findCorners(pixels, first, tolerance) {
  const corners = new Uint8Array(pixels.length / 2);
  for (let line = 0; line + 1 < first.length; line++) {
    let from = first[line];
    for (let to = from + 2; to < first[line + 1]; to++) {
      if (to - from <= LONGEST_CHORD && isStraight(pixels, from, to, tolerance)) continue;
      from = to - 1;
      corners[from] = 1;
    }
    corners[first[line]] = corners[first[line + 1] - 1] = 1;
  }
  return corners;
}

/** @param {Numbers} pixels @param {number} from @param {number} to @param {number} tolerance */
function isStraight(pixels, from, to, tolerance) {
  const dx = pixels[2 * to] - pixels[2 * from];
  const dy = pixels[2 * to + 1] - pixels[2 * from + 1];
  for (let k = from + 1; k < to; k++) {
    const share = (k - from) / (to - from);
    const missX = pixels[2 * from] + share * dx - pixels[2 * k];
    const missY = pixels[2 * from + 1] + share * dy - pixels[2 * k + 1];
    if (missX * missX + missY * missY > tolerance * tolerance) return false;
  }
  return true;
}

export default host(CubePainter);

// The map. It draws the layers of scene/map/shapes.py, at whatever pan and zoom the user has chosen.

import { ARROWS, Surface, addDot, clamp, fillWith, strokeWith, write } from "./surface.js";
import { host } from "./widget.js";

const ANY_SHADE = -1;
const MOST_ROUND_DOTS = 1500; // More small dots than this are drawn as squares, which is much quicker.
const MOST_NAMES = 30;
const LEAST_ZOOM = 1e-3;
const MOST_ZOOM = 1e5;

// In pixels.
const LARGEST_SQUARE_DOT = 4;
const SHORTEST_LINK = 5; // A shorter one is hidden by the dots at its ends.
const LEAST_REACH = 8; // of the pointer
const NAME_GAP = 8;
const LETTER_WIDTH = 6.3;
const LINE_HEIGHT = 10;
const PAN_STEP = 40;

/** @extends {Surface<MapParts>} */
export class MapPainter extends Surface {
  camera = { zoom: 1, x: 0, y: 0 };
  /** @type {string | undefined} what the camera was last reset for */
  subject;

  /** @param {string} name */
  changed(name) {
    if (name !== "now") return;
    const { subject } = this.parts.now;
    if (subject !== this.subject) this.doubleClick();
    this.subject = subject;
  }

  /** @param {string} name @param {any} value */
  tool(name, value) {
    if (name !== "zoom") super.tool(name, value);
    else if (value) this.zoom(value, this.width / 2, this.height / 2);
    else this.doubleClick();
    this.release();
  }

  /** Pixels to a unit of the map. */
  get scale() {
    const [across, up] = this.parts.now.extent;
    return Math.min(this.width / across, this.height / up) * this.camera.zoom;
  }

  /** @param {Numbers} points */
  project(points) {
    const { scale, camera, width, height } = this;
    const pixels = new Float32Array(points.length);
    for (let k = 0; k < points.length; k += 2) {
      pixels[k] = width / 2 + (points[k] - camera.x) * scale;
      pixels[k + 1] = height / 2 - (points[k + 1] - camera.y) * scale;
    }
    return pixels;
  }

  /** @param {Context} context */
  draw(context) {
    const { now, marks } = this.parts;
    if (!now) return;
    this.xy = this.project(now.xy);
    this.tails = this.project(now.tails);
    this.reach = Math.max(now.eps * this.scale, LEAST_REACH);
    const { xy, width, height } = this;
    const near = [];
    let outside = 0;
    for (let k = 0; k < now.entity.length; k++) {
      const beyond = Math.max(-xy[2 * k], -xy[2 * k + 1], xy[2 * k] - width, xy[2 * k + 1] - height);
      if (beyond > 0) outside++;
      if (beyond < 2 * this.reach) near.push(k);
    }
    this.title.textContent = `Map at ${now.when}`;
    const notes = [outside && `${outside} out of view`, now.note];
    this.say({ note: notes.filter(Boolean).join(" · "), message: now.message });

    /** @type {MapLayers} */
    const layers = JSON.parse(now.layers);
    this.drawLayers(context, layers.everyone, near);
    if (marks?.selected) {
      const selected = this.find(marks.selected);
      this.drawLayers(context, selected.size ? layers.selected : [], [...selected.keys()]);
      if (selected.size <= MOST_NAMES) this.drawNames(context, selected);
    }
    if (marks?.pointed) this.drawLayers(context, layers.pointed, [...this.find(marks.pointed).keys()]);
    this.drawScaleBar(context);
  }

  /**
   * The names of a mark's members that are present, by their index in the moment.
   * @param {MapMark} mark
   */
  find({ members, names }) {
    const nameOf = new Map(Array.from(members, (entity, k) => [entity, names[k] ?? ""]));
    /** @type {Map<number, string>} */
    const found = new Map();
    Array.from(this.parts.now.entity).forEach((entity, k) => {
      if (nameOf.has(entity)) found.set(k, nameOf.get(entity));
    });
    return found;
  }

  /** @param {Context} context @param {MapLayer[]} layers @param {number[]} entities indices in the moment */
  drawLayers(context, layers, entities) {
    const { now } = this.parts;
    const entitiesOf = byShade(entities, now.shade);
    const linksOf = byShade(Array(now.linkShade.length).keys(), now.linkShade);
    for (const layer of layers) {
      const natural = layer.radius * this.scale;
      if (natural < layer.hidden_below) continue;
      const { kind, shade, colour, opacity } = layer;
      const radius = clamp(natural, layer.least, layer.most) + layer.extra;
      const some = shade === ANY_SHADE ? entities : (entitiesOf[shade] ?? []);
      if (kind === "veil")
        fillWith(context, colour, opacity, () => context.rect(0, 0, this.width, this.height));
      else if (kind === "discs") this.drawDiscs(context, layer, some, radius);
      else if (kind === "dots") fillWith(context, colour, opacity, () => this.addDots(context, some, radius));
      else if (kind === "rings")
        strokeWith(context, colour, opacity, 1, () => this.addDots(context, some, radius));
      else if (kind === "tails") strokeWith(context, colour, opacity, 1, () => this.addTails(context, some));
      else this.drawLinks(context, layer, linksOf[shade] ?? []);
    }
  }

  /**
   * One by one, which is much quicker than one path that overlaps itself.
   * @param {Context} context @param {MapLayer} layer @param {number[]} entities @param {number} radius
   */
  drawDiscs(context, { colour, opacity }, entities, radius) {
    Object.assign(context, { fillStyle: colour, globalAlpha: opacity });
    for (const k of entities) {
      context.beginPath();
      context.arc(this.xy[2 * k], this.xy[2 * k + 1], radius, 0, 2 * Math.PI);
      context.fill();
    }
    context.globalAlpha = 1;
  }

  /** @param {Context} context @param {number[]} entities @param {number} radius */
  addDots(context, entities, radius) {
    const { xy } = this;
    const round = radius > LARGEST_SQUARE_DOT || xy.length / 2 < MOST_ROUND_DOTS;
    const half = radius * Math.SQRT1_2;
    for (const k of entities) {
      if (round) addDot(context, xy[2 * k], xy[2 * k + 1], radius);
      else context.rect(xy[2 * k] - half, xy[2 * k + 1] - half, 2 * half, 2 * half);
    }
  }

  /**
   * From each entity back in time, as far as it was present.
   * @param {Context} context @param {number[]} entities
   */
  addTails(context, entities) {
    const { xy, tails } = this;
    for (const k of entities) {
      context.moveTo(xy[2 * k], xy[2 * k + 1]);
      for (let at = tails.length - xy.length + 2 * k; at >= 0 && !Number.isNaN(tails[at]); at -= xy.length) {
        context.lineTo(tails[at], tails[at + 1]);
      }
    }
  }

  /** @param {Context} context @param {MapLayer} layer @param {number[]} chosen the links of its shade */
  drawLinks(context, { kind, colour, opacity }, chosen) {
    const { links, bridged, dash } = this.parts.now;
    const { xy } = this;
    const dashed = kind === "bridges";
    context.setLineDash(dashed ? [dash, dash] : []);
    strokeWith(context, colour, opacity, 1, () => {
      for (const link of chosen) {
        if (Boolean(bridged[link]) !== dashed) continue;
        const a = 2 * links[2 * link];
        const b = 2 * links[2 * link + 1];
        if (Math.hypot(xy[a] - xy[b], xy[a + 1] - xy[b + 1]) < SHORTEST_LINK) continue;
        context.moveTo(xy[a], xy[a + 1]);
        context.lineTo(xy[b], xy[b + 1]);
      }
    });
    context.setLineDash([]);
  }

  /**
   * Beside each dot its name, unless that would cover another dot or name.
   * @param {Context} context @param {Map<number, string>} names
   */
  drawNames(context, names) {
    const { xy } = this;
    const taken = Array.from(names.keys(), (k) => ({ x: xy[2 * k] - 3, y: xy[2 * k + 1], width: 6 }));
    for (const [k, name] of names) {
      const x = xy[2 * k] + NAME_GAP;
      const y = xy[2 * k + 1];
      const width = LETTER_WIDTH * name.length;
      const level = taken.filter((other) => Math.abs(other.y - y) < LINE_HEIGHT);
      if (level.some((other) => other.x < x + width && x < other.x + other.width)) continue;
      taken.push({ x, y, width });
      write(context, name, x, y, this.theme.ink);
    }
  }

  /** @param {Context} context */
  drawScaleBar(context) {
    const { unit, scaleBar } = this.parts.now;
    const longest = scaleBar / this.scale;
    const power = 10 ** Math.floor(Math.log10(longest));
    const length = [5, 2].map((k) => k * power).find((round) => round <= longest) ?? power;
    const x = 12;
    const y = this.height - 10;
    const width = length * this.scale;
    const text =
      unit === "m" && length >= 1000 ? `${length / 1000} km` : `${Number(length.toPrecision(1))} ${unit}`;
    fillWith(context, this.theme.paper, 0.75, () => context.rect(x - 4, y - 18, width + 8, 23));
    strokeWith(context, this.theme.ink, 1, 1.2, () => {
      context.moveTo(x, y - 4);
      context.lineTo(x, y);
      context.lineTo(x + width, y);
      context.lineTo(x + width, y - 4);
    });
    write(context, text, x + width / 2, y - 9, this.theme.ink, "middle");
  }

  /** @param {number} x @param {number} y @returns {Target | null} */
  pick(x, y) {
    const { now } = this.parts;
    const { xy } = this;
    if (!xy || xy.length !== now.xy.length) return null;
    let found = -1;
    let nearest = this.reach;
    for (let k = 0; k < now.entity.length; k++) {
      const distance = Math.hypot(xy[2 * k] - x, xy[2 * k + 1] - y);
      if (distance >= nearest) continue;
      found = k;
      nearest = distance;
    }
    return found < 0 ? null : { entity: now.entity[found], group: now.group[found] };
  }

  /** @param {number} dx @param {number} dy */
  drag(dx, dy) {
    if (!this.parts.now) return;
    this.camera.x -= dx / this.scale;
    this.camera.y += dy / this.scale;
    this.invalidate();
  }

  /** @param {number} factor @param {number} x @param {number} y */
  zoom(factor, x, y) {
    const dx = x - this.width / 2;
    const dy = y - this.height / 2;
    this.drag(-dx, -dy);
    this.camera.zoom = clamp(this.camera.zoom * factor, LEAST_ZOOM, MOST_ZOOM);
    this.drag(dx, dy);
  }

  release() {
    this.emit("camera", { ...this.camera });
  }

  doubleClick() {
    this.camera = { zoom: 1, x: 0, y: 0 };
    this.release();
    this.invalidate();
  }

  /** @param {string} key */
  key(key) {
    if (!(key in ARROWS)) return false;
    const [dx, dy] = ARROWS[key];
    this.drag(-PAN_STEP * dx, -PAN_STEP * dy);
    return true;
  }
}

/** @param {Iterable<number>} indices @param {Numbers} shade */
function byShade(indices, shade) {
  /** @type {number[][]} */
  const lists = [];
  for (const k of indices) (lists[shade[k]] ??= []).push(k);
  return lists;
}

export default host(MapPainter);

// The map. It draws the layers of scene/map/shapes.py, at whatever pan and zoom the user has chosen.

import { Earth } from "./earth.js";
import { Room, drawNames, placeNames, writeClearly } from "./labels.js";
import { drawArrows } from "./map_arrows.js";
import { Ground } from "./map_ground.js";
import { margins } from "./map_margins.js";
import { drawCrosses, nameSites } from "./map_sites.js";
import { Sight } from "./sight.js";
import { addDot, clamp, drawSpecks, fillWith, strokeWith, textSides } from "./drawing.js";
import { ARROWS, Surface, element } from "./surface.js";
import { host } from "./widget.js";

const MOST_ROUND_DOTS = 1500; // More small dots than this are drawn as squares, which is much quicker.
const LEAST_ZOOM = 1e-3;
const MOST_ZOOM = 1e5;

// In pixels.
const LARGEST_SQUARE_DOT = 4;
const SHORTEST_LINK = 5; // A shorter one is hidden by the dots at its ends.
const LEAST_REACH = 8; // of the pointer
const PAN_STEP = 40;
const EDGE = 7; // Those out of view are marked so far inside the panel.
const ARROWHEAD = 5;
const HALF_LINE = 6; // of text

/** @extends {Surface<MapParts>} */
export class MapPainter extends Surface {
  camera = { zoom: 1, x: 0, y: 0 };
  /** @type {string | undefined} what the camera was last reset for */
  subject;

  /** @param {HTMLElement} root @param {Emit} emit */
  constructor(root, emit) {
    super(root, emit);
    this.groundCanvas = element("canvas");
    this.plot.prepend(this.groundCanvas);
    this.credit = element("div", "tg-credit", this.plot);
  }

  destroy() {
    this.ground?.tiles?.stop();
    super.destroy();
  }

  /** @param {string} name */
  changed(name) {
    const { base, now } = this.parts;
    if (name === "base") {
      this.ground?.tiles?.stop();
      this.earth = base.earth && new Earth(base.earth);
      this.ground = new Ground(base, this.earth, () => this.invalidate());
      this.credit.textContent = base.tiles?.attribution ?? "";
    }
    const title = now && `Map at ${now.when}`;
    if (title && this.title.textContent !== title) this.title.textContent = title;
    if (name === "base" || name === "size") this.creditHeight = null;
    if (name === "now" && now.subject !== this.subject) {
      this.subject = now.subject;
      this.doubleClick();
    }
  }

  /** @param {string} name @param {any} value */
  tool(name, value) {
    if (name !== "zoom") super.tool(name, value);
    else if (value) this.zoom(value, this.width / 2, this.height / 2);
    else this.doubleClick();
    this.release();
  }

  get sight() {
    const { base, now } = this.parts;
    const { camera, width, height } = this;
    const [across, up] = [width, height].map(
      (side, axis) => Math.max(side - 2 * base.padding, 1) / now.extent[axis],
    );
    const scale = Math.min(across, up) * camera.zoom;
    return new Sight(width, height, now.middle[0] + camera.x, now.middle[1] + camera.y, scale, base.yDown);
  }

  /** @param {Context} context */
  draw(context) {
    const { base, scene, now, marks } = this.parts;
    if (!base || !scene || !now) return;
    const { sight, theme, width, height } = this;
    const route = marks?.selected?.route;
    this.ground.draw(() => this.clear(this.groundCanvas), sight, scene, theme, route);
    this.scale = sight.scale;
    this.xy = sight.project(now.xy, now.middle);
    this.tails = sight.project(now.tails, now.middle);
    this.reach = Math.max(scene.eps * sight.scale, LEAST_REACH);
    const { xy } = this;
    const near = [];
    const outside = [];
    for (let k = 0; k < now.entity.length; k++) {
      const beyond = Math.max(-xy[2 * k], -xy[2 * k + 1], xy[2 * k] - width, xy[2 * k + 1] - height);
      if (beyond > 0) outside.push(k);
      if (beyond < 2 * this.reach) near.push(k);
    }
    const notes = [outside.length && `${outside.length} out of view`, now.note];
    if (this.ground.tiles?.haveFailed) notes.push("no tiles");
    this.say({ note: notes.filter(Boolean).join(" · "), message: now.message });

    const { everyone } = scene.layers;
    const discs = everyone.filter((layer) => layer.kind === "discs");
    this.drawLayers(context, discs, near);
    if (base.image || base.tiles || base.outline) this.fade(context, scene.seeThrough);
    const sites = marks?.selected ? [] : drawCrosses(context, sight, scene, theme);
    this.drawLayers(context, everyone.slice(discs.length), near);
    const selected = this.find(marks?.selected);
    if (marks?.selected) this.fade(context, scene.veil);
    this.drawLayers(context, scene.layers.selected, selected);
    this.drawLayers(context, scene.layers.pointed, this.find(marks?.pointed));

    const isFew = now.entity.length <= scene.few;
    if (isFew) this.drawAtEdge(context, outside, everyone.at(-1).colours);
    const room = new Room(width, height);
    room.takeDots(xy);
    room.takeDots(sites.flatMap((site) => site.xy));
    drawArrows(context, sight, marks?.selected?.arrows ?? [], room, theme);
    this.drawMargins(context, sight, room, isFew);
    this.drawNames(context, room, new Set(selected), isFew);
    nameSites(context, sites, room, theme);
  }

  /**
   * Names are tinted like their dot or party. Beside a selection, the others are muted.
   * @param {Context} context @param {Room} room @param {Set<number>} selected @param {boolean} isFew
   */
  drawNames(context, room, selected, isFew) {
    const { base, scene, now, parties, marks } = this.parts;
    const { theme } = this;
    const names = placeNames(room, this.xy, parties.group, selected, (k) => base.names[now.entity[k]], isFew);
    const labels = names.map((name) => {
      if (marks?.selected) return { ...name, colour: selected.has(name.member) ? theme.ink : theme.muted };
      return {
        ...name,
        colour: scene.nameColours[(name.isOfParty ? parties.partyShade : parties.shade)[name.member]],
      };
    });
    drawNames(context, labels, theme);
  }

  /**
   * Let the ground show through what is drawn so far.
   * @param {Context} context @param {number} share
   */
  fade(context, share) {
    context.globalCompositeOperation = "destination-out";
    fillWith(context, this.theme.ink, share, () => context.rect(0, 0, this.width, this.height));
    context.globalCompositeOperation = "source-over";
  }

  /**
   * The indices in the moment of a mark's members.
   * @param {MapMark | null} [mark]
   */
  find(mark) {
    if (!mark) return [];
    const { entity } = this.parts.now;
    const members = new Set(mark.members);
    return Array.from(entity, (_, k) => k).filter((k) => members.has(entity[k]));
  }

  /** @param {Context} context @param {MapLayer[]} layers @param {number[]} entities indices in the moment */
  drawLayers(context, layers, entities) {
    const { links } = this.parts.now;
    const { shade, partyShade } = this.parts.parties;
    for (const layer of entities.length ? layers : []) {
      const natural = layer.radius * this.scale;
      if (natural < layer.hidden_below) continue;
      const { kind, opacity } = layer;
      const radius = clamp(natural, layer.least, layer.most) + layer.extra;
      const shapes =
        kind === "links" || kind === "bridges"
          ? byShade(this.linksOf(kind), (k) =>
              Math.max(partyShade[links[2 * k]], partyShade[links[2 * k + 1]]),
            )
          : byShade(entities, (k) => (kind === "discs" ? partyShade : shade)[k]);
      for (const [each, some] of shapes) {
        const colour = layer.colours[each];
        if (!colour) continue;
        if (kind === "discs") this.drawDiscs(context, colour, some, radius);
        else if (kind === "dots" && radius <= LARGEST_SQUARE_DOT && this.xy.length / 2 >= MOST_ROUND_DOTS)
          drawSpecks(context, colour, opacity, this.xy, some, radius * Math.SQRT2);
        else if (kind === "dots")
          fillWith(context, colour, opacity, () => this.addDots(context, some, radius));
        else if (kind === "rings")
          strokeWith(context, colour, opacity, 1, () => this.addDots(context, some, radius));
        else if (kind === "tails")
          strokeWith(context, colour, opacity, 1, () => this.addTails(context, some));
        else this.drawLinks(context, layer, colour, some);
      }
    }
  }

  /** @param {"links" | "bridges"} kind */
  linksOf(kind) {
    const { bridged } = this.parts.now;
    const chosen = [];
    for (let k = 0; k < bridged.length; k++) if (Boolean(bridged[k]) === (kind === "bridges")) chosen.push(k);
    return chosen;
  }

  /**
   * One by one, which is much quicker than one path that overlaps itself.
   * @param {Context} context @param {string} colour @param {number[]} entities @param {number} radius
   */
  drawDiscs(context, colour, entities, radius) {
    context.fillStyle = colour;
    for (const k of entities) {
      context.beginPath();
      context.arc(this.xy[2 * k], this.xy[2 * k + 1], radius, 0, 2 * Math.PI);
      context.fill();
    }
  }

  /** @param {Context} context @param {number[]} entities @param {number} radius */
  addDots(context, entities, radius) {
    for (const k of entities) addDot(context, this.xy[2 * k], this.xy[2 * k + 1], radius);
  }

  /**
   * From each entity back in time, as far as it was present.
   * @param {Context} context @param {number[]} entities
   */
  addTails(context, entities) {
    const { xy, tails } = this;
    for (const k of tails.length ? entities : []) {
      context.moveTo(xy[2 * k], xy[2 * k + 1]);
      for (let at = tails.length - xy.length + 2 * k; at >= 0 && !Number.isNaN(tails[at]); at -= xy.length) {
        context.lineTo(tails[at], tails[at + 1]);
      }
    }
  }

  /** @param {Context} context @param {MapLayer} layer @param {string} colour @param {number[]} chosen links */
  drawLinks(context, { kind, opacity }, colour, chosen) {
    const { links } = this.parts.now;
    const { dash } = this.parts.scene;
    const { xy } = this;
    context.setLineDash(kind === "bridges" ? [dash, dash] : []);
    strokeWith(context, colour, opacity, 1, () => {
      for (const link of chosen) {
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
   * An arrowhead that points at each of those out of view. They are named and picked there from now on.
   * @param {Context} context @param {number[]} outside @param {string[]} colours
   */
  drawAtEdge(context, outside, colours) {
    const { xy, width, height } = this;
    for (const k of outside) {
      const dx = xy[2 * k] - width / 2;
      const dy = xy[2 * k + 1] - height / 2;
      const excess = Math.max(Math.abs(dx) / (width / 2 - EDGE), Math.abs(dy) / (height / 2 - EDGE));
      xy[2 * k] = width / 2 + dx / excess;
      xy[2 * k + 1] = height / 2 + dy / excess;
      fillWith(context, colours[this.parts.parties.shade[k]], 1, () => {
        for (const turn of [0, 2.4, -2.4]) {
          const angle = Math.atan2(dy, dx) + turn;
          context.lineTo(
            xy[2 * k] + ARROWHEAD * Math.cos(angle),
            xy[2 * k + 1] + ARROWHEAD * Math.sin(angle),
          );
        }
      });
    }
  }

  /** @param {Context} context @param {Sight} sight @param {Room} room which they take @param {boolean} isFew */
  drawMargins(context, sight, room, isFew) {
    const { theme, credit } = this;
    this.creditHeight ??= credit.textContent ? credit.offsetHeight : 0;
    if (this.creditHeight) room.take([0, this.height - this.creditHeight, this.width, this.height]);
    const { lines, labels } = margins(sight.above(this.creditHeight), this.parts.base, this.earth, theme);
    /** @param {(typeof labels)[0]} label */
    const boxOf = (label) => {
      const [left, right] = textSides(label);
      return [left, label.y - HALF_LINE, right, label.y + HALF_LINE];
    };
    // A coordinate gives way to a dot.
    const shown = labels.filter((label) => !isFew || label.colour === theme.ink || room.isFree(boxOf(label)));
    const addLines = () => {
      for (const line of lines)
        for (let k = 0; k < line.length; k += 2) context[k ? "lineTo" : "moveTo"](line[k], line[k + 1]);
    };
    strokeWith(context, theme.paper, 0.9, 3, addLines);
    strokeWith(context, theme.ink, 1, 1, addLines);
    for (const line of lines) {
      const [xs, ys] = [0, 1].map((axis) => line.filter((_, k) => k % 2 === axis));
      room.take([Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys)]);
    }
    for (const label of shown) {
      writeClearly(context, label.text, label.x, label.y, label.colour, theme.paper, label.anchor);
      room.take(boxOf(label));
    }
  }

  /** @param {number} x @param {number} y @returns {Target | null} */
  pick(x, y) {
    const { now, parties } = this.parts;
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
    return found < 0 ? null : { entity: now.entity[found], group: parties.group[found] };
  }

  /** @param {number} dx @param {number} dy */
  drag(dx, dy) {
    if (!this.parts.now || !this.parts.base) return;
    const { scale, yScale } = this.sight;
    this.camera.x -= dx / scale;
    this.camera.y -= dy / yScale;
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
    this.ground?.forget();
    this.invalidate();
  }

  doubleClick() {
    this.camera = { zoom: 1, x: 0, y: 0 };
    this.release();
  }

  /** @param {string} key */
  key(key) {
    if (!(key in ARROWS)) return false;
    const [dx, dy] = ARROWS[key];
    this.drag(-PAN_STEP * dx, -PAN_STEP * dy);
    return true;
  }
}

/**
 * Each shade with its indices, the last shade first.
 * @param {number[]} indices @param {(index: number) => number} shadeOf
 */
function byShade(indices, shadeOf) {
  /** @type {number[][]} */
  const lists = [];
  for (const k of indices) (lists[shadeOf(k)] ??= []).push(k);
  return [...lists.entries()].filter(([, some]) => some).reverse();
}

export default host(MapPainter);

// Web Mercator tiles, fetched by the browser and bent onto the azimuthal map.

const TILE_PIXELS = 256;
const LAST_LATITUDE = 85.0511;
const DEGREE = Math.PI / 180;
const SAMPLES = 5; // along each side of the view, to find its tiles
const MOST_IN_VIEW = 80;
const MOST_KEPT = 300;
const TOLERANCE = 0.25; // pixels by which a flat piece of a tile may miss its place
const MOST_PIECES = 16; // along each side of a tile
const SEAM = 0.5; // pixels by which pieces overlap
const REQUEST_MILLISECONDS = 200; // between two rounds of requests, so that a zoom skips the levels it passes
const RETRY_MILLISECONDS = 30000;

/** @typedef {{ zoom: number, x: number, y: number }} Tile x may lie beyond the date line */

export class Tiles {
  /** @type {Map<string, { image: HTMLImageElement, isLoaded?: boolean, failedAt?: number }>} */
  known = new Map();
  /** @type {Tile[]} */
  wanted = [];

  /** @param {MapTiles} source @param {Projection} earth @param {() => void} changed */
  constructor(source, earth, changed) {
    this.source = source;
    this.earth = earth;
    this.changed = changed;
  }

  /** Whether no tile in view could be had. */
  get haveFailed() {
    return this.wanted.length > 0 && this.wanted.every((tile) => this.known.get(this.url(tile))?.failedAt);
  }

  stop() {
    clearTimeout(this.timer);
  }

  /** @param {Context} context @param {Sight} sight */
  draw(context, sight) {
    this.wanted = this.inView(sight);
    const standIns = new Map();
    const loaded = [];
    for (const tile of this.wanted) {
      if (this.image(tile)) {
        loaded.push(tile);
        continue;
      }
      this.timer ??= setTimeout(() => this.request(), REQUEST_MILLISECONDS);
      const parent = { zoom: tile.zoom - 1, x: tile.x >> 1, y: tile.y >> 1 };
      if (this.image(parent)) standIns.set(this.url(parent), parent);
    }
    for (const tile of [...standIns.values(), ...loaded]) this.drawTile(context, sight, tile);
  }

  /** @param {Tile} tile */
  url({ zoom, x, y }) {
    const count = 2 ** zoom;
    /** @type {Record<string, number>} */
    const values = { z: zoom, x: ((x % count) + count) % count, y, "-y": count - 1 - y };
    return this.source.url.replace(/\{(.*?)\}/g, (_, name) => String(values[name]));
  }

  /** @param {Tile} tile */
  image(tile) {
    const entry = this.known.get(this.url(tile));
    return entry?.isLoaded ? entry.image : null;
  }

  request() {
    this.timer = null;
    for (const url of this.wanted.map((tile) => this.url(tile))) {
      const old = this.known.get(url);
      this.known.delete(url); // Those that were wanted last are forgotten last.
      const isDue = !old || Date.now() - old.failedAt > RETRY_MILLISECONDS;
      this.known.set(url, isDue ? this.load(url) : old);
    }
    for (const url of [...this.known.keys()].slice(0, -MOST_KEPT)) this.known.delete(url);
  }

  /** @param {string} url */
  load(url) {
    const entry = { image: new Image() };
    /** @param {object} outcome */
    const settle = (outcome) => {
      Object.assign(entry, outcome);
      this.changed();
    };
    entry.image.onload = () => settle({ isLoaded: true });
    entry.image.onerror = () => settle({ failedAt: Date.now() });
    entry.image.referrerPolicy = "origin"; // Tile servers ask for one, and the page's address may hold a token.
    entry.image.src = url;
    return entry;
  }

  /**
   * A pixel as shares of the world, from its top left corner.
   * @param {Sight} sight @param {number} x @param {number} y
   */
  toWorld(sight, x, y) {
    const [lon, lat] = this.earth.fromMap(...sight.toMap(x, y));
    const limited = Math.min(Math.max(lat, -LAST_LATITUDE), LAST_LATITUDE);
    return [0.5 + lon / 360, 0.5 - Math.asinh(Math.tan(limited * DEGREE)) / (2 * Math.PI)];
  }

  /** @param {Sight} sight @returns {Tile[]} */
  inView(sight) {
    const { width, height } = sight;
    const samples = Array.from({ length: SAMPLES ** 2 }, (_, k) =>
      this.toWorld(
        sight,
        (width * (k % SAMPLES)) / (SAMPLES - 1),
        (height * Math.floor(k / SAMPLES)) / (SAMPLES - 1),
      ),
    );
    const [middle, beside] = [0, 1].map((step) => this.toWorld(sight, width / 2 + step, height / 2));
    const pixel = Math.hypot(beside[0] - middle[0], beside[1] - middle[1]);
    const natural = Math.round(-Math.log2(pixel * TILE_PIXELS));
    for (let zoom = Math.min(Math.max(natural, 0), this.source.max_zoom); zoom >= 0; zoom--) {
      const [xs, ys] = [0, 1].map((axis) => samples.map((point) => Math.floor(point[axis] * 2 ** zoom)));
      const left = Math.min(...xs);
      const top = Math.min(...ys);
      const across = Math.max(...xs) - left + 1;
      const length = across * (Math.max(...ys) - top + 1);
      if (length <= MOST_IN_VIEW)
        return Array.from({ length }, (_, k) => ({
          zoom,
          x: left + (k % across),
          y: top + Math.floor(k / across),
        }));
    }
    return [];
  }

  /**
   * In as many flat pieces as it takes.
   * @param {Context} context @param {Sight} sight @param {Tile} tile
   */
  drawTile(context, sight, tile) {
    /** @param {number} u @param {number} v shares of the tile */
    const place = (u, v) => {
      const lon = ((tile.x + u) / 2 ** tile.zoom - 0.5) * 360;
      const lat = Math.atan(Math.sinh((0.5 - (tile.y + v) / 2 ** tile.zoom) * 2 * Math.PI)) / DEGREE;
      return sight.toPixel(...this.earth.toMap(lon, lat));
    };
    const [a, b, c, d] = [0, 1, 2, 3].map((corner) => place(corner % 2, corner >> 1));
    const twist = Math.hypot(a[0] - b[0] - c[0] + d[0], a[1] - b[1] - c[1] + d[1]);
    const pieces =
      tile.zoom < 3 ? MOST_PIECES : Math.min(Math.ceil(Math.sqrt(twist / TOLERANCE)) || 1, MOST_PIECES);
    const image = this.image(tile);
    const side = image.naturalWidth / pieces;
    for (let k = 0; k < pieces ** 2; k++) {
      const i = k % pieces;
      const j = Math.floor(k / pieces);
      /** @param {number} u @param {number} v shares of the piece */
      const at = (u, v) => place((i + u) / pieces, (j + v) / pieces);
      const [left, right] = [0, 1].map((u) => at(u, 0.5));
      const [top, middle, bottom] = [0, 0.5, 1].map((v) => at(0.5, v));
      const span = Math.hypot(right[0] - left[0], right[1] - left[1]);
      const half = 0.5 + SEAM / span;
      context.save();
      context.transform(
        right[0] - left[0],
        right[1] - left[1],
        bottom[0] - top[0],
        bottom[1] - top[1],
        ...middle,
      );
      context.drawImage(image, i * side, j * side, side, side, -half, -half, 2 * half, 2 * half);
      context.restore();
    }
  }
}

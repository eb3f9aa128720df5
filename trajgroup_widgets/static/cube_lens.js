// The cube as it falls in a panel, and its box and axes, as in scene/cube/lens.py.

import { textWidth } from "./drawing.js";

// In pixels.
const TOP = 16;
const BOTTOM = 30;
const RIGHT = 34;
const SHORTEST_AXIS = 40;
const TICK_LENGTH = 3;
const TICK_GAP = 6;
const TITLE_GAPS = [19, 25, 33, 45, 60, 6];
const LABEL_HEIGHT = 12;

const FLOOR_SHARE = 0.3; // of the height at most, until the cube is seen from nearly above
const MOST_STRETCH = 3; // of the floor's width against its depth, when it is seen from the side

/** A parallel projection that fills the panel. The floor is flattened where that leaves more to time. */
export class Lens {
  /**
   * @param {CubeAxis[]} axes @param {number} width @param {number} height @param {CubeCamera} camera
   * @param {boolean} yDown
   */
  constructor(axes, width, height, camera, yDown) {
    const [turn, tilt] = [camera.turn, camera.tilt].map((degrees) => (degrees * Math.PI) / 180);
    const cos = Math.cos(turn);
    const sin = Math.sin(turn);
    const rise = Math.sin(tilt);
    const lean = Math.cos(tilt);
    const flip = yDown ? -1 : 1;
    const left = Math.max(0, ...[...axes[2].text, ...axes[1].text].map(textWidth)) + 2 * TICK_GAP;
    const across = (width - left - RIGHT) / 2;
    const up = (height - TOP - BOTTOM) / 2;
    const deep = axes[0].half * Math.abs(sin) + axes[1].half * Math.abs(cos);
    const wide = axes[0].half * Math.abs(cos) + axes[1].half * Math.abs(sin);
    const deepest = (up * (FLOOR_SHARE + (1 - FLOOR_SHARE) * rise ** 4)) / deep;
    this.axes = axes;
    this.scale = Math.min(across / wide, (deepest / (rise + 1e-9)) * (1 + (MOST_STRETCH - 1) * lean ** 2));
    this.depthScale = Math.min(this.scale * rise, deepest);
    const tall = (up - this.depthScale * deep) * Math.min(1, 4 * lean);
    this.middle = [left + across, TOP + up];
    this.right = [cos * this.scale, -flip * sin * this.scale];
    this.down = [-sin * this.depthScale, -flip * cos * this.depthScale, -tall];
    /** How much nearer a step along each axis brings a point, where the cube reaches from -1 to 1. */
    this.nearer = [-sin * lean, -flip * cos * lean, rise].map((step) => step / (deep * lean + rise));
    /** The corner of the floor that is farthest away. The two walls meet there. */
    this.back = [axes[0].half * (sin > 1e-6 ? 1 : -1), flip * axes[1].half * (cos > -1e-6 ? 1 : -1)];
  }

  /** @param {Numbers} points x, y and height in turn */
  project(points) {
    const { middle, right, down } = this;
    const pixels = new Float32Array((points.length / 3) * 2);
    for (let k = 0; 3 * k < points.length; k++) {
      const x = points[3 * k];
      const y = points[3 * k + 1];
      pixels[2 * k] = middle[0] + x * right[0] + y * right[1];
      pixels[2 * k + 1] = middle[1] + x * down[0] + y * down[1] + points[3 * k + 2] * down[2];
    }
    return pixels;
  }

  /**
   * The outline of a level plane, from the back corner round to it again.
   * @param {number} z
   */
  level(z) {
    const [x, y] = this.back;
    return this.project([x, y, z, x, -y, z, -x, -y, z, -x, y, z, x, y, z]);
  }

  /**
   * A level line along the two walls.
   * @param {number} z
   */
  walls(z) {
    const [x, y] = this.back;
    return this.project([-x, y, z, x, y, z, x, -y, z]);
  }

  grid() {
    const [x, y] = this.back;
    const [xAxis, yAxis, timeAxis] = this.axes;
    const lines = [
      ...xAxis.at.map((at) => [at, -y, -1, at, y, -1, at, y, 1]),
      ...yAxis.at.map((at) => [-x, at, -1, x, at, -1, x, at, 1]),
      [x, y, -1, x, y, 1],
      [-x, y, -1, -x, y, 1],
      [x, -y, -1, x, -y, 1],
    ];
    return [...lines.map((line) => this.project(line)), ...[-1, ...timeAxis.at, 1].map((z) => this.walls(z))];
  }

  /**
   * The point of the time axis at a height.
   * @param {number} z
   */
  timeEdge(z) {
    const walls = this.walls(z);
    return walls[0] <= walls[4] ? walls.subarray(0, 2) : walls.subarray(4);
  }

  /**
   * Two slashes through the time axis.
   * @param {number} z
   */
  cutMark(z) {
    const [x, y] = this.timeEdge(z);
    return [y - 2, y + 2].map((middle) => [x - 4, middle + 2, x + 4, middle - 2]);
  }

  /**
   * The three axes with their ticks and titles, as far as there is room.
   * @param {LabelRoom} room @param {Theme} theme
   */
  lettering(room, { ink, muted }) {
    const [x, y] = this.back;
    const [xAxis, yAxis, timeAxis] = this.axes;
    const edges = [
      { axis: timeAxis, ends: [...this.timeEdge(-1), ...this.timeEdge(1)] },
      { axis: xAxis, ends: [...this.project([-xAxis.half, -y, -1, xAxis.half, -y, -1])] },
      { axis: yAxis, ends: [...this.project([-x, -yAxis.half, -1, -x, yAxis.half, -1])] },
    ];
    const lines = [];
    /** @type {{ x: number, y: number, text: string, colour: string }[]} */
    const labels = [];
    const titles = [];
    for (const { axis, ends } of edges) {
      const [u, v, toU, toV] = ends;
      const length = Math.hypot(toU - u, toV - v);
      if (length < SHORTEST_AXIS) continue;
      /** @param {number} share from the middle of the edge @returns {Point} */
      const along = (share) => [u + (0.5 + share) * (toU - u), v + (0.5 + share) * (toV - v)];
      const normal = [(toV - v) / length, (u - toU) / length];
      const outward = normal[0] * (along(0)[0] - this.middle[0]) + normal[1] * (along(0)[1] - this.middle[1]);
      const out = normal.map((part) => (outward < 0 ? -part : part));
      const direction = Math.abs(out[0]) > 0.6 ? [Math.sign(out[0]), 0] : [0, Math.sign(out[1])];
      lines.push(ends);
      for (const [k, text] of axis.text.entries()) {
        const point = along(axis.at[k] / axis.half / 2);
        const placed = room.put(text, point, direction, TICK_GAP);
        if (!placed) continue;
        lines.push([...point, point[0] + TICK_LENGTH * out[0], point[1] + TICK_LENGTH * out[1]]);
        labels.push({ ...placed, colour: muted });
      }
      if (axis !== timeAxis) {
        titles.push({ title: axis.title, along, direction });
        continue;
      }
      const width = textWidth(axis.title);
      const left = Math.max(toU - width - TICK_GAP, 2);
      const top = Math.max(toV - 1.5 * LABEL_HEIGHT, 0);
      labels.push({ x: left + width / 2, y: top + LABEL_HEIGHT / 2, text: axis.title, colour: ink });
      room.take([left, top, left + width, top + LABEL_HEIGHT]);
    }
    for (const { title, along, direction } of titles) {
      let placed = null;
      for (const gap of TITLE_GAPS)
        for (const share of [0, 0.2, -0.2, 0.4, -0.4])
          placed ??= room.put(title, along(share), direction, gap);
      if (placed) labels.push({ ...placed, colour: ink });
    }
    return { lines, labels };
  }
}

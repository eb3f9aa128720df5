// Where the points of the map fall in a panel, as in scene/map/sight.py.

export class Sight {
  /**
   * @param {number} width @param {number} height @param {number} x the middle, on the map @param {number} y
   * @param {number} scale pixels to a unit of the map @param {boolean} yDown
   */
  constructor(width, height, x, y, scale, yDown) {
    this.width = width;
    this.height = height;
    this.x = x;
    this.y = y;
    this.scale = scale;
    this.yDown = yDown;
    this.yScale = yDown ? scale : -scale;
  }

  /** What tells this sight from any other. */
  get key() {
    return [this.width, this.height, this.x, this.y, this.yScale].join();
  }

  /**
   * The same panel without so many pixels along its bottom.
   * @param {number} strip
   */
  above(strip) {
    const height = this.height - strip;
    return new Sight(this.width, height, ...this.toMap(this.width / 2, height / 2), this.scale, this.yDown);
  }

  /** @param {number} x @param {number} y @returns {Point} */
  toPixel(x, y) {
    return [this.width / 2 + (x - this.x) * this.scale, this.height / 2 + (y - this.y) * this.yScale];
  }

  /** @param {number} x @param {number} y @returns {Point} */
  toMap(x, y) {
    return [this.x + (x - this.width / 2) / this.scale, this.y + (y - this.height / 2) / this.yScale];
  }

  /** @param {Numbers} points x and y in turn, from an origin @param {Numbers} origin */
  project(points, origin) {
    const [left, top] = this.toPixel(origin[0], origin[1]);
    const pixels = new Float32Array(points.length);
    for (let k = 0; k < points.length; k += 2) {
      pixels[k] = left + points[k] * this.scale;
      pixels[k + 1] = top + points[k + 1] * this.yScale;
    }
    return pixels;
  }
}

// Between longitude and latitude and the azimuthal map, as in tracks/earth.py and background/projection.py.

const RADIUS = 6371008.8;
const EQUATOR = 6378137;
const ECCENTRICITY_SQUARED = 6.694379990141317e-3;
const DEGREE = Math.PI / 180;
const CORRECTIONS = 3;

/**
 * Metres from the Earth's centre: outward in the plane of the map's meridian, east of it, and along the axis.
 * @param {number} lon radians from that meridian @param {number} lat radians
 */
function centred(lon, lat) {
  const normal = EQUATOR / Math.sqrt(1 - ECCENTRICITY_SQUARED * Math.sin(lat) ** 2);
  const across = normal * Math.cos(lat);
  return [
    across * Math.cos(lon),
    across * Math.sin(lon),
    normal * (1 - ECCENTRICITY_SQUARED) * Math.sin(lat),
  ];
}

export class Earth {
  /** @param {number[]} middle the longitude and latitude of the map's origin */
  constructor([lon, lat]) {
    this.lon = lon;
    this.sin = Math.sin(lat * DEGREE);
    this.cos = Math.cos(lat * DEGREE);
    this.origin = centred(0, lat * DEGREE);
  }

  /** @param {number} lon @param {number} lat @returns {Point} */
  toMap(lon, lat) {
    const { origin, sin, cos } = this;
    const [outward, east, poleward] = centred((lon - this.lon) * DEGREE, lat * DEGREE).map(
      (metres, axis) => metres - origin[axis],
    );
    const north = poleward * cos - outward * sin;
    const up = poleward * sin + outward * cos;
    const across = Math.hypot(east, north);
    const stretch = across ? (RADIUS * Math.atan2(across, up + RADIUS)) / across : 1;
    return [east * stretch, north * stretch];
  }

  /**
   * Longitudes lie within 180° of the origin's, so they do not jump at the date line.
   * @param {number} x @param {number} y @returns {Point}
   */
  fromMap(x, y) {
    let aimX = x;
    let aimY = y;
    for (let k = 0; k < CORRECTIONS; k++) {
      const [hitX, hitY] = this.toMap(...this.onSphere(aimX, aimY));
      aimX += x - hitX;
      aimY += y - hitY;
    }
    return this.onSphere(aimX, aimY);
  }

  /** @param {number} x @param {number} y @returns {Point} */
  onSphere(x, y) {
    const distance = Math.hypot(x, y);
    const shrink = distance ? Math.sin(distance / RADIUS) / distance : 0;
    const up = Math.cos(distance / RADIUS);
    const east = x * shrink;
    const outward = up * this.cos - y * shrink * this.sin;
    const poleward = up * this.sin + y * shrink * this.cos;
    return [
      this.lon + Math.atan2(east, outward) / DEGREE,
      Math.atan2(poleward, Math.hypot(east, outward)) / DEGREE,
    ];
  }
}

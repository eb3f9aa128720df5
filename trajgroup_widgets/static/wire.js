// Messages from Python, with their arrays made typed again. The other half is painters/wire.py.

const NAN_STEPS = -32768;
/** @type {Record<string, new (bytes: any) => Numbers>} */
const ARRAY_TYPES = { u1: Uint8Array, i2: Int16Array, i4: Int32Array, f4: Float32Array };

/**
 * `bytesOf` gives the bytes of an array's `data`. An array with a `unit` was sent as whole multiples of it.
 * @param {any} value @param {(data: any) => ArrayBufferLike} bytesOf @returns {any}
 */
export function revive(value, bytesOf) {
  if (value === null || typeof value !== "object") return value;
  if (Array.isArray(value)) return value.map((item) => revive(item, bytesOf));
  if (value.dtype in ARRAY_TYPES) {
    const array = new ARRAY_TYPES[value.dtype](bytesOf(value.data));
    if (!value.unit) return array;
    const floats = new Float32Array(array.length);
    for (let k = 0; k < array.length; k++) floats[k] = array[k] === NAN_STEPS ? NaN : array[k] * value.unit;
    return floats;
  }
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, revive(item, bytesOf)]));
}

// Where the main splits happened, as in painters/figures/sites.py.

import { strokeWith } from "./drawing.js";
import { FAR_GAPS, drawNames } from "./labels.js";

// In pixels.
const WIDTH = 1.6;
const HALO = 2.5;

/**
 * A cross at each site in view. Gives those sites, in pixels.
 * @param {Context} context @param {Sight} sight @param {MapStyle} style @param {Theme} theme
 */
export function drawCrosses(context, sight, { sites, cross }, theme) {
  const shown = sites
    .map(({ text, xy }) => ({ text, xy: sight.toPixel(...xy) }))
    .filter(({ xy: [x, y] }) => x >= 0 && y >= 0 && x <= sight.width && y <= sight.height);
  const addCrosses = () => {
    for (const [x, y] of shown.map(({ xy }) => xy)) {
      for (const slant of [cross, -cross]) {
        context.moveTo(x - cross, y - slant);
        context.lineTo(x + cross, y + slant);
      }
    }
  };
  strokeWith(context, theme.paper, 1, WIDTH + HALO, addCrosses);
  strokeWith(context, theme.ink, 1, WIDTH, addCrosses);
  return shown;
}

/** @param {Context} context @param {MapSite[]} sites in pixels @param {LabelRoom} room @param {Theme} theme */
export function nameSites(context, sites, room, theme) {
  const placed = sites.map(({ text, xy }) => room.putBeside([text], [xy], FAR_GAPS)).filter(Boolean);
  const labels = placed.map((label) => ({ ...label, colour: theme.ink }));
  drawNames(context, labels, theme);
}

// The play button and the time slider. A *share* is a place in the time window, from 0 to 1.
//
// The browser keeps the beat by its own clock. Where drawing is slow, frames are skipped and none pile up.

import { unpackParcels } from "./parcels.js";
import { element } from "./surface.js";

const SPEEDS = { "⅛×": 0.125, "¼×": 0.25, "½×": 0.5, "1×": 1, "2×": 2, "4×": 4 };
const WINDOW_MILLISECONDS = 25000; // to play the whole window at a speed of 1
const LONGEST_STEP_MILLISECONDS = 70; // A recording of few steps plays sooner, or it would stutter.
const SHORTEST_FRAME_MILLISECONDS = 30;
const LONGEST_FRAME_MILLISECONDS = 500; // A page that was hidden goes on from where it was.
const STEPS = 1000;

export class Player {
  share = 0;
  /** @type {number | null} the id of the next animation frame, while playing */
  frame = null;

  /**
   * @param {HTMLElement} root @param {(share: number) => void} moved
   * @param {{ steps?: number, skipGaps?: (skip: boolean) => void }} options how many steps the slider has, and
   *   what to call when the user turns the cutting of gaps on or off
   */
  constructor(root, moved, { steps = STEPS, skipGaps }) {
    this.moved = moved;
    this.milliseconds = Math.min(WINDOW_MILLISECONDS, steps * LONGEST_STEP_MILLISECONDS);
    root.classList.add("tg-player");
    root.dataset.lmSuppressShortcuts = "true"; // Or JupyterLab takes the arrow keys.
    this.button = element("button", "tg-play", root);
    this.button.onclick = () => (this.frame === null ? this.play() : this.pause());
    this.skip = element("button", "tg-skip", root);
    this.skip.ariaLabel = "Skip gaps";
    this.skip.title = "Cut out long stretches in which fewer than two are tracked";
    this.skip.hidden = true;
    this.skip.onclick = () => skipGaps(this.skip.ariaPressed !== "true");
    const track = element("div", "tg-track", root);
    this.cuts = element("div", "tg-cuts", track);
    this.slider = element("input", "", track);
    Object.assign(this.slider, { type: "range", max: steps, ariaLabel: "Time" });
    this.slider.oninput = () => this.move(this.slider.valueAsNumber / steps);
    this.speed = element("select", "", root);
    for (const [text, speed] of Object.entries(SPEEDS))
      this.speed.add(new Option(text, String(speed), false, speed === 1));
    this.speed.ariaLabel = "Speed";
    this.speed.title = `Speed. At 1× the time in view plays in ${Math.round(this.milliseconds / 1000)} seconds.`;
    this.pause();
  }

  /** @param {PlayerAxis} axis */
  showAxis({ cuts, skipping }) {
    this.skip.hidden = skipping === null;
    this.skip.ariaPressed = String(skipping);
    this.cuts.replaceChildren();
    for (const [from, to] of cuts) {
      const mark = element("i", "", this.cuts);
      mark.style.left = `${(100 * (from + to)) / 2}%`;
    }
  }

  /** @param {number} share */
  show(share) {
    this.share = share;
    this.slider.valueAsNumber = share * Number(this.slider.max);
  }

  /** @param {number} share */
  move(share) {
    this.show(share);
    this.moved(share);
  }

  play() {
    let before = performance.now();
    /** @param {number} now */
    const advance = (now) => {
      this.frame = requestAnimationFrame(advance);
      if (now - before < SHORTEST_FRAME_MILLISECONDS) return;
      const elapsed = Math.min(now - before, LONGEST_FRAME_MILLISECONDS);
      before = now;
      this.move((this.share + (Number(this.speed.value) * elapsed) / this.milliseconds) % 1);
    };
    this.frame = requestAnimationFrame(advance);
    this.label("Pause", "❚❚");
  }

  pause() {
    cancelAnimationFrame(this.frame);
    this.frame = null;
    this.label("Play", "▶\uFE0E");
  }

  /** @param {string} name @param {string} symbol */
  label(name, symbol) {
    Object.assign(this.button, { ariaLabel: name, title: name, textContent: symbol });
  }
}

/** @param {Host} host */
function render({ model, el }) {
  /** @param {number} share */
  function moved(share) {
    model.set("share", share); // While the kernel is busy, only the latest value waits to be sent.
    model.save_changes();
  }

  const player = new Player(el, moved, { skipGaps: (skip) => model.send({ skip }) });
  const showAxis = () => player.showAxis(model.get("axis"));
  const showShare = () => player.show(model.get("share"));
  model.on("change:axis", showAxis);
  model.on("change:share", showShare);
  showAxis();
  showShare();
  return () => player.pause();
}

export default { initialize: unpackParcels, render };

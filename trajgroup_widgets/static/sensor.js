// What stock sliders do not tell or have: whether one is being dragged, and names for screen readers.
// Also reports a dark host page.

import { goToNearest, onLead } from "./leads.js";

/** @param {Host} host */
function render({ model, el }) {
  const stop = new AbortController();
  const options = { signal: stop.signal, capture: true };

  /** @param {string} name @param {boolean} value */
  function tell(name, value) {
    if (model.get(name) === value) return;
    model.set(name, value);
    model.save_changes();
  }

  /** @param {Event} event */
  function noticeDrag(event) {
    const target = /** @type {Element} */ (event.target);
    if (el.closest(".tg-controls")?.contains(target) && target.closest(".noUi-target"))
      tell("dragging", true);
  }

  /** @param {Event} event */
  function nameSlider(event) {
    const target = /** @type {Element} */ (event.target);
    const names = model.get("names");
    const className = Object.keys(names).find((name) => target.closest?.(`.${name}`));
    if (className && target.matches("input, .noUi-handle")) target.ariaLabel = names[className];
  }

  document.addEventListener("pointerdown", noticeDrag, options);
  document.addEventListener("pointerup", () => tell("dragging", false), options);
  document.addEventListener("pointercancel", () => tell("dragging", false), options);
  document.addEventListener("focusin", nameSlider, options);
  onLead("control", goToNearest, stop.signal);

  const { dataset } = document.body;
  const system = matchMedia("(prefers-color-scheme: dark)");
  const tellTheme = () => tell("dark", dataset.voila ? system.matches : dataset.jpThemeLight === "false");
  const observer = new MutationObserver(tellTheme);
  observer.observe(document.body, { attributeFilter: ["data-jp-theme-light"] });
  system.addEventListener("change", tellTheme, options);
  tellTheme();
  return () => {
    stop.abort();
    observer.disconnect();
  };
}

export default { render };

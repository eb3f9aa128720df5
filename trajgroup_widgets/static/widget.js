// Hosts a painter in an anywidget: traits become its parts, and what it emits goes back to Python.

import { unpackParcels } from "./parcels.js";
import { revive } from "./wire.js";

const PARTS = ["setup", "base", "scene", "now", "parties", "marks", "tip"];

/** @param {DataView} data */
const bytesOf = (data) => data.buffer.slice(data.byteOffset, data.byteOffset + data.byteLength);

/** @param {new (root: HTMLElement, emit: Emit) => { set(name: any, value: any): void, destroy(): void }} Painter */
export function host(Painter) {
  /** @param {Host} host */
  function render({ model, el }) {
    const painter = new Painter(el, (name, value) => {
      if (name === "event") return model.send(value);
      model.set(name, value); // Unlike an event, a trait is skipped when a newer value overtakes it.
      model.save_changes();
    });
    for (const name of PARTS) {
      const update = () => model.get(name) && painter.set(name, revive(model.get(name), bytesOf));
      model.on(`change:${name}`, update);
      update();
    }
    return () => painter.destroy();
  }
  return { initialize: unpackParcels, render };
}

// Hands each update in a parcel to its widget, as if it had come alone. The other half is painters/parcels.py.

/**
 * An anywidget's `initialize`, which runs once however many views there are.
 * @param {{ model: Model }} host
 */
export function unpackParcels({ model }) {
  const manager = model.widget_manager;
  if (!manager?.get_model) return;
  model.on("msg:custom", (/** @type {Parcel} */ { letters = [] }, /** @type {DataView[]} */ allBuffers) => {
    let taken = 0;
    for (const { to, data, buffers: count } of letters) {
      const buffers = allBuffers?.slice(taken, (taken += count));
      manager.get_model(to).then(
        (widget) => widget._handle_comm_msg({ content: { data }, buffers }),
        () => {}, // The widget has been closed.
      );
    }
  });
  model.set("unpacks", true);
  model.save_changes();
}

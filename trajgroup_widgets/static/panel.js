// HTML that Python rendered, whose buttons and fields report back; and files, in both directions.
//
// data-action on a button, form or field sends { action, value, fields }, with all named fields of the panel.
// The pointer over data-aim sends that group, and -1 when it leaves.
// A click on data-seek sends how far across it was.

import { goTo, goToNearest, onLead } from "./leads.js";
import { unpackParcels } from "./parcels.js";

const CHUNK_BYTES = 4 << 20;
const STATEFUL = new Set(["INPUT", "SELECT", "TEXTAREA", "DETAILS", "DIALOG"]); // They can differ from their markup.
const DOWNLOAD_MILLISECONDS = 60000; // How long the browser has to start saving a file.

/** Only these are asked how far, because asking forces a layout. */
const everScrolled = new WeakSet();

/** @typedef {HTMLElement & { name?: string, value?: string }} Control */

/** @param {HTMLElement} el @param {string} selector @returns {Control[]} */
function all(el, selector) {
  return Array.from(el.querySelectorAll(selector), (node) => /** @type {Control} */ (node));
}

/** @param {HTMLElement} el */
function fieldsOf(el) {
  /** @type {Record<string, string | string[]>} */
  const fields = {};
  for (const field of all(el, "[name]")) {
    if (field instanceof HTMLInputElement && field.type === "checkbox" && !field.checked) continue;
    const several = field instanceof HTMLSelectElement && field.multiple;
    fields[field.name] = several ? Array.from(field.selectedOptions, (option) => option.value) : field.value;
  }
  return fields;
}

/**
 * What tells a control from the others, before and after the content is replaced.
 * @param {Control} node
 */
function keyOf(node) {
  return node.name || (node.dataset?.action && `${node.dataset.action} ${node.value}`);
}

/**
 * A dialog cannot open until its panel is on the page.
 * @param {HTMLElement} el
 */
function openDialog(el) {
  const dialog = el.querySelector("dialog");
  if (dialog?.isConnected && !dialog.open) dialog.showModal();
}

/**
 * Give a node the children of another. Those of the same kind stay, so the browser has less to lay out.
 * @param {Node} node @param {Node} wanted
 */
function renew(node, wanted) {
  const children = [...node.childNodes];
  const successors = [...wanted.childNodes];
  successors.forEach((successor, k) => {
    const child = children[k];
    if (!child) node.appendChild(successor);
    else if (child.nodeName !== successor.nodeName || STATEFUL.has(child.nodeName))
      child.replaceWith(successor);
    else if (child instanceof Element) renewElement(child, /** @type {Element} */ (successor));
    else if (child.nodeValue !== successor.nodeValue) child.nodeValue = successor.nodeValue;
  });
  for (const child of children.slice(successors.length)) child.remove();
}

/** @param {Element} node @param {Element} wanted */
function renewElement(node, wanted) {
  for (const name of node.getAttributeNames()) if (!wanted.hasAttribute(name)) node.removeAttribute(name);
  for (const name of wanted.getAttributeNames()) {
    const value = wanted.getAttribute(name);
    if (node.getAttribute(name) !== value) node.setAttribute(name, value);
  }
  renew(node, wanted);
}

/**
 * Replace the content, but keep the focus, the scrolling and what was typed and not yet sent.
 * @param {HTMLElement} el @param {string} html
 */
function show(el, html) {
  const active = /** @type {Control} */ (document.activeElement);
  const focused = el.contains(active) && keyOf(active);
  const inputs = () => [...el.querySelectorAll("input")].filter((field) => field.name);
  const typed = new Map(inputs().map((field) => [field.name, field]));
  const boxes = all(el, "[data-scroll]").filter((box) => everScrolled.has(box));
  const scrolled = new Map(boxes.map((box) => [box.dataset.scroll, box.scrollTop]));
  const opened = all(el, "details[open]").map((box) => box.className);
  const wanted = document.createElement("template");
  wanted.innerHTML = html;
  renew(el, wanted.content);
  for (const box of el.querySelectorAll("details")) box.open ||= opened.includes(box.className);
  for (const field of inputs()) {
    const old = typed.get(field.name);
    if (old?.defaultValue === field.defaultValue) field.value = old.value;
  }
  // Setting it forces a layout. A box that now shows another subject goes back to its top.
  if ([...scrolled.values()].some(Boolean))
    for (const box of all(el, "[data-scroll]")) box.scrollTop = scrolled.get(box.dataset.scroll) ?? 0;
  openDialog(el);
  if (!focused) return;
  const successor = all(el, "[name], [data-action]").find((node) => keyOf(node) === focused);
  if (successor) successor.focus({ preventScroll: true });
  else active.blur(); // It may have become another control.
  // A dialog's content grows above its fields while the files are read.
  if (successor?.closest("dialog .tg-more")) successor.scrollIntoView({ block: "nearest" });
}

/** @param {string} name @param {BlobPart[]} bytes */
function save(name, bytes) {
  const link = document.createElement("a");
  link.download = name;
  link.href = URL.createObjectURL(new Blob(bytes));
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), DOWNLOAD_MILLISECONDS);
}

/** @param {Host} host */
function render({ model, el }) {
  /** @type {File[]} */
  let files = [];
  el.addEventListener("scroll", (event) => everScrolled.add(event.target), true);

  /** @param {Control} node */
  function act(node) {
    model.send({ action: node.dataset.action, value: node.value ?? "", fields: fieldsOf(el) });
  }

  /**
   * Python checks the sizes, and then asks for one chunk at a time.
   * @param {FileList} chosen
   */
  function offer(chosen) {
    files = [...chosen];
    if (files.length) model.send({ action: "offer", value: files.map(({ name, size }) => ({ name, size })) });
  }

  /** @param {{ file: number, start: number }} wanted */
  async function sendChunk({ file, start }) {
    try {
      const bytes = await files[file].slice(start, start + CHUNK_BYTES).arrayBuffer();
      model.send({ action: "chunk", value: { file, start } }, undefined, [bytes]);
    } catch {
      if (files[file]) model.send({ action: "unreadable", value: files[file].name });
    }
  }

  /** @param {DragEvent} event */
  function takeDrop(event) {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    if (event.type === "drop") offer(event.dataTransfer.files);
  }

  /** @param {Event} event */
  function noticeCancel({ target }) {
    if (target instanceof HTMLDialogElement) model.send({ action: "close" });
  }

  let aimed = -1;
  /** @param {Element} node */
  function aim(node) {
    const group = Number(node.closest("[data-aim]")?.getAttribute("data-aim") ?? -1);
    if (group !== aimed) model.send({ action: "aim", value: group });
    aimed = group;
  }

  el.classList.add("tg-panel");
  el.dataset.lmSuppressShortcuts = "true";
  el.addEventListener("click", ({ target, clientX }) => {
    const button = /** @type {Element} */ (target).closest("button[data-action]");
    if (button) act(/** @type {Control} */ (button));
    const box = /** @type {Element} */ (target).closest("[data-seek]")?.getBoundingClientRect();
    if (box) model.send({ action: "seek", value: (clientX - box.left) / box.width });
  });
  el.addEventListener("pointerover", ({ target }) => aim(/** @type {Element} */ (target)));
  el.addEventListener("pointerleave", () => aim(el));
  el.addEventListener("change", ({ target }) => {
    const field = /** @type {HTMLInputElement} */ (target);
    if (field.type === "file") offer(field.files);
    else if (field.dataset.action) act(field);
  });
  el.addEventListener("submit", (event) => {
    event.preventDefault();
    act(/** @type {Control} */ (event.target));
  });
  el.addEventListener("cancel", noticeCancel, true);
  const stop = new AbortController();
  if (model.get("takes_drops")) {
    document.addEventListener("dragover", takeDrop, { signal: stop.signal });
    document.addEventListener("drop", takeDrop, { signal: stop.signal });
    onLead("field", (name) => model.send({ action: "field", value: name }), stop.signal);
  }
  onLead("control", goToNearest, stop.signal);

  let wantedField = ""; // It may come into the page only later.
  function focusWanted() {
    if (wantedField && goTo(el, wantedField)) wantedField = "";
  }

  function placeCursor() {
    for (const line of all(el, ".tg-now")) line.style.translate = `${100 * model.get("cursor")}%`;
  }

  model.on("msg:custom", (message, buffers) => {
    if (message.letters) return;
    if (message.save) return save(message.save, buffers);
    if (!message.focus) return sendChunk(message);
    wantedField = message.focus;
    focusWanted();
  });
  model.on("change:cursor", placeCursor);
  model.on("change:html", () => {
    show(el, model.get("html"));
    placeCursor();
    focusWanted();
  });
  show(el, model.get("html"));
  placeCursor();
  const arrival = new ResizeObserver(() => openDialog(el));
  arrival.observe(el);
  model.send({ action: "hello" });
  return () => {
    stop.abort();
    arrival.disconnect();
  };
}

export default { initialize: unpackParcels, render };

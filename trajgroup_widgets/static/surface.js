// What all painted views share: a heading with controls, a canvas, a tooltip and pointer gestures.
// A view knows nothing of its host. It is given `parts` and it calls `emit`.

const DRAG_THRESHOLD = 3; // pixels. A shorter move is still a click.
const PIXELS_PER_WHEEL_LINE = 30;
const WHEEL_PIXELS_PER_ZOOM = 400; // for a factor of e
const WHEEL_REST_MILLISECONDS = 200;
const KEY_ZOOM = 1.5;

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {string} [className] @param {Element} [parent] @param {string} [text]
 */
export function element(tag, className, parent, text) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  if (text !== undefined) node.textContent = text;
  parent?.append(node);
  return node;
}

/**
 * The same for targets that have the same tooltip. Without a group, the time tells which one it is.
 * @param {Target} target
 */
function identityOf({ group, entity, at }) {
  return `${group} ${entity} ${group === undefined && at}`;
}

/** @template {Parts} P */
export class Surface {
  parts = /** @type {P} */ ({});
  width = 0;
  height = 0;
  /** @type {number[] | null} where the pointer is, while it is on something */
  pointer = null;
  /** @type {string | null} what it is on */
  hovered = null;
  stop = new AbortController();

  /** @param {HTMLElement} root @param {Emit} emit */
  constructor(root, emit) {
    this.root = root;
    this.emit = emit;
    root.classList.add("tg-surface");
    this.head = element("div", "tg-head", root);
    this.title = element("span", "tg-title", this.head);
    this.note = element("span", "tg-note", this.head);
    this.tools = element("span", "tg-tools", this.head);
    this.plot = element("div", "tg-plot", root);
    this.canvas = element("canvas", "", this.plot);
    this.message = element("div", "tg-message", this.plot);
    this.tip = element("div", "tg-tip", this.plot);
    this.tip.hidden = true;
    this.observer = new ResizeObserver(() => this.resize());
    this.observer.observe(this.plot);
  }

  /**
   * @template {keyof P & string} Name
   * @param {Name} name @param {P[Name]} value
   */
  set(name, value) {
    this.parts[name] = value;
    if (name === "tip") return this.showTip();
    if (name === "setup") this.setUp(this.parts.setup);
    this.changed(name);
    this.invalidate();
  }

  destroy() {
    this.observer.disconnect();
    this.stop.abort();
    cancelAnimationFrame(this.frame);
  }

  // For each kind of view to fill in.
  /** @param {string} _name */
  changed(_name) {}
  /** @param {Context} _context */
  draw(_context) {}
  /** @param {number} _x @param {number} _y @returns {Target | null} */
  pick(_x, _y) {
    return null;
  }
  /** @param {number} _dx @param {number} _dy */
  drag(_dx, _dy) {}
  release() {}
  /** @param {number} _factor @param {number} _x @param {number} _y */
  zoom(_factor, _x, _y) {}
  /** @param {string} _key @param {boolean} _shift */
  key(_key, _shift) {
    return false;
  }
  /** @param {Target|null} _target */
  doubleClick(_target) {}
  /** @param {string} name @param {any} value */
  tool(name, value) {
    this.emit("event", { type: "tool", name, value });
  }

  get theme() {
    return this.parts.setup.theme;
  }

  invalidate() {
    this.frame ??= requestAnimationFrame(() => this.paint());
  }

  paint() {
    this.frame = null;
    if (!this.width || !this.height || !this.parts.setup) return;
    this.draw(this.clear(this.canvas));
    this.root.dispatchEvent(new CustomEvent("tg-painted", { bubbles: true }));
  }

  /**
   * A blank canvas of this view's size, to be drawn on in CSS pixels.
   * @param {HTMLCanvasElement} canvas
   */
  clear(canvas) {
    const ratio = window.devicePixelRatio;
    const context = canvas.getContext("2d");
    const width = Math.round(this.width * ratio);
    const height = Math.round(this.height * ratio);
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    context.setTransform(ratio, 0, 0, ratio, 0, 0);
    context.clearRect(0, 0, this.width, this.height);
    return context;
  }

  /** @param {{ note?: string, message?: string }} words */
  say({ note = "", message = "" }) {
    if (this.note.textContent !== note) this.note.textContent = this.note.title = note;
    if (this.message.textContent !== message) this.message.textContent = message;
  }

  resize() {
    const { clientWidth: width, clientHeight: height } = this.plot;
    if (!width || !height) return;
    Object.assign(this, { width, height });
    if (!this.host) this.listen();
    this.changed("size");
    this.emit("size", [width, height]);
    this.paint();
  }

  /** @param {Setup} setup */
  setUp({ title, help, tools }) {
    this.title.textContent = title;
    this.title.title = help;
    if (help) Object.assign(this.plot, { tabIndex: 0, role: "application", ariaLabel: `${title}. ${help}` });
    const focused = [...this.tools.children].indexOf(document.activeElement);
    this.tools.replaceChildren();
    for (const tool of tools) this.addTool(tool);
    if (help) this.addTool({ name: "enlarge", text: "⤢", label: "Enlarge this view, or put it back" });
    /** @type {HTMLElement} */ (this.tools.children[focused])?.focus();
  }

  /** @param {Tool} tool */
  addTool({ name, label, text, choices, value }) {
    const node = choices ? element("select", "", this.tools) : element("button", "", this.tools, text);
    node.title = label;
    node.ariaLabel = label;
    if (choices) {
      for (const choice of choices) element("option", "", node, choice);
      node.value = value;
      node.onchange = () => this.tool(name, node.value);
    } else {
      if (typeof value === "boolean") node.ariaPressed = String(value);
      node.onclick = () =>
        name === "enlarge" ? this.host.classList.toggle("tg-large") : this.tool(name, value);
    }
  }

  /** Events are taken from the whole view, because a chart may lie under this surface. */
  listen() {
    this.host = /** @type {HTMLElement} */ (this.root.closest(".tg-view"));
    if (!this.host) return;
    /**
     * @template {keyof HTMLElementEventMap} Type
     * @param {Type} type @param {(event: HTMLElementEventMap[Type], x: number, y: number) => void} handle
     */
    const on = (type, handle) =>
      this.host.addEventListener(
        type,
        (event) => {
          if (this.head.contains(/** @type {Node} */ (event.target)) || !this.parts.setup) return;
          handle(event, ...this.locate(/** @type {MouseEvent} */ (event)));
        },
        { signal: this.stop.signal, passive: false },
      );

    on("pointerdown", (event, x, y) => {
      if (event.button) return;
      this.press = { x, y, moved: false };
      this.host.setPointerCapture(event.pointerId);
      event.preventDefault();
      this.plot.focus(/** @type {FocusOptions} */ ({ preventScroll: true, focusVisible: false }));
    });
    on("pointermove", (_event, x, y) => this.move(x, y));
    for (const type of /** @type {const} */ (["pointerup", "pointercancel"])) {
      on(type, (event, x, y) => {
        if (this.press?.moved) this.release();
        else if (this.press && type === "pointerup")
          this.emit("event", { type: "click", entityOnly: event.shiftKey, ...this.pick(x, y) });
        this.press = null;
      });
    }
    on("pointerleave", () => this.hover(null));
    on("dblclick", (_event, x, y) => this.doubleClick(this.pick(x, y)));
    on("wheel", (event, x, y) => {
      // In a page that scrolls, the wheel is only ours once the view has been clicked.
      if (this.parts.setup.fixed) return;
      if (!event.ctrlKey && document.activeElement !== this.plot && !this.host.closest(".tg-dashboard"))
        return;
      event.preventDefault();
      const pixels = (event.deltaY || event.deltaX) * (event.deltaMode ? PIXELS_PER_WHEEL_LINE : 1);
      if (event.shiftKey) this.drag(0, -pixels / 2);
      else this.zoom(Math.exp(-pixels / WHEEL_PIXELS_PER_ZOOM), x, y);
      clearTimeout(this.resting);
      this.resting = setTimeout(() => this.release(), WHEEL_REST_MILLISECONDS);
    });
    on("keydown", (event) => {
      if (event.ctrlKey || event.metaKey || event.altKey || !this.pressKey(event)) return;
      event.preventDefault();
      event.stopPropagation();
    });
    this.plot.dataset.lmSuppressShortcuts = "true"; // Or JupyterLab takes the arrow keys.
  }

  /** @param {KeyboardEvent} event */
  pressKey({ key, shiftKey }) {
    const factor = { "+": KEY_ZOOM, "=": KEY_ZOOM, "-": 1 / KEY_ZOOM }[key];
    if (factor) this.zoom(factor, this.width / 2, this.height / 2);
    else if (key === "0") this.doubleClick(null);
    else if (key === "Escape") this.emit("event", { type: "click" });
    else if (!this.key(key, shiftKey)) return false;
    this.release();
    return true;
  }

  /** @param {MouseEvent} event @returns {[number, number]} */
  locate(event) {
    const box = this.plot.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  }

  /** @param {number} x @param {number} y */
  move(x, y) {
    const press = this.press;
    if (press && (press.moved || Math.hypot(x - press.x, y - press.y) > DRAG_THRESHOLD)) {
      this.hover(null);
      this.drag(x - press.x, y - press.y);
      Object.assign(press, { x, y, moved: true });
    } else if (!press) {
      this.hover([x, y]);
    }
  }

  /** @param {number[]|null} pointer */
  hover(pointer) {
    const target = pointer && this.pick(pointer[0], pointer[1]);
    const hit = target && (target.group >= 0 || target.entity >= 0) ? target : null;
    const identity = hit && identityOf(hit);
    this.pointer = hit && pointer;
    this.host.style.cursor = hit ? "pointer" : "";
    if (identity !== this.hovered) this.emit("pointer", hit ?? {});
    this.hovered = identity;
    this.showTip();
  }

  /** Until the host has answered, the tip is still about something else. */
  showTip() {
    const { target = {}, lines = [] } = this.parts.tip ?? {};
    this.tip.hidden = !this.pointer || !lines.length || identityOf(target) !== this.hovered;
    if (this.tip.hidden) return;
    this.tip.replaceChildren(...lines.map((line) => element("div", "", null, line)));
    const [x, y] = this.pointer;
    const { offsetWidth: width, offsetHeight: height } = this.tip;
    this.tip.style.left = `${Math.max(0, x + 14 + width > this.width ? x - 10 - width : x + 14)}px`;
    this.tip.style.top = `${Math.max(0, Math.min(y + 14, this.height - height))}px`;
  }
}

/** @type {Record<string, number[]>} */
export const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

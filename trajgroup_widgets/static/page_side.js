// The side panel of the standalone page: the summary or the selection, and the help.

import { element } from "./surface.js";

export class PageSide {
  /**
   * @param {HTMLElement} root @param {RecordedCommon} common
   * @param {(group: number, entity?: number, time?: number) => void} choose called to select something
   */
  constructor(root, common, choose) {
    this.names = common.map.base.names;
    this.colours = common.colours;
    this.choose = choose;
    this.tabs = [...root.querySelectorAll("nav button")];
    this.bodies = [...root.querySelectorAll("section")];
    this.summary = root.querySelector(".tg-summary");
    this.selection = root.querySelector(".tg-selection");
    this.tabs.forEach((tab, number) => tab.addEventListener("click", () => this.open(number)));
  }

  /** @param {number} wanted */
  open(wanted) {
    this.tabs.forEach((tab, number) => {
      tab.ariaCurrent = String(number === wanted);
      this.bodies[number].hidden = number !== wanted;
    });
  }

  /** @param {RecordedSentence[]} sentences */
  showSummary(sentences) {
    this.summary.replaceChildren();
    sentences.forEach(({ topic, pieces, group, entity, time, number }, k) => {
      if (topic !== sentences[k - 1]?.topic) element("h4", "", this.summary, topic);
      const button = element("button", "", this.summary);
      if (number) button.dataset.number = String(number);
      button.append(...pieces.map(([text, named]) => (named < 0 ? text : this.name(named))));
      button.onclick = () => this.choose(group, entity, time ?? undefined);
    });
  }

  /**
   * The selection comes on top, and the summary stays under it.
   * @param {PageFocus | null} focus
   */
  showSelection(focus) {
    this.selection.replaceChildren();
    if (!focus) return;
    const isGroup = focus.index !== undefined;
    const [headline, ...lines] = isGroup ? focus.lines.slice(0, -1) : focus.lines;
    element("h3", "", this.selection, headline);
    for (const line of lines) element("p", "", this.selection, line);
    const members = element("div", "tg-members", this.selection);
    for (const entity of isGroup ? focus.members : []) {
      const button = element("button", "", members);
      button.append(this.name(entity));
      button.onclick = () => this.choose(-1, entity);
    }
    element("button", "", this.selection, "Clear").onclick = () => this.choose(-1);
    this.open(0);
    this.bodies[0].scrollTop = 0;
  }

  /** @param {number} entity */
  name(entity) {
    const name = element("span", "tg-who");
    if (this.colours[entity]) element("i", "", name).style.background = this.colours[entity];
    name.append(this.names[entity]);
    return name;
  }
}

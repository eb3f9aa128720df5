// The map of the standalone page, which cuts its messages out of what standalone/map_recording.py recorded.

import { MapPainter } from "./map.js";

const WHOLE_AREA = "whole area";
const MOST_ROUTES = 12;
const ROUTE_MARGIN = 0.03; // of its box

export class RecordedMap extends MapPainter {
  /** @type {PageFocus | null} */
  selected = null;

  /** @param {HTMLElement} root @param {Emit} emit @param {RecordedCommon} common */
  constructor(root, emit, common) {
    super(root, emit);
    this.recorded = common.map;
    this.when = common.when;
    this.entities = common.map.base.names.length;
    this.follow = common.map.follow;
    const { tools } = common.setups.map;
    const choices = Object.keys(common.map.boxes);
    const follow = { name: "follow", label: "What the map follows", choices, value: this.follow };
    this.set("setup", { ...common.setups.map, tools: [follow, ...tools] });
    this.set("base", common.map.base);
  }

  /** @param {string} name @param {any} value */
  tool(name, value) {
    if (name !== "follow") return super.tool(name, value);
    this.follow = value;
    this.showFrame(this.frameShown);
  }

  /** @param {RecordedStructure} structure @param {RecordedSetting["map"]} setting */
  showSetting(structure, setting) {
    this.structure = structure;
    this.setting = setting;
    this.set("scene", setting.style);
  }

  /** @param {number} frame @param {number} entity */
  at(frame, entity) {
    const k = 2 * (frame * this.entities + entity);
    return [this.recorded.xy[k], this.recorded.xy[k + 1]];
  }

  /** @param {number} frame */
  showFrame(frame) {
    const { recorded, structure, setting, entities } = this;
    this.frameShown = frame;
    const [left, bottom, right, top] = this.box(frame);
    const middle = [(left + right) / 2, (bottom + top) / 2];
    /** @param {number} k a frame @param {number} entity */
    const fromMiddle = (k, entity) => this.at(k, entity).map((value, axis) => value - middle[axis]);
    const present = [...Array(entities).keys()].filter((entity) => !Number.isNaN(this.at(frame, entity)[0]));
    const indexOf = new Map(present.map((entity, k) => [entity, k]));
    const tails = [];
    for (let k = Math.max(frame - recorded.tail, 0); k < frame; k++) {
      for (const entity of present) tails.push(...fromMiddle(k, entity));
    }
    /** @param {Numbers} values for each frame and entity */
    const ofPresent = (values) => present.map((entity) => values[frame * entities + entity]);
    const [from, to] = structure.first.subarray(frame, frame + 2);
    this.set("parties", {
      shade: ofPresent(setting.shade),
      partyShade: ofPresent(setting.partyShade),
      group: ofPresent(setting.group),
    });
    this.set("now", {
      entity: present,
      xy: present.flatMap((entity) => fromMiddle(frame, entity)),
      tails,
      links: structure.links.subarray(2 * from, 2 * to).map((entity) => indexOf.get(entity)),
      bridged: structure.bridged.subarray(from, to),
      middle: middle.map((value, axis) => value + recorded.origin[axis]),
      extent: [right - left, top - bottom],
      when: this.when[frame],
      note: structure.notes[frame],
      message: structure.messages[frame],
      subject: this.follow,
    });
  }

  /**
   * The area to show, which holds the selection's route.
   * @param {number} frame
   */
  box(frame) {
    const box = this.recorded.boxes[this.follow].subarray(4 * frame, 4 * frame + 4);
    const route = this.follow === WHOLE_AREA ? null : this.routeBox;
    return Array.from(box, (side, k) => (route ? (k < 2 ? Math.min : Math.max)(side, route[k]) : side));
  }

  /**
   * @param {PageFocus | null} selected @param {PageFocus | null} pointed
   * @param {(frame: number) => number} timeOf
   */
  showMarks(selected, pointed, timeOf) {
    if (selected !== this.selected) {
      this.selected = selected;
      this.route = selected && this.routeOf(selected, timeOf);
      this.routeBox = this.route?.points.length ? boxAround(this.route.points) : null;
      this.showFrame(this.frameShown);
    }
    this.set("marks", {
      selected: selected && { members: selected.members, route: this.route },
      pointed: pointed && { members: pointed.members },
    });
  }

  /**
   * An entity's route is its track in the context, which is finer than the frames that a group's is made of.
   * @param {PageFocus} focus @param {(frame: number) => number} timeOf @returns {MapRoutes}
   */
  routeOf({ id, members, from, to }, timeOf) {
    const { base, origin, routeColours } = this.recorded;
    const { context } = base;
    /** @type {number[]} */
    const points = [];
    const first = [0];
    /** @type {number[]} */
    const entity = [];
    /** @param {number} owner */
    const endLine = (owner) => {
      if (points.length / 2 === first.at(-1)) return;
      first.push(points.length / 2);
      entity.push(owner);
    };
    for (let line = 0; id === undefined && line < context.entity.length; line++) {
      if (context.entity[line] !== members[0]) continue;
      for (let k = 2 * context.first[line]; k < 2 * context.first[line + 1]; k++)
        points.push(context.points[k] + context.origin[k % 2] - origin[k % 2]);
      endLine(members[0]);
    }
    const stride = Math.ceil(members.length / MOST_ROUTES);
    for (const member of entity.length ? [] : members.filter((_, k) => k % stride === 0)) {
      for (const frame of this.when.keys()) {
        const point = this.at(frame, member);
        if (from <= timeOf(frame) && timeOf(frame) <= to && !Number.isNaN(point[0])) points.push(...point);
        else endLine(member);
      }
      endLine(member);
    }
    const colours = entity.map((owner) => routeColours[owner]);
    return { origin, points, first, entity, colours };
  }
}

/** @param {Numbers} points x and y in turn */
function boxAround(points) {
  const [xs, ys] = [0, 1].map((axis) => Array.from(points).filter((_, k) => k % 2 === axis));
  const box = [Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys)];
  const margin = ROUTE_MARGIN * Math.max(box[2] - box[0], box[3] - box[1]);
  return box.map((side, k) => (k < 2 ? side - margin : side + margin));
}

// The messages between Python and the scripts, for the type checker. painters/wire.py writes most of them.

type Numbers = ArrayLike<number> & Iterable<number>;
type Anchor = "start" | "middle" | "end";
type Context = CanvasRenderingContext2D;

/** The part of anywidget's model that the scripts use. */
interface Model {
  get(name: string): any;
  set(name: string, value: unknown): void;
  save_changes(): void;
  send(message: unknown, callbacks?: undefined, buffers?: ArrayBuffer[]): void;
  on(event: string, listener: (...args: any[]) => void): void;
  /** Missing in hosts that are not built on ipywidgets. */
  widget_manager?: { get_model(id: string): Promise<{ _handle_comm_msg(message: unknown): void }> };
}
/** Messages for other widgets, each with the number of the parcel's buffers that are its own. */
interface Parcel {
  letters?: { to: string; data: unknown; buffers: number }[];
}
interface Host {
  model: Model;
  el: HTMLElement;
}

// What all views share.

interface Theme {
  paper: string;
  ink: string;
  muted: string;
  faint: string;
  grid: string;
  accent: string;
}
interface Tool {
  name: string;
  label: string;
  text?: string;
  choices?: string[];
  value?: any;
}
interface Setup {
  title: string;
  help: string;
  theme: Theme;
  tools: Tool[];
  camera: CubeCamera;
  /** Whether the cube's y points down, as the map's does. */
  yDown?: boolean;
  /** Whether the wheel is left to the page. */
  fixed?: boolean;
}
interface Marks<Shape> {
  selected: Shape | null;
  pointed: Shape | null;
}
interface Parts<Shape = unknown> {
  setup?: Setup;
  marks?: Marks<Shape>;
  tip?: { target: Target; lines: string[] };
}
/** What is under the pointer. `at` is a share of the time window. */
interface Target {
  group?: number;
  entity?: number;
  at?: number;
  axis?: boolean;
}
interface ViewEvent extends Target {
  type?: "click" | "open" | "nudge" | "next" | "tool";
  entityOnly?: boolean;
  by?: number;
}
type Emit = (name: "event" | "size" | "pointer" | "gesture" | "camera", value: any) => void;

// The player.

interface PlayerAxis {
  /** Where each cut begins and ends, as shares of the window. */
  cuts: number[][];
  /** Whether gaps are cut out, or null if there is nothing to choose. */
  skipping: boolean | null;
}

// The charts over time.

interface ChartFrame {
  width: number;
  height: number;
  left: number;
  top: number;
  right: number;
  bottom: number;
  /** Like all times here, positions along the axis from which gaps are cut. */
  window: number[];
}
interface ChartLayer {
  kind: "fill" | "line" | "dots";
  points: Numbers;
  colour: string;
  opacity: number;
  width: number;
}
interface ChartScene {
  frame: ChartFrame;
  boxes: Numbers;
  groups: Numbers;
  /** Lines with a NaN after each, and each line's entity and group (or -1). An outline keeps the margin. */
  strands: { points: Numbers; entity: Numbers; group: Numbers; margin: number };
  labels: { x: number; y: number; text: string; colour: string; anchor: Anchor }[];
  note: string;
  message: string;
  /** Whether it shows only the selection, so that there is nothing to veil. */
  opened: boolean;
  /** Only the accents, where bqplot paints the rest underneath. */
  layers: ChartLayer[];
  /** Missing where the chart cannot be panned. */
  limits?: number[];
  scroll?: number;
  overflow?: number;
}
interface ChartParts extends Parts<Numbers> {
  scene?: ChartScene;
  now?: { time: number };
}
interface Wish {
  window: number[];
  scroll: number;
}

// The map. scene/map/shapes.py explains the layers.

type Point = [number, number];
type Sight = import("./sight.js").Sight;
type LabelRoom = import("./labels.js").Room;
type Projection = import("./earth.js").Earth;

interface MapLayer {
  kind: "discs" | "dots" | "rings" | "tails" | "links" | "bridges";
  colours: string[];
  opacity: number;
  radius: number;
  least: number;
  most: number;
  extra: number;
  hidden_below: number;
}
/** Line k has the points from `first[k]` to `first[k + 1]`, counted from `origin`. */
interface MapRoutes {
  origin: Numbers;
  points: Numbers;
  first: Numbers;
  entity: Numbers;
  colours?: string[];
  /** Whether a ring and a square mark them. By default they do. */
  hasEnds?: boolean;
}
interface MapTiles {
  url: string;
  attribution: string;
  max_zoom: number;
}
interface MapBase {
  context: MapRoutes;
  /** The context's opacity at one pixel to a unit of the map, and its limits. */
  ink: number;
  opacities: [number, number];
  names: string[];
  unit: string;
  titles: string[];
  earth: number[] | null;
  yDown: boolean;
  padding: number;
  image?: { box: number[]; file: Uint8Array<ArrayBuffer> };
  outline?: { origin: Numbers; points: Numbers };
  tiles?: MapTiles;
}
interface MapStyle {
  layers: { everyone: MapLayer[]; selected: MapLayer[]; pointed: MapLayer[] };
  contextColours: string[];
  nameColours: string[];
  eps: number;
  dash: number;
  veil: number;
  seeThrough: number;
  wash: number;
  few: number;
  sites: MapSite[];
  cross: number;
}
interface MapSite {
  text: string;
  xy: Point;
}
interface MapMoment {
  entity: Numbers;
  /** From `middle`, like the tails. */
  xy: Numbers;
  tails: Numbers;
  links: Numbers;
  bridged: Numbers;
  middle: Numbers;
  extent: Numbers;
  when: string;
  note: string;
  message: string;
  subject?: string;
}
/** An entry for each entity of the moment. */
interface MapParties {
  shade: Numbers;
  partyShade: Numbers;
  group: Numbers;
}
interface MapArrow {
  start: [number, number];
  end: [number, number];
  width: number;
  text: string;
  text_at: [number, number];
  is_text_above: boolean;
}
interface MapMark {
  members: Numbers;
  arrows?: MapArrow[];
  route?: MapRoutes;
}
interface MapParts extends Parts<MapMark> {
  base?: MapBase;
  scene?: MapStyle;
  now?: MapMoment;
  parties?: MapParties;
}

// The cube, from -1 to 1.

interface CubeCamera {
  turn: number;
  tilt: number;
}
interface CubeAxis {
  title: string;
  half: number;
  at: number[];
  text: string[];
}
interface CubeLines {
  points: Numbers;
  first: Numbers;
  entity?: Numbers;
  colour?: string | null;
}
interface CubeBase extends CubeLines {
  entity: Int32Array;
  axes: CubeAxis[];
  /** The heights at which time is cut out. */
  cuts: number[];
  /** Of each entity that has a line, if there are few. */
  names: Record<number, string>;
  note: string;
}
interface CubeScene {
  shade: Numbers;
  /** Each entity's shade while it is in no group, if there are few. */
  own: Numbers | null;
  colours: string[];
  radius: number;
}
interface CubeParts extends Parts<CubeLines> {
  base?: CubeBase;
  scene?: CubeScene;
  now?: { height: number };
}

// The standalone page. standalone/recording.py writes these.

interface RecordedCommon {
  setups: Record<string, Setup>;
  sliders: { name: string; label: string; texts: string[]; value: number }[];
  cube: CubeBase;
  window: number[];
  frame: number;
  when: string[];
  map: {
    base: MapBase;
    origin: number[];
    xy: Float32Array;
    /** For each way to follow, the area of each frame. */
    boxes: Record<string, Float32Array>;
    follow: string;
    tail: number;
    routeColours: string[];
  };
  entities: string[][];
  /** Each entity's own, or "". */
  colours: string[];
  cuts: PlayerAxis["cuts"];
}
interface RecordedStructure {
  links: Int32Array;
  bridged: Uint8Array;
  first: Int32Array;
  notes: string[];
  messages: string[];
}
interface ChartRecording {
  scene: ChartScene;
  /** Of each group, unless the chart has strands. */
  outlines?: Float32Array;
  first?: Int32Array;
}
interface RecordedSentence {
  topic: string;
  pieces: [text: string, entity: number][];
  group: number;
  entity: number;
  time: number | null;
  number: number;
}
interface RecordedSetting {
  summary: RecordedSentence[];
  headline: string;
  legend: [colours: string[], text: string][];
  map: { style: MapStyle; shade: Uint8Array; partyShade: Uint8Array; group: Int32Array };
  cube: CubeScene & { groupColours: (string | null)[] };
  groups: [id: number, start: number, end: number, members: number[], lines: string[]][];
  reeb: ChartRecording;
  timeline: ChartRecording;
  /** For each group that opens the ribbons, the place of its strands among those of the structure. */
  opened: Record<number, number>;
}
/** A group, with its `id` and its `index` in the setting, or else an `entity`. */
interface PageFocus {
  id?: number;
  index?: number;
  entity?: number;
  members: number[];
  from: number;
  to: number;
  lines: string[];
  tip: string[];
}

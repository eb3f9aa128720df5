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
  /** Whether the wheel is left to the page. */
  fixed?: boolean;
}
interface Marks<Shape> {
  selected: Shape | null;
  pointed: Shape | null;
  tip?: string[];
}
interface Parts<Shape = unknown> {
  setup?: Setup;
  marks?: Marks<Shape>;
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
  /** Lines with a NaN after each, and each line's entity and group (or -1). */
  strands: { points: Numbers; entity: Numbers; group: Numbers };
  labels: { x: number; y: number; text: string; colour: string; anchor: Anchor }[];
  note: string;
  message: string;
  /** Whether it shows only the selection, so that there is nothing to veil. */
  opened: boolean;
  /** Missing where bqplot paints them underneath. */
  layers?: ChartLayer[];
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

interface MapLayer {
  kind: "discs" | "dots" | "rings" | "tails" | "links" | "bridges" | "veil";
  shade: number;
  colour: string;
  opacity: number;
  radius: number;
  least: number;
  most: number;
  extra: number;
  hidden_below: number;
}
interface MapLayers {
  everyone: MapLayer[];
  selected: MapLayer[];
  pointed: MapLayer[];
}
interface MapStyle {
  /** MapLayers, as JSON. */
  layers: string;
  eps: number;
  unit: string;
  dash: number;
  scaleBar: number;
}
interface MapMoment extends MapStyle {
  entity: Numbers;
  xy: Numbers;
  tails: Numbers;
  shade: Numbers;
  group: Numbers;
  links: Numbers;
  linkShade: Numbers;
  bridged: Numbers;
  extent: Numbers;
  when: string;
  note: string;
  message: string;
  subject?: string;
}
interface MapMark {
  members: Numbers;
  names: string[];
}
interface MapParts extends Parts<MapMark> {
  now?: MapMoment;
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
  colour?: string | null;
}
interface CubeBase extends CubeLines {
  entity: Int32Array;
  axes: CubeAxis[];
  note: string;
}
interface CubeScene {
  shade: Numbers;
  colours: string[];
  radius: number;
  draft?: boolean;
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
  xy: Float32Array;
  middles: Float32Array;
  extents: Float32Array;
  tail: number;
  entities: string[][];
}
interface RecordedStructure {
  links: Int32Array;
  bridged: Uint8Array;
  first: Int32Array;
  notes: string[];
  messages: string[];
}
interface RecordedChart {
  scene: ChartScene;
  outlines: Float32Array;
  first: Int32Array;
}
interface RecordedSetting {
  headline: string;
  legend: [colours: string[], text: string][];
  map: MapStyle & { shade: Uint8Array; group: Int32Array };
  cube: CubeScene;
  groups: [id: number, start: number, end: number, members: number[], lines: string[]][];
  reeb: RecordedChart;
  timeline: RecordedChart;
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

/** The shapes that the modules share, and what they use of Dash and Plotly. Only the type checker reads this. */

/** A scenario as its file holds it. The server alone looks further inside. */
type Scenario = { format: number; name?: string; notes?: string; actions?: { own?: { stage: string; to?: number }[] } };
type ControlId = string | Record<string, string>;
type Marker = { symbol?: string; size: number; color: string; line?: { color: string; width: number } };
type Trace = {
  name: string;
  type: string;
  meta?: string;
  orientation?: string;
  customdata?: unknown[];
  x: number[];
  y: (number | null)[];
  mode?: string;
  fill?: string;
  marker?: Marker;
  text?: string[];
  textposition?: string;
  textfont?: { color: string | string[] };
};
type Axis = { c2p(value: number | null): number };
type AxisLayout = { title?: { text: string }; tickformat?: string };
type Figure = {
  data: Trace[];
  layout: {
    meta: {
      title: string;
      notes?: string[];
      top: number;
      serial?: number;
      isMoving?: boolean;
      levers?: string[];
      scales?: number[];
    };
    xaxis: AxisLayout;
    yaxis: AxisLayout;
    margin?: { r?: number };
    font?: { size: number };
  };
};
/** Dash's components as JSON. Texts among them have no `props`. */
type Children =
  | Children[]
  | { namespace: string; type: string; props?: { id?: ControlId; className?: string; children?: Children } }
  | null
  | undefined;
type Plot = HTMLElement &
  Partial<Figure> & {
    _fullLayout?: { xaxis: Axis; yaxis: Axis; font: { family: string; size: number }; width: number; height: number };
    on(event: string, listener: () => void): void;
  };
type Pin = { format: number; id: string; order: number; deleted: boolean; data: string; scenario: Scenario };
type Data = { format: number; rates?: object; counts?: object; locks?: object; population?: object };
/** What a change of data would do; see components/parts/data_change.py. */
type Preview = { effect: string[]; cautions: string[] };
type Workshop = { current: Scenario; pins: Pin[]; data: Data; choices?: Record<string, unknown>; preview?: Preview };
// biome-ignore lint/suspicious/noExplicitAny: each effect takes its own JSON from a task
type Effects = Record<string, (value: any) => unknown>;
type Costs = Record<string, number | null>;
// biome-ignore lint/suspicious/noExplicitAny: each action takes its own JSON from a button
type Action = (argument: any, button: HTMLElement) => unknown;

/** The reply of `/api/view`; see components/pages/explore/view.py. */
interface View {
  scenario: Scenario;
  query: string;
  data_mark: string;
  costs: Costs;
  cycle: string;
  figure: Figure;
  texts: Record<string, string>;
  tones: Record<string, string>;
  states: string[];
  rejected: string[];
  notice: string | null;
  remark: string | null;
  fields: Record<string, unknown>;
  sliders: Record<string, number>;
  tracks: Record<string, Record<string, string>>;
  /** The choice that would put the chart on its other scale. */
  other_scale: Record<string, string>;
}

interface State {
  /** The last settled scenario. */
  scenario: Scenario;
  data: Data;
  /** What is typed and chosen on the pages, by key. */
  params: Record<string, unknown>;
  /** `draft` is the key of the grid's edits, if it was made from those. */
  upload: { name: string; base64: string; id: number; draft?: string } | null;
  path: string;
  /** Names the population's file, where it has one. */
  cycle: string;
  /** Counts whole scenarios loaded. */
  loads: number;
  /** Counts changes to the pins that their list does not show yet. */
  pinList: number;
  /** Changes when the room's own actions need other controls. */
  ownActions: string;
}

/** A whole scenario, a link's code, or a first visit. */
type Incoming = { scenario?: Scenario; code?: string; mark?: string; fresh?: boolean; undoable?: boolean };

interface Current {
  /** The server's latest word. */
  reply: View | null;
  /** What is waiting to be loaded. */
  incoming: Incoming | null;
  /** By field key, with the control that each came from. */
  edits: Map<string, { value: unknown; source?: string | null }>;
  unsettled: boolean;
}

declare const Plotly: {
  toImage(figure: object, options: object): Promise<string>;
  Plots: { resize(chart: Plot): Promise<void> };
};
declare const React: {
  useRef<Value>(first: unknown): { current: Value };
  useEffect(effect: () => unknown): void;
  useLayoutEffect(effect: () => unknown, changes: unknown[]): void;
  createElement(tag: unknown, props: object, ...children: unknown[]): unknown;
  Fragment: unknown;
};

type GridRow = { data: Record<string, string | undefined> };
interface Grid {
  getColumnDefs(): { field: string; headerName: string }[];
  forEachNode(visit: (row: GridRow) => void): void;
  getFocusedCell(): { rowIndex: number; column: { getColId(): string } } | null;
  setFocusedCell(row: number, column: string): void;
  startEditingCell(cell: { rowIndex: number; colKey: string }): void;
  stopEditing(cancel?: boolean): void;
  applyTransaction(change: { add?: object[]; update?: object[] }): void;
  ensureIndexVisible(row: number, where?: string): void;
  ensureColumnVisible(column: string): void;
  addEventListener(type: string, listener: (event: { api: Grid }) => void): void;
}
declare const dash_ag_grid: { getApiAsync(id: string): Promise<Grid> };

interface Window {
  Cedar: object;
  Plotly?: unknown;
  dash_clientside: { set_props(id: ControlId, props: object): void; no_update: unknown };
  dash_component_api: {
    getLayout(id: ControlId): { props: { value: unknown; min: number; max: number; step: number } };
  };
  dash_stores?: { getState(): { callbacks: Record<string, unknown[] | undefined> } }[];
}

/** What the modules use from Dash, Plotly and the numbered scripts. Only the type checker reads this. */

/** A scenario as its file holds it. The server alone looks further inside. */
type Scenario = { format: number; name?: string; notes?: string; actions?: { own?: { stage: string; to?: number }[] } };
type ControlId = string | Record<string, string>;
type Marker = { symbol?: string; size: number; color: string; line?: { color: string; width: number } };
type Trace = {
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
type Figure = { data: Trace[]; layout: { meta: { top: number; serial?: number } } };
type Plot = HTMLElement &
  Partial<Figure> & {
    _fullLayout?: { xaxis: Axis; yaxis: Axis; font: { family: string; size: number } };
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
type Refusal = Error & { field?: string };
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
}

declare const Cedar: {
  state: {
    scenario: Scenario;
    data: Data;
    upload: { draft?: string } | null;
    params: Record<string, unknown>;
    path: string;
    cycle: string;
    loads: number;
    ownActions?: string;
  };
  actions: Record<string, Action>;
  charts: { unescape(text: string): string };
  router: { showAddress(): void; go(path: string): void };
  storage: {
    isBehind(): boolean;
    read(key: string): unknown;
    write(entries: [string, unknown][]): boolean;
    storedPins(): Pin[];
    merge(pins: Pin[]): Map<string, string> | null;
    setData(data: Data): boolean;
    earlier(): { data: Data; scenario: Scenario } | null;
    names(): string[];
    find(id: string): Pin | undefined;
    newId(): string;
    add(scenario: Scenario, data: string, order?: number): string | null;
    change(id: string, changes: Partial<Pin>): void;
    move(id: string, step: number): void;
    purge(): void;
    writePins(pins: Pin[]): boolean;
  };
  post(route: string, body: () => object, options: { onBusy(text: string): void }): Promise<View>;
  toast(text: string, problem?: boolean, undo?: () => void): void;
  dialog(title: string, ...content: Node[]): HTMLDialogElement;
  element<Tag extends keyof HTMLElementTagNameMap>(
    tag: Tag,
    properties?: object,
    ...children: (Node | string)[]
  ): HTMLElementTagNameMap[Tag];
  prefix: string;
  effects: Effects;
  chooseFile(accept: string, then: () => unknown): void;
  act(work: () => unknown): Promise<void>;
  run(task: string, needs: string[], options: { effects: Effects }): Promise<string | undefined>;
  runTask(task: string, button: HTMLElement | null, needs: string[]): Promise<boolean>;
  fromBase64(text: string): Uint8Array<ArrayBuffer>;
  setUpload(name: string, content: Blob): Promise<boolean>;
  forgetUpload(): void;
  preview(mode: string): void;
  same(one: unknown, other: unknown): boolean;
  sleep(milliseconds: number): Promise<void>;
  domId(id: ControlId): string;
  setText(node: Element | null, text: string): void;
  setValue(id: ControlId, value: unknown): void;
  setParams(values: Record<string, unknown>): void;
  previewText(kind: string, name: string, text: string): Promise<void>;
  refresh(): void;
  start(): void;
  isActing(): boolean;
  unfilled(): string[];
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
  dash_clientside: { set_props(id: ControlId, props: object): void };
  dash_component_api: { getLayout(id: ControlId): { props: { min: number; max: number; step: number } } };
  dash_stores?: { getState(): { callbacks: Record<string, unknown[] | undefined> } }[];
}

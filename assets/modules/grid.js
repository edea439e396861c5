/**
 * The Data page's grid. Its edits wait among the workshop's choices, under the key that its holder
 * names, so that they are still there after a reload or a visit to another table.
 */

import { setParams } from "./controls.js";
import { all, setText, within } from "./dom.js";
import { forgetUpload, preview, setUpload } from "./files.js";
import { toast } from "./notices.js";
import { refresh } from "./regions.js";
import { sleep, state } from "./state.js";
import { act } from "./tasks.js";

const MOST_ROWS = 1000;
const grid = () => dash_ag_grid.getApiAsync("grid");
const draftKey = () => all("[data-draft]")[0].dataset.draft ?? "";
/** The grid redraws its cells as it scrolls, so a rule marks the one at fault, and not a class. */
const marks = new CSSStyleSheet();
document.adoptedStyleSheets = [...document.adoptedStyleSheets, marks];

/** @param {Grid} api */
function nodesOf(api) {
  /** @type {GridRow[]} */
  const nodes = [];
  api.forEachNode((node) => nodes.push(node));
  return nodes;
}

/** @param {Grid} api */
const rowsOf = (api) => nodesOf(api).map(({ data }) => api.getColumnDefs().map(({ field }) => data[field] ?? ""));

function unmark() {
  marks.replaceSync("");
  setText(document.getElementById("grid-fault"), "");
}

/** @param {{ api: Grid }} event */
function keep({ api }) {
  state.params[draftKey()] = rowsOf(api);
  unmark();
  // A preview of earlier edits must not be applied in place of these.
  if (state.upload?.draft) forgetUpload();
  refresh();
}

/**
 * @param {Grid} api
 * @param {number} row
 * @param {string} column
 */
function reveal(api, row, column) {
  document.getElementById("grid")?.closest(".card")?.scrollIntoView({ block: "nearest" });
  api.ensureIndexVisible(row, "middle");
  api.ensureColumnVisible(column);
  api.setFocusedCell(row, column);
}

/** @param {Grid} api */
function addRow(api) {
  const years = rowsOf(api).map(([year]) => Number(year) || 0);
  api.applyTransaction({ add: [{ c0: String(Math.max(...years) + 1) }] });
}

/**
 * As in a spreadsheet, a block fills down and to the right of the cell, and adds years as it needs.
 * @param {string[][]} block
 */
async function paste(block) {
  const api = await grid();
  const cell = api.getFocusedCell();
  if (!cell) return;
  const fields = api.getColumnDefs().map(({ field }) => field);
  const left = fields.indexOf(cell.column.getColId());
  const wide = Math.max(...block.map((line) => line.length));
  if (left + wide > fields.length) {
    return toast(
      `Nothing was pasted: the block is ${wide} columns wide, and only ${fields.length - left} are left. Start further left.`,
      true,
    );
  }
  if (cell.rowIndex + block.length > MOST_ROWS) return toast("Nothing was pasted: the grid holds 1,000 years.", true);
  api.stopEditing(true);
  while (nodesOf(api).length < cell.rowIndex + block.length) addRow(api);
  const rows = nodesOf(api).slice(cell.rowIndex);
  const update = block.map((line, down) =>
    Object.assign(rows[down].data, Object.fromEntries(line.map((text, at) => [fields[left + at], text.trim()]))),
  );
  api.applyTransaction({ update });
  keep({ api });
  reveal(api, cell.rowIndex + block.length - 1, fields[left]);
}

addEventListener(
  "paste",
  (event) => {
    const text = event.clipboardData?.getData("text/plain").replace(/(\r?\n)+$/, "") ?? "";
    const isTyping = event.target instanceof HTMLInputElement && !/[\t\n\r]/.test(text);
    if (!text || isTyping || !document.activeElement?.closest("#grid")) return;
    event.preventDefault();
    act(() => paste(text.split(/\r\n|\r|\n/).map((line) => line.split("\t"))));
  },
  true,
);

addEventListener("focusin", async (event) => {
  if (within(event, "#grid")) (await grid()).addEventListener("cellValueChanged", keep);
});

/** As a file for the one reader. Each percentage gets its sign, so that 0.5 is never in doubt. */
async function asText() {
  const api = await grid();
  api.stopEditing();
  // The grid reports the cell that it was editing a moment later.
  await sleep(20);
  const headings = api.getColumnDefs().map((column) => column.headerName);
  const signed = rowsOf(api).map((row) =>
    row.map((cell, at) => (headings[at].endsWith("(%)") && /\d\s*$/.test(cell) ? `${cell}%` : cell)),
  );
  return [headings, ...signed].map((row) => row.map((cell) => `"${cell.replaceAll('"', '""')}"`).join("\t")).join("\n");
}

/** @type {Effects} */
export const effects = {
  /** `row` is a line of the file, whose first holds the headings. */
  markCell({ row, column, message }) {
    if (!state.upload?.draft) return;
    const [index, field] = [Number(row) - 2, `c${Number(column)}`];
    marks.replaceSync(
      `#grid [row-index="${index}"] [col-id="${field}"] { background: #fcd9d5; outline: 3px solid var(--red); outline-offset: -3px; }`,
    );
    setText(document.getElementById("grid-fault"), message);
    act(async () => {
      // The refusal above the grid is drawn first, since it moves the grid down.
      await sleep(100);
      reveal(await grid(), index, field);
    });
  },
};

/** @type {Record<string, Action>} */
export const actions = {
  async addYear() {
    const api = await grid();
    addRow(api);
    keep({ api });
    reveal(api, rowsOf(api).length - 1, "c1");
  },

  undoGrid() {
    if (state.upload?.draft === draftKey()) forgetUpload();
    delete state.params[draftKey()];
    unmark();
    setParams({ "grid-undone": Number(state.params["grid-undone"] ?? 0) + 1 });
  },

  async previewGrid(name) {
    if (!(await setUpload(name, new Blob([await asText()]))) || !state.upload) return;
    unmark();
    state.upload.draft = draftKey();
    preview("replace");
  },
};

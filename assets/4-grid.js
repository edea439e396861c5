/* The Data page's grid. Its edits wait in state.params, under the key that its holder names, so
   that they are still there after a visit to another table or page. */
"use strict";

(() => {
  const { state } = Cedar;
  const grid = () => dash_ag_grid.getApiAsync("grid");
  const draftKey = () => document.querySelector("[data-draft]").dataset.draft;

  function rowsOf(api) {
    const rows = [];
    api.forEachNode((node) => rows.push(api.getColumnDefs().map((column) => node.data[column.field] ?? "")));
    return rows;
  }

  function keep({ api }) {
    state.params[draftKey()] = rowsOf(api);
  }

  addEventListener("focusin", async (event) => {
    if (event.target.closest?.("#grid")) (await grid()).addEventListener("cellValueChanged", keep);
  });

  Cedar.grid = {
    draftKey,

    async addYear() {
      const api = await grid();
      const years = rowsOf(api).map(([year]) => Number(year) || 0);
      api.applyTransaction({ add: [{ c0: String(Math.max(...years) + 1) }] });
      api.ensureIndexVisible(years.length);
      keep({ api });
    },

    undo() {
      delete state.params[draftKey()];
      state.params["grid-undone"] = (state.params["grid-undone"] ?? 0) + 1;
      Cedar.refresh();
    },

    /* As a file for the one reader. Each percentage gets its sign, so that 0.5 is never in doubt. */
    async text() {
      const api = await grid();
      api.stopEditing();
      const headings = api.getColumnDefs().map((column) => column.headerName);
      const signed = (cell, index) => (headings[index].endsWith("(%)") && /\d\s*$/.test(cell) ? `${cell}%` : cell);
      const line = (cells) => cells.map((cell) => `"${cell.replaceAll('"', '""')}"`).join("\t");
      return [headings, ...rowsOf(api).map((row) => row.map(signed))].map(line).join("\n");
    },
  };
})();

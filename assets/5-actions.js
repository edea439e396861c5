/* What buttons, keys and controls do, and what a task may ask the browser to do. */
"use strict";

(() => {
  const { state, element, toast, storage } = Cedar;
  const MAX_FILE = 5 * 2 ** 20;

  Cedar.fromBase64 = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  const shorten = (text, length) => [...text].slice(0, length).join("");

  let acting = 0;
  Cedar.isActing = () => acting > 0;
  async function act(work) {
    acting++;
    try {
      await work();
    } finally {
      acting--;
    }
  }

  function setParams(values) {
    for (const [key, value] of Object.entries(values)) {
      state.params[key] = value;
      Cedar.setValue({ param: key }, value);
      if (key.startsWith("chart-")) Cedar.scenario.redraw();
    }
    Cedar.refresh();
  }

  async function runTask(name, button, needs = ["pins"]) {
    if (button?.ariaBusy === "true") return;
    if (button) button.ariaBusy = "true";
    await Cedar.scenario.settled();
    let notice = null;
    const show = (text, done) => Cedar.showProgress((notice ??= toast("", true)).firstChild, text, done);
    const error = await Cedar.run(name, needs, { show });
    notice?.remove();
    if (button) button.ariaBusy = "false";
    if (error) toast(error, true);
    return !error;
  }

  async function setUpload(name, blob) {
    if (blob.size > MAX_FILE) {
      toast(`${name} is over 5 MB, so it was not read. Keep only the table that is needed.`, true);
      return false;
    }
    const url = await new Promise((resolve) => {
      const reader = Object.assign(new FileReader(), { onloadend: () => resolve(reader.result) });
      reader.readAsDataURL(blob);
    });
    if (url === null) toast(`${name} could not be read. Close it in other programs, and try again.`, true);
    else state.upload = { name: shorten(name, 80), base64: url.split("base64,")[1] ?? "", id: Math.random() };
    return url !== null;
  }

  function chooseFile(accept, then) {
    // Safari on iOS may ignore an input that is not in the page.
    document.getElementById("file-input")?.remove();
    const input = element("input", { id: "file-input", type: "file", accept, hidden: true });
    input.onchange = () => input.files[0] && act(async () => (await setUpload(input.files[0].name, input.files[0])) && then());
    document.body.append(input);
    input.click();
  }

  function preview(mode) {
    for (const key of Object.keys(state.params)) if (key.startsWith("preview-")) delete state.params[key];
    setParams({ "preview-mode": mode });
    document.getElementById("out-preview").scrollIntoView({ block: "start" });
  }

  function forgetUpload() {
    state.upload = null;
    Cedar.refresh();
  }

  Cedar.effects = {
    download: ({ name, base64 }) => Cedar.save(name, new Blob([Cedar.fromBase64(base64)])),
    scenario: (next) => Cedar.scenario.load({ scenario: next }),
    message: toast,
    go: (path) => Cedar.router.go(path),
  };

  const actions = {
    skip: () => document.getElementById("main").focus(),
    dialog: ({ title, text }) => Cedar.dialog(title, element("p", {}, text)),
    task: runTask,
    effects: (wanted) => Object.entries(wanted).forEach(([effect, value]) => Cedar.effects[effect](value)),
    params: setParams,
    chartImage: Cedar.charts.image,
    chartNumbers: Cedar.charts.numbers,

    async edit({ edits, go = null }) {
      for (const [key, value] of Object.entries(edits)) Cedar.scenario.edit(key, value);
      const reply = await Cedar.scenario.settled();
      const refused = reply.rejected.find((key) => key in edits);
      if (refused) toast(reply.texts[`error.${refused}`], true);
      else if (go !== null) Cedar.router.go(go);
      else if ("goal" in edits) toast(`The goal is now ${reply.fields.goal} spawners on every page.`);
    },

    openFile: () => chooseFile(".json", () => runTask("open_saved", null, ["upload"]).then(forgetUpload)),

    uploadTable: () => chooseFile(".csv,.tsv,.txt,.xlsx,.xls,.ods", () => preview("replace")),
    pasteTable: async () => (await setUpload("pasted cells", new Blob([document.getElementById("paste").value]))) && preview("add"),
    applyTable: (_, button) => runTask("apply_table", button, ["upload"]),
    discardTable: forgetUpload,
    uploadPopulation: () => chooseFile(".xlsx,.xls,.ods,.json", () => setParams({ "preview-mode": "population" })),
    usePopulation: (_, button) => runTask("use_population", button, ["upload"]),
  };

  async function previewText(kind, name, text) {
    setParams({ "data-kind": kind });
    if (await setUpload(name, new Blob([text]))) preview("add");
  }
  Object.assign(Cedar, { act, actions, chooseFile, runTask, setParams, setUpload, forgetUpload, preview, previewText });

  addEventListener("click", (event) => {
    const target = event.target.closest?.("[data-action], a[data-route]");
    if (!target) return;
    if (target.dataset.action) {
      if (event.detail > 1 && ["pin", "pinScenario", "updatePin", "bringOver", "deletePin", "duplicatePin"].includes(target.dataset.action)) return;
      act(() => actions[target.dataset.action](JSON.parse(target.dataset.argument ?? "null"), target));
    } else if (!event.ctrlKey && !event.metaKey && !event.shiftKey) {
      event.preventDefault();
      Cedar.router.go(target.dataset.route);
    }
  });

  addEventListener("keydown", (event) => {
    if (event.target.closest?.("textarea, dialog, .dash-dropdown-content, .ag-root-wrapper")) return;
    const key = event.key.toLowerCase();
    const undoing = (event.ctrlKey || event.metaKey) && (key === "z" || key === "y");
    const box = event.target.closest?.("input[type=text]");
    // Once a scenario's box has handed its text over, it is the scenario that is undone.
    if (box && !(undoing && box.id.startsWith('{"field"') && box.value === box.defaultValue)) return;
    if (undoing) {
      event.preventDefault();
      act(key === "y" || event.shiftKey ? Cedar.scenario.redo : Cedar.scenario.undo);
    }
  });

  const callbacks = {
    field: (value, id) => Cedar.scenario.controlChanged(id, id.field, value),
    slider: (value, id) => Cedar.scenario.sliderChanged(value, id),

    param(value, id) {
      // Dash also reports the values that setParams gives.
      if (Cedar.same(state.params[id.param], value)) return;
      state.params[id.param] = value;
      if (["data-kind", "preview-population"].includes(id.param)) state.upload = null;
      if (id.param.startsWith("chart-")) Cedar.scenario.redraw();
      Cedar.refresh();
    },

    async mapClick(click) {
      if (!click) return;
      const { levers: [across, up], scales } = document.querySelector("#map .js-plotly-plot").layout.meta;
      const [x, y] = [click.points[0].x, click.points[0].y].map((shown, axis) => Number((shown / scales[axis]).toFixed(6)));
      await actions.edit({ edits: { [across]: { exactly: x }, [up]: { exactly: y } } });
      toast("That cell is now the current scenario. Ctrl+Z undoes it.");
    },
  };

  Cedar.typed = (id, text) => {
    if (id.field) Cedar.scenario.edit(id.field, text, Cedar.domId(id));
    else if (id.param) callbacks.param(text, id);
    else storage.setText(id.pin, id.part, text);
  };

  const unchanged = (callback) => (...given) => (act(() => callback(...given)), window.dash_clientside.no_update);
  window.dash_clientside = window.dash_clientside ?? {};
  window.dash_clientside.cedar = Object.fromEntries(Object.entries(callbacks).map(([name, callback]) => [name, unchanged(callback)]));
})();

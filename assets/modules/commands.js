/** From a click, a key or one of Dash's callbacks to the code that acts on it. */

import { fieldChanged, paramChanged, setParams } from "./controls.js";
import { all, within } from "./dom.js";
import { leverOf } from "./dragging.js";
import { toast } from "./notices.js";
import { go } from "./router.js";
import { edit, load, settled } from "./scenario.js";
import { act, allEffects, runTask } from "./tasks.js";
import { redo, undo } from "./undo.js";

/** A double click on one of these must not do it twice. */
const ONCE = ["pin", "pinScenario", "updatePin", "bringOver", "deletePin", "duplicatePin"];

/** @param {{ edits: Record<string, unknown>, go?: string | null }} wanted */
async function makeEdits({ edits, go: path = null }) {
  for (const [key, value] of Object.entries(edits)) edit(key, value);
  const reply = await settled();
  const refused = reply.rejected.find((key) => key in edits);
  if (refused) toast(reply.texts[`error.${refused}`], true);
  else if (path !== null) go(path);
  else if ("goal" in edits) toast(`The goal is now ${reply.fields.goal} spawners on every page.`);
}

/** @type {Effects} */
export const effects = {
  scenario: (scenario) => load({ scenario }),
  message: (text) => toast(text),
  go: (path) => go(path),
};

/** @type {Record<string, Action>} What a button can do, by its `data-action`. main.js adds those of other modules. */
export const actions = {
  edit: makeEdits,
  params: (values) => setParams(values),
  task: (name, button) => runTask(name, button),
  undo: () => undo(),
  redo: () => redo(),
  skip: () => document.getElementById("main")?.focus(),

  effects(wanted) {
    for (const [effect, value] of Object.entries(wanted)) allEffects[effect](value);
  },
};

addEventListener("click", (event) => {
  const button = within(event, "[data-action]");
  const { action = "", argument = "null" } = button?.dataset ?? {};
  if (!button || (event.detail > 1 && ONCE.includes(action))) return;
  act(() => actions[action](JSON.parse(argument), button));
});

addEventListener("keydown", (event) => {
  const key = event.key.toLowerCase();
  if (!(event.ctrlKey || event.metaKey) || !["z", "y"].includes(key)) return;
  if (within(event, "textarea, dialog, .dash-dropdown-content, .ag-root-wrapper")) return;
  const box = /** @type {HTMLInputElement | null} */ (within(event, "input[type=text]"));
  // Once a scenario's box has handed its text over, it is the scenario that is undone.
  if (box && !(box.id.startsWith('{"field"') && box.value === box.defaultValue)) return;
  event.preventDefault();
  act(key === "y" || event.shiftKey ? redo : undo);
});

/** @param {{ points: { x: number, y: number }[] } | null} click */
async function mapClick(click) {
  if (!click) return;
  const { levers = [], scales = [] } = /** @type {Plot} */ (all("#map .js-plotly-plot")[0]).layout?.meta ?? {};
  const shown = [click.points[0].x, click.points[0].y];
  const edits = levers.map((key, axis) => [key, { exactly: Number((shown[axis] / scales[axis]).toFixed(6)) }]);
  await makeEdits({ edits: Object.fromEntries(edits) });
  toast("That cell is now the current scenario. Ctrl+Z undoes it.");
}

/**
 * A clientside callback that changes none of its outputs.
 * @template Value, Id
 * @param {(value: Value, id: Id) => unknown} work
 * @returns {(value: Value, id: Id) => unknown}
 */
function callback(work) {
  return (value, id) => {
    act(() => work(value, id));
    return window.dash_clientside.no_update;
  };
}

/** See `connect` in components/pages/shell.py. */
export const callbacks = {
  field: callback((value, /** @type {{ field: string }} */ id) => fieldChanged(id, id.field, value)),
  slider: callback((value, /** @type {ControlId} */ id) => fieldChanged(id, leverOf(id), value)),
  param: callback((value, /** @type {{ param: string }} */ id) => paramChanged(id.param, value)),
  mapClick: callback(mapClick),
};

/** Controls: giving them their values, and hearing what the user does to them. */

import { domId, within } from "./dom.js";
import { drag } from "./dragging.js";
import { placeThumb } from "./paint.js";
import * as pinStore from "./pin-store.js";
import { refresh } from "./regions.js";
import { edit } from "./scenario.js";
import { current, same, state } from "./state.js";
import { showInBox } from "./text-box.js";
import { redraw, shapesTheChart } from "./transport.js";

/** @type {Map<string, unknown>} By control, the value that it was last given. Dash reports those too. */
const told = new Map();

/** @type {Set<string>} Tick boxes that have been clicked, of which Dash has not yet told us. */
const clicked = new Set();

addEventListener(
  "click",
  (event) => {
    const ticks = within(event, "input[type=checkbox]")?.closest("[id^='{\"field\"']");
    if (ticks) clicked.add(ticks.id);
  },
  true,
);

/**
 * Give a control its value, if it is mounted and has another.
 * @param {ControlId} id
 * @param {unknown} value
 */
export function setValue(id, value) {
  const node = document.getElementById(domId(id));
  if (node instanceof HTMLInputElement && node.matches(".box")) return showInBox(node, String(value ?? ""));
  const layout = node && window.dash_component_api.getLayout(id);
  if (layout && !same(layout.props.value, value)) window.dash_clientside.set_props(id, { value });
}

/**
 * Give one of the scenario's controls its value, which is then not taken for an edit.
 * @param {ControlId} id
 * @param {unknown} value
 */
export function tell(id, value) {
  told.set(domId(id), value);
  setValue(id, value);
}

/**
 * Show the server's value, unless the control holds an edit that is newer, or was refused.
 * @param {ControlId} id
 * @param {string} key
 * @param {unknown} value
 */
export function showControl(id, key, value) {
  const { edits, unsettled, reply } = current;
  if (clicked.has(domId(id))) return;
  if (edits.get(key)?.source === domId(id) && (unsettled || reply?.rejected.includes(key))) return;
  const control = document.getElementById(domId(id));
  const thumb = control?.querySelector("[role=slider]");
  if (thumb && drag?.source !== domId(id)) placeThumb(thumb, Number(value));
  if (!drag || control?.matches(".box")) tell(id, value);
}

/** @param {Record<string, unknown>} values Of a page's own controls; see components/parts/params.py. */
export function setParams(values) {
  for (const [key, value] of Object.entries(values)) {
    state.params[key] = value;
    setValue({ param: key }, value);
    if (shapesTheChart(key)) redraw();
  }
  refresh();
}

/**
 * @param {ControlId} id
 * @param {string} key
 * @param {unknown} value
 */
export function fieldChanged(id, key, value) {
  clicked.delete(domId(id));
  if (told.has(domId(id)) && same(told.get(domId(id)), value)) return;
  told.delete(domId(id));
  edit(key, value, domId(id));
}

/**
 * @param {string} key
 * @param {unknown} value
 */
export function paramChanged(key, value) {
  // Dash also reports the values that setParams gives.
  if (same(state.params[key], value)) return;
  state.params[key] = value;
  if (["data-kind", "preview-population"].includes(key)) state.upload = null;
  if (shapesTheChart(key)) redraw();
  refresh();
}

/**
 * @param {Record<string, string>} id A text box's.
 * @param {string} text
 */
export function typed(id, text) {
  if (id.field) edit(id.field, text, domId(id));
  else if (id.param) paramChanged(id.param, text);
  else pinStore.reword(id.pin, id.part, text);
}

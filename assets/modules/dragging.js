/** The edits of a drag. They pile up on those from before it, and a trip back to the start makes none. */

import { tell } from "./controls.js";
import { domId } from "./dom.js";
import { edit } from "./scenario.js";
import { current } from "./state.js";
import { redraw } from "./transport.js";

/** @type {{ source: string, edits: Current["edits"] } | null} The slider that is held, and the edits before that. */
export let drag = null;

/** @param {ControlId} id A slider's. */
export const leverOf = (id) => `lever.${typeof id === "string" ? id.replace("slider-", "") : id.lever}`;

/** @param {ControlId} id */
export function beginDrag(id) {
  drag = { source: domId(id), edits: new Map(current.edits) };
}

/**
 * @param {number | null} value None where the thumb is back at its start, which changes nothing.
 * @param {ControlId} id
 */
export function dragTo(value, id) {
  if (value !== null) return edit(leverOf(id), value, domId(id));
  current.edits = new Map(drag?.edits);
  redraw();
}

/**
 * @param {number} value Where the thumb was left.
 * @param {ControlId} id
 */
export function endDrag(value, id) {
  drag = null;
  tell(id, value);
  redraw();
}

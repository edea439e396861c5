/** Undo and redo, by whole settled scenarios. */

import { keepCosts } from "./costs.js";
import { toast } from "./notices.js";
import { load, settled } from "./scenario.js";
import { current, state } from "./state.js";
import { setData } from "./storage.js";

/** @typedef {{ scenario: Scenario, data?: Data, costs?: Costs }} Step With the data and the costs, where they changed. */

/** @type {Step[]} */
const past = [];
/** @type {Step[]} */
const future = [];
/** @type {{ past: Step[], future: Step[] } | null} */
let aside = null;

export const canUndo = () => past.length > 0 || Boolean(current.reply?.rejected.length);
export const canRedo = () => future.length > 0;

/** @param {Step} step What the next undo brings back. */
export function remember(step) {
  past.push(step);
  future.length = 0;
}

/**
 * @param {Step[]} from
 * @param {Step[]} to
 */
async function travel(from, to) {
  const { rejected } = await settled();
  // Text that was refused changed nothing, so undoing it only empties the box of it.
  if (rejected.length && from === past) return load({ scenario: state.scenario, undoable: false });
  const [step, data] = [from.at(-1), state.data];
  if (!step || (step.data && !setData(step.data))) return;
  from.pop();
  to.push({
    scenario: current.incoming?.scenario ?? state.scenario,
    data: step.data && data,
    costs: keepCosts(step.costs ?? {}),
  });
  load({ scenario: step.scenario, undoable: false });
  if (step.data) toast(`The change of data is ${from === past ? "undone" : "made again"}.`);
}

/**
 * New tables and the scenario that goes with them, as one step of undo.
 * @param {Data} data
 * @param {Scenario} scenario
 */
export function loadWithData(data, scenario) {
  const step = { scenario: state.scenario, data: state.data };
  if (!setData(data)) return false;
  remember(step);
  load({ scenario, undoable: false });
  return true;
}

export const undo = () => travel(past, future);
export const redo = () => travel(future, past);

/**
 * Presenting puts the user's own steps of undo aside, and each slide starts with none.
 * @param {Scenario} [slide]
 */
export function borrow(slide) {
  if (slide) load({ scenario: slide, undoable: false });
  const steps = { past: past.splice(0), future: future.splice(0) };
  aside ??= steps;
}

/**
 * @param {Scenario} home The scenario that the user had before presenting.
 * @param {boolean} keep Whether the slide's stays, one step after it.
 */
export function giveBack(home, keep = false) {
  borrow(keep ? undefined : home);
  past.push(...(aside?.past ?? []), ...(keep ? [{ scenario: home }] : []));
  if (!keep) future.push(...(aside?.future ?? []));
  aside = null;
}

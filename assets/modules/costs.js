/**
 * Costs belong to the workshop, and not to one plan. They are kept among its choices, and the
 * server lays them over each scenario that is opened; see components/parts/costs.py.
 */

import { state } from "./state.js";

/** @param {string} key */
export const isCost = (key) => key.startsWith("plans-cost-");

/**
 * @param {Costs} costs Null takes one off the list.
 * @returns {Costs} What those that changed were before, by which to undo this.
 */
export function keepCosts(costs) {
  /** @type {Costs} */
  const before = {};
  for (const [key, cost] of Object.entries(costs)) {
    const kept = /** @type {number | undefined} */ (state.params[key]) ?? null;
    if (cost === kept) continue;
    before[key] = kept;
    if (cost === null) delete state.params[key];
    else state.params[key] = cost;
  }
  return before;
}

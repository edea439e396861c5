/**
 * Costs belong to the workshop, and not to one plan. They are kept among its choices, and the
 * server lays them over each scenario that is opened; see components/parts/costs.py.
 */

const { state } = Cedar;

/** @param {string} key */
export const isCost = (key) => key.startsWith("plans-cost-");

/** @param {View["costs"]} costs Those of the scenario that has just settled. */
export function keepCosts(costs) {
  for (const [key, cost] of Object.entries(costs)) {
    if (cost === (state.params[key] ?? null)) continue;
    if (cost === null) delete state.params[key];
    else state.params[key] = cost;
  }
}

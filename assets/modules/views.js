/** The parties' views, which are kept among the workshop's choices. See components/parts/views.py. */

import * as scenario from "./scenario.js";

const { state, toast } = Cedar;

/** @param {Record<string, unknown>} choices Null removes one. */
function choices(choices) {
  for (const [key, value] of Object.entries(choices)) if (value === null) delete state.params[key];
  Cedar.setParams(Object.fromEntries(Object.entries(choices).filter(([, value]) => value !== null)));
  // The view in force may have gained or lost its name.
  scenario.redraw();
}

/** @type {Effects} */
export const effects = { choices };

/** @type {Record<string, Action>} */
export const actions = {
  uploadViews: () =>
    Cedar.chooseFile(".xlsx,.xls,.ods,.csv", () =>
      Cedar.runTask("open_form", null, ["upload"]).then(Cedar.forgetUpload),
    ),

  removeView(key) {
    const removed = state.params[key];
    choices({ [key]: null });
    toast("The view is removed.", false, () => choices({ [key]: removed }));
  },
};

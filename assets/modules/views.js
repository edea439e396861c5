/** The parties' views, which are kept among the workshop's choices. See components/parts/views.py. */

import { setParams } from "./controls.js";
import { chooseFile, forgetUpload } from "./files.js";
import { toast } from "./notices.js";
import { state } from "./state.js";
import { runTask } from "./tasks.js";
import { redraw } from "./transport.js";

/** @param {Record<string, unknown>} choices Null removes one. */
function choices(choices) {
  for (const [key, value] of Object.entries(choices)) if (value === null) delete state.params[key];
  setParams(Object.fromEntries(Object.entries(choices).filter(([, value]) => value !== null)));
  // The view in force may have gained or lost its name.
  redraw();
}

/** @type {Effects} */
export const effects = { choices };

/** @type {Record<string, Action>} */
export const actions = {
  uploadViews: () =>
    chooseFile(".xlsx,.xls,.ods,.csv", () => runTask("open_form", null, ["upload"]).then(forgetUpload)),

  removeView(key) {
    const removed = state.params[key];
    choices({ [key]: null });
    toast("The view is removed.", false, () => choices({ [key]: removed }));
  },
};

/** Adopting a plan. Its record is one of the workshop's choices: see components/parts/kept_decisions.py. */

import { keepSurely } from "./choices.js";
import { element } from "./dom.js";
import { dialog, toast } from "./notices.js";
import { go } from "./router.js";
import { current, state } from "./state.js";
import { act, runTask } from "./tasks.js";
import { effects as views } from "./views.js";

/** As MAX_NOTES in model/values.py. */
const LONGEST_NOTE = 1000;

/** Whether the population on screen has a decision that stands. */
export function hasDecision() {
  return Object.entries(state.params).some(([key, record]) => {
    const id = /^decision-(.+)/.exec(key)?.[1];
    const isOurs = Object(record).population === current.reply?.texts.population;
    return id !== undefined && isOurs && !state.params[`decision-undone-${id}`];
  });
}

/** @type {Effects} */
export const effects = {
  adopted({ key, undone, record, path }) {
    if (!keepSurely(key, record)) return;
    delete state.params["preview-decision"];
    go(path);
    toast(`Adopted “${record.name}”. Save the workshop to keep it.`, false, () => views.choices({ [undone]: true }));
  },
};

/** @type {Record<string, Action>} */
export const actions = {
  adopt({ scenario, name }) {
    const note = element("textarea", { id: "adopt-note", rows: 3, maxLength: LONGEST_NOTE });
    const agree = element("button", { type: "button", className: "primary" }, "Adopt this plan");
    const box = dialog(
      `Adopt “${name}”?`,
      element("p", {}, "This freezes the plan with its view, data, musts, cost and forecast. It can be undone."),
      element("label", { htmlFor: note.id, className: "note" }, "The room's note: who agreed, and why (optional)"),
      note,
      element("div", { className: "row" }, agree),
    );
    agree.onclick = () =>
      act(async () => {
        state.params["preview-adopting"] = { scenario, note: note.value.toWellFormed() };
        const isAdopted = await runTask("adopt_plan", agree, []);
        delete state.params["preview-adopting"];
        // After a refusal the dialog stays, so that the note is not lost.
        if (isAdopted) box.close();
      });
  },

  /** @param {string[]} keys */
  deleteDecision(keys) {
    if (confirm("Delete this record for good?")) views.choices(Object.fromEntries(keys.map((key) => [key, null])));
  },
};

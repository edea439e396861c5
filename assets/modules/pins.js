/** What the buttons that make, open and change pins do. */

import { setParams } from "./controls.js";
import { toast } from "./notices.js";
import * as pinStore from "./pin-store.js";
import { go } from "./router.js";
import { load, settled } from "./scenario.js";
import { shorten, state } from "./state.js";

const MAX_COMPARED = 8;

/** The current scenario's reply, unless a box still holds something that was refused. */
async function sound() {
  const reply = await settled();
  if (!reply.rejected.length) return reply;
  toast(`Not pinned. ${reply.texts[`error.${reply.rejected[0]}`]}`, true);
  return null;
}

/**
 * @param {Scenario} pinned
 * @param {string} title
 * @param {string} data
 */
function add(pinned, title, data) {
  let name = title;
  for (let n = 2; pinStore.names().includes(name); n++) name = `${shorten(title, 74)} (${n})`;
  const id = pinStore.add({ ...pinned, name }, data);
  if (!id) return null;
  const compared = state.params["compare-chosen"];
  if (Array.isArray(compared) && compared.length < MAX_COMPARED) {
    setParams({ "compare-chosen": [...compared, `pin-${id}`] });
  }
  toast(`Pinned “${name}”.`);
  return id;
}

/**
 * Give pins new settings under their own names. What each held before joins the deleted pins.
 * @param {{ id: string, scenario: Scenario, data: string }[]} changes
 */
function replace(changes) {
  const written = changes.flatMap((change) => {
    const old = pinStore.find(change.id);
    if (!old) return [];
    const { name = "", notes } = old.scenario;
    const earlier = { ...old.scenario, name: `${shorten(name, 70)} (earlier)` };
    return [
      { ...old, ...change, scenario: { ...change.scenario, name, notes } },
      { ...old, id: pinStore.newId(), deleted: true, scenario: earlier },
    ];
  });
  return written.length > 0 && pinStore.save(written);
}

const KEPT = "Compare keeps the earlier settings, among the deleted pins.";

/** @type {Record<string, Action>} */
export const actions = {
  async pin() {
    const reply = await sound();
    const id = reply && add(state.scenario, reply.texts.title, reply.data_mark);
    if (id) setParams({ "open-pin": id });
  },

  pinScenario: ({ scenario, title, data }) => add(scenario, title, data),

  openScenario(opened) {
    load({ scenario: opened });
    go("");
  },

  async updatePin(id) {
    const reply = await sound();
    if (reply && replace([{ id, scenario: state.scenario, data: reply.data_mark }])) {
      // It is that pin again, so it has the pin's name and notes back.
      load({ scenario: pinStore.find(id)?.scenario, undoable: false });
      toast(`Updated “${pinStore.find(id)?.scenario.name}”. ${KEPT}`);
    }
  },

  bringOver: (changes) => replace(changes) && toast(`Brought over. ${KEPT}`),

  openPin(id) {
    load({ scenario: pinStore.find(id)?.scenario });
    state.params["open-pin"] = id;
    if (state.path) go("");
  },

  duplicatePin(id) {
    const old = pinStore.find(id);
    if (!old) return;
    const name = `${shorten(old.scenario.name ?? "", 73)} (copy)`;
    pinStore.add({ ...old.scenario, name }, old.data, old.order + 1e-3);
  },

  movePin: ([id, step]) => pinStore.move(id, step),
  deletePin: (id) => pinStore.change(id, { deleted: true }),
  restorePin: (id) => pinStore.change(id, { deleted: false }),
  purgePins: () => confirm("Remove the deleted pins for good?") && pinStore.purge(),
};

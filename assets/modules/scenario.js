/**
 * The current scenario.
 *
 * Edits pile up on the last settled scenario until the hand rests. The result is then settled:
 * it becomes one step of undo, goes into the address bar, and reruns the page's tasks.
 */

import { keepCosts } from "./costs.js";
import { setText } from "./dom.js";
import { drag } from "./dragging.js";
import { openCard } from "./explore.js";
import { setLink } from "./links.js";
import { toast } from "./notices.js";
import { chartShows, paint, paintChart, paintFields } from "./paint.js";
import * as pinStore from "./pin-store.js";
import { refresh } from "./regions.js";
import { showAddress } from "./router.js";
import { current, same, sleep, state } from "./state.js";
import { isAsking, redraw } from "./transport.js";
import { remember } from "./undo.js";

const REST_MS = 250;
let timer = 0;

/** A name or note from a pin, a link, a file or a slide describes that, and not what is made from it. */
function isBorrowed() {
  const { name = "", notes } = current.incoming?.scenario ?? state.scenario;
  if (!name) return Boolean(notes);
  return name !== state.params["typed-name"] || pinStore.names().includes(name);
}

/**
 * @param {string} key A key of components/parts/fields.py.
 * @param {unknown} value
 * @param {string | null} source The control that it came from, which is not to be overwritten.
 */
export function edit(key, value, source = null) {
  const { edits } = current;
  if (key === "name") state.params["typed-name"] = value;
  else if (!current.unsettled && !edits.has("name") && isBorrowed()) {
    for (const part of ["name", "notes"]) edits.set(part, { value: "" });
  }
  edits.delete(key);
  edits.set(key, { value, source });
  // A slider and its box may be two fields, and the later of them stands.
  const [kind, lever] = key.split(".");
  if (kind === "lever") edits.delete(`share.${lever}`);
  if (["preset", "footing", "reset", "action.remove"].includes(key) || value === "reset") {
    for (const refused of current.reply?.rejected ?? []) if (refused !== key) edits.delete(refused);
  }
  if (key === "preset" || key === "reset") delete state.params["open-pin"];
  current.unsettled = true;
  redraw();
}

/** @param {Incoming} what */
export function load(what) {
  if (current.unsettled && current.reply && !isAsking()) settle(current.reply);
  current.edits.clear();
  current.unsettled = false;
  current.incoming = { undoable: true, ...what };
  if (current.incoming.undoable) delete state.params["open-pin"];
  redraw();
}

/** @param {View} answer */
export function receive(answer) {
  current.reply = answer;
  if (answer.notice) toast(answer.notice, true);
  if (answer.remark) toast(answer.remark);
  const isAsBefore = same(state.scenario, answer.scenario) && state.cycle === answer.cycle;
  if (current.incoming) finishLoading(current.incoming, answer);
  else if (!current.unsettled && !isAsBefore) adopt(answer, false);
  // In a drag the next request leaves first, so that the server works while the chart is drawn.
  if (drag) setTimeout(paint);
  else paint();
}

/** @param {Pick<View, "figure" | "fields">} answer In a quick drag. The words follow in a later reply. */
export function receiveChart({ figure, fields }) {
  if (!current.reply) return;
  const whole = figure.layout.xaxis ? figure : completed(figure, current.reply.figure);
  current.reply = { ...current.reply, figure: whole, fields: { ...current.reply.fields, ...fields } };
  setTimeout(() => {
    paintChart();
    paintFields(fields);
  });
}

/**
 * @param {Figure} part What moves, in its usual order, with no axes.
 * @param {Figure} before
 * @returns {Figure}
 */
function completed(part, before) {
  const moved = [...part.data];
  const data = before.data.map((trace) => (trace.name === moved[0]?.name && moved.shift()) || trace);
  return { data, layout: { ...before.layout, meta: { ...before.layout.meta, ...part.layout.meta } } };
}

/**
 * @param {Incoming} loaded
 * @param {View} answer
 */
function finishLoading(loaded, answer) {
  current.incoming = null;
  state.loads++;
  if (loaded.code !== undefined) setLink({ mark: loaded.mark, scenario: answer.scenario });
  else if (loaded.undoable && !same(state.scenario, answer.scenario)) setLink(null);
  adopt(answer, Boolean(loaded.undoable));
}

/**
 * @param {import("./server.js").Refusal} refusal
 * @param {Incoming | null} loading
 */
export function recover(refusal, loading) {
  if (refusal.field?.startsWith("data") && Object.keys(state.data).length > 1) {
    state.data = { format: 1 };
    toast(`Your stored tables cannot be read, so the bundled data are in use. ${refusal.message}`, true);
    return redraw();
  }
  toast(refusal.message, true);
  current.edits.clear();
  if (current.incoming === loading) {
    // A first visit by a damaged link opens as any other would.
    current.incoming = !current.reply && !loading?.fresh ? { fresh: true } : null;
    if (current.incoming) redraw();
  }
  refresh();
}

/**
 * @param {View} answer
 * @param {boolean} undoable
 */
function adopt(answer, undoable) {
  const costs = keepCosts(answer.costs);
  if (undoable && !same(state.scenario, answer.scenario)) remember({ scenario: state.scenario, costs });
  const [before, own] = [state.scenario, answer.scenario].map((one) => one.actions?.own ?? []);
  // An action that has just been added has no effect until one is typed on its card.
  if (undoable && own.length === before.length + 1) openCard(`own_${own.length}`);
  state.scenario = answer.scenario;
  state.cycle = answer.cycle;
  // A card is drawn anew when it is added or removed, or comes to set another lever.
  state.ownActions = own.map((action) => ("to" in action ? action.stage : "odds")).join();
  showAddress();
  refresh();
}

export function waitForRest() {
  clearTimeout(timer);
  timer = setTimeout(() => {
    const { reply } = current;
    if (isAsking() || drag || !reply) return;
    if (current.unsettled) {
      settle(reply);
      redraw(); // to fit the axis again
    } else {
      paint();
      setText(document.getElementById("announcer"), `${reply.texts.answer} ${reply.texts.outlook}`);
    }
  }, REST_MS);
}

/** @param {View} answer */
function settle(answer) {
  current.unsettled = false;
  // What a control holds and was refused stays, with its message, in case the next edit makes room for it.
  for (const [key, { source }] of current.edits) {
    if (!source || !answer.rejected.includes(key)) current.edits.delete(key);
  }
  adopt(answer, true);
}

/** Resolves once every edit so far is part of state.scenario. */
export async function settled() {
  await sleep(60); // Dash reports a slider or a menu a moment after it changes
  while (isAsking() || !current.reply) await sleep(15);
  const { reply } = current;
  if (current.unsettled) {
    settle(reply);
    redraw();
  }
  return reply;
}

/** A page drawn while a scenario is on its way would show the numbers of the one before. */
export const isReady = () => current.reply !== null && !current.incoming;
export const isBehind = () => !current.reply || isAsking() || current.unsettled || !chartShows(current.reply.figure);

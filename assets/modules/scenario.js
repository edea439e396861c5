/**
 * The current scenario: the latest edits go out, and no older reply follows a newer one.
 *
 * Edits pile up on the last settled scenario until the hand rests. The result is then settled:
 * it becomes one step of undo, goes into the address bar, and reruns the page's tasks.
 */

import { isCost, keepCosts } from "./costs.js";
import { all, setAttribute } from "./dom.js";
import { chartShows, paintChart, paintTexts, placeThumb } from "./paint.js";

/** @typedef {{ scenario?: Scenario, code?: string, mark?: string, fresh?: boolean, undoable?: boolean }} Incoming */
/** @typedef {{ scenario: Scenario, data?: Data, costs?: Costs }} Step What undo brings back: with the data and the costs, where they changed. */

const { state, same, domId, setValue, setText, toast } = Cedar;
const REST_MS = 250;
const MOST_IN_FLIGHT = 4;
const SEND_EVERY_MS = 30;
/** @type {Map<string, { value: unknown, source?: string | null }>} By field key. */
const edits = new Map();
/** @type {Map<string, unknown>} By control, the value that the server last gave it. */
const told = new Map();
/** @type {Step[]} */
const past = [];
/** @type {Step[]} */
const future = [];
/** @type {{ past: Step[], future: Step[] } | null} */
let aside = null;
/** @type {Incoming | null} A whole scenario or link waiting to be loaded. */
let incoming = null;
/** @type {View | null} */
let reply = null;
/** @type {{ mark?: string, scenario: Scenario } | null} The link that the scenario on screen began as. */
let link = null;
let unsettled = false;
let flying = 0;
let stale = false;
/** @type {{ source: string, edits: typeof edits } | null} The slider that is held, and the edits before that. */
let pressed = null;
let timer = 0;
let sendTimer = 0;
let sent = 0;
let lastSent = 0;
/** @type {Map<string, number>} By page, since a slide's chart is taller than Explore's. */
const plotHeights = new Map();
/** A guess until the chart is on the page. */
const plotHeight = () => plotHeights.get(state.path) ?? (innerWidth <= 860 ? 300 : Math.max(200, 0.45 * innerHeight));

function request() {
  const { format, rates, counts, locks, population } = state.data;
  const params = Object.entries(state.params).filter(([key]) => /^(chart|views)-/.test(key) || isCost(key));
  return {
    scenario: incoming?.scenario ?? state.scenario,
    link_code: incoming?.code,
    fresh: incoming?.fresh,
    edits: [...edits].map(([key, { value }]) => [key, value ?? null]),
    data: unsettled && reply ? { format, rates, counts, locks, population } : state.data,
    params: Object.fromEntries(params),
    path: state.path,
    screen_width: innerWidth,
    plot_height: Math.min(10_000, Math.max(100, plotHeight())),
    axis_top: unsettled && pressed && !incoming && reply ? reply.figure.layout.meta.top : null,
  };
}

/** Ask again for the page's numbers. */
export function redraw() {
  stale = true;
  sendIfDue();
}

/** In a drag a few requests overlap, so that the chart does not wait out each round trip. */
function sendIfDue() {
  clearTimeout(sendTimer);
  if (!stale || flying >= (pressed && !incoming ? MOST_IN_FLIGHT : 1)) return;
  const early = flying ? lastSent + SEND_EVERY_MS - performance.now() : 0;
  if (early > 0) sendTimer = setTimeout(sendIfDue, early);
  else send();
}

async function send() {
  flying++;
  const asked = { loading: incoming, withAllData: true, serial: 0 };
  // A request that is tried again asks for the latest.
  const body = () => {
    stale = false;
    lastSent = performance.now();
    Object.assign(asked, { loading: incoming, withAllData: !(unsettled && reply), serial: ++sent });
    return request();
  };
  try {
    const answer = await Cedar.post("api/view", body, { onBusy: toast });
    if (!asked.withAllData && reply) answer.texts.data = reply.texts.data;
    answer.figure.layout.meta.serial = asked.serial;
    const overtaken = asked.serial < (reply?.figure.layout.meta.serial ?? 0);
    if (incoming === asked.loading && !overtaken) receive(answer);
  } catch (refusal) {
    recover(/** @type {Refusal} */ (refusal), asked.loading);
  }
  flying--;
  sendIfDue();
  if (!flying) waitForRest();
}

/** @param {View} answer */
function receive(answer) {
  reply = answer;
  if (answer.notice) toast(answer.notice, true);
  if (answer.remark) toast(answer.remark);
  if (incoming) finishLoading(incoming, answer);
  else if (!unsettled && !(same(state.scenario, answer.scenario) && state.cycle === answer.cycle)) adopt(answer, false);
  // In a drag the next request leaves first, so that the server works while the chart is drawn.
  if (pressed) setTimeout(paint);
  else paint();
}

/**
 * @param {Incoming} loaded
 * @param {View} answer
 */
function finishLoading(loaded, answer) {
  incoming = null;
  state.loads++;
  if (loaded.code !== undefined) link = { mark: loaded.mark, scenario: answer.scenario };
  else if (loaded.undoable && !same(state.scenario, answer.scenario)) link = null;
  adopt(answer, Boolean(loaded.undoable));
}

/**
 * @param {Refusal} refusal
 * @param {Incoming | null} loading
 */
function recover(refusal, loading) {
  if (refusal.field?.startsWith("data") && Object.keys(state.data).length > 1) {
    state.data = { format: 1 };
    toast(`Your stored tables cannot be read, so the bundled data are in use. ${refusal.message}`, true);
    stale = true;
    return;
  }
  toast(refusal.message, true);
  edits.clear();
  if (incoming === loading) {
    // A first visit by a damaged link opens as any other would.
    incoming = !reply && !loading?.fresh ? { fresh: true } : null;
    stale ||= incoming !== null;
  }
  Cedar.refresh();
}

/**
 * @param {View} answer
 * @param {boolean} undoable
 */
function adopt(answer, undoable) {
  const costs = keepCosts(answer.costs);
  if (undoable && !same(state.scenario, answer.scenario)) {
    past.push({ scenario: state.scenario, costs });
    future.length = 0;
  }
  state.scenario = answer.scenario;
  state.cycle = answer.cycle;
  // A card is drawn anew when it is added or removed, or comes to set another lever.
  state.ownActions = (answer.scenario.actions?.own ?? []).map((own) => ("to" in own ? own.stage : "odds")).join();
  Cedar.router.showAddress();
  Cedar.refresh();
}

function waitForRest() {
  clearTimeout(timer);
  timer = setTimeout(() => {
    if (flying || pressed || !reply) return;
    if (unsettled) {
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
  unsettled = false;
  // What a control holds and was refused stays, with its message, in case the next edit makes room for it.
  for (const [key, { source }] of edits) if (!source || !answer.rejected.includes(key)) edits.delete(key);
  adopt(answer, true);
}

/**
 * @param {ControlId} id
 * @param {string} key
 * @param {unknown} value
 */
function showControl(id, key, value) {
  if (edits.get(key)?.source === domId(id) && (unsettled || reply?.rejected.includes(key))) return;
  const control = document.getElementById(domId(id));
  const thumb = control?.querySelector("[role=slider]");
  if (thumb && pressed?.source !== domId(id)) placeThumb(thumb, Number(value));
  if (pressed && !control?.matches(".box")) return;
  told.set(domId(id), value);
  setValue(id, value);
}

export function paint() {
  if (!reply) return;
  paintChart(reply.figure, pressed !== null);
  paintTexts(reply);
  for (const [key, value] of Object.entries(reply.fields)) showControl({ field: key }, key, value);
  for (const node of all("[data-lever]")) {
    const key = node.dataset.lever ?? "";
    const id = node.querySelector(".track-of") ? { lever: key } : `slider-${key}`;
    if (key in reply.sliders) showControl(id, `lever.${key}`, reply.sliders[key]);
    if (pressed) continue;
    for (const [name, place] of Object.entries(reply.tracks[key] ?? {})) node.style.setProperty(name, place);
  }
  if (pressed) return;
  const canUndo = past.length > 0 || reply.rejected.length > 0;
  for (const button of all("[data-action=undo]")) setAttribute(button, "aria-disabled", !canUndo);
  for (const button of all("[data-action=redo]")) setAttribute(button, "aria-disabled", !future.length);
  setText(document.getElementById("link-warning"), linkWarning(reply));
  const height = all(state.path === "present" ? ".present .plot" : ".explore .plot")[0]?.clientHeight;
  if (height) plotHeights.set(state.path, height);
}

/**
 * It outlasts edits: someone who follows the room's sliders still gets other numbers.
 * @param {View} answer
 */
function linkWarning(answer) {
  if (!link || link.mark === answer.data_mark) return "";
  return link.mark
    ? "This link was made with someone's own data, which are not in this browser, so these numbers differ from theirs. Ask for their workshop file."
    : "This link was made with the bundled data. You are using your own, so these numbers differ from the sender's.";
}

/** A name or note from a pin, a link, a file or a slide describes that, and not what is made from it. */
function isBorrowed() {
  const { name = "", notes } = incoming?.scenario ?? state.scenario;
  if (!name) return Boolean(notes);
  return name !== state.params["typed-name"] || Cedar.storage.names().includes(name);
}

/**
 * @param {string} key A key of components/parts/fields.py.
 * @param {unknown} value
 * @param {string | null} source The control that it came from, which is not to be overwritten.
 */
export function edit(key, value, source = null) {
  if (key === "name") state.params["typed-name"] = value;
  else if (!unsettled && !edits.has("name") && isBorrowed()) {
    for (const part of ["name", "notes"]) edits.set(part, { value: "" });
  }
  edits.delete(key);
  edits.set(key, { value, source });
  if (["preset", "footing", "reset", "action.remove"].includes(key) || value === "reset") {
    for (const refused of reply?.rejected ?? []) if (refused !== key) edits.delete(refused);
  }
  if (key === "preset" || key === "reset") delete state.params["open-pin"];
  unsettled = true;
  redraw();
}

/** @param {Incoming} what */
export function load(what) {
  if (unsettled && reply && !flying) settle(reply);
  edits.clear();
  unsettled = false;
  incoming = { undoable: true, ...what };
  if (incoming.undoable) delete state.params["open-pin"];
  redraw();
}

/** Resolves once every edit so far is part of state.scenario. */
export async function settled() {
  await Cedar.sleep(60); // Dash reports a slider or a menu a moment after it changes
  while (flying || !reply) await Cedar.sleep(15);
  if (unsettled) {
    settle(reply);
    redraw();
  }
  return reply;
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
  if (!step || (step.data && !Cedar.storage.setData(step.data))) return;
  from.pop();
  to.push({
    scenario: incoming?.scenario ?? state.scenario,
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
  if (!Cedar.storage.setData(data)) return false;
  past.push(step);
  future.length = 0;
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

/** A page drawn while a scenario is on its way would show the numbers of the one before. */
export const isReady = () => reply !== null && !incoming;
export const isBehind = () => !reply || flying > 0 || unsettled || !chartShows(reply.figure);

export function query() {
  if (!reply) return location.search;
  // A link that is passed on unchanged still names the rates that it was made with.
  if (!link || !same(link.scenario, reply.scenario)) return reply.query;
  return reply.query.split("&")[0] + (link.mark ? `&d=${encodeURIComponent(link.mark)}` : "");
}

/**
 * From Dash, which also reports the values that this file sets.
 * @param {ControlId} id
 * @param {string} key
 * @param {unknown} value
 */
export function controlChanged(id, key, value) {
  if (told.has(domId(id)) && same(told.get(domId(id)), value)) return;
  told.delete(domId(id));
  edit(key, value, domId(id));
}

/** @param {ControlId} id */
const leverOf = (id) => `lever.${typeof id === "string" ? id.replace("slider-", "") : id.lever}`;

/** @type {(value: number, id: ControlId) => void} From the keyboard, by way of Dash. */
export const sliderChanged = (value, id) => controlChanged(id, leverOf(id), value);

/** @param {ControlId} id */
export function beginDrag(id) {
  pressed = { source: domId(id), edits: new Map(edits) };
}

/**
 * @param {number | null} value None where the thumb is back at its start, which changes nothing.
 * @param {ControlId} id
 */
export function dragTo(value, id) {
  if (value !== null) return edit(leverOf(id), value, domId(id));
  edits.clear();
  for (const [key, earlier] of pressed?.edits ?? []) edits.set(key, earlier);
  redraw();
}

/**
 * @param {number} value Where the thumb was left.
 * @param {ControlId} id
 */
export function endDrag(value, id) {
  pressed = null;
  told.set(domId(id), value);
  setValue(id, value);
  redraw();
}

for (const size of ["(max-width: 600px)", "(min-width: 1700px)"]) matchMedia(size).onchange = redraw;
// Another tab has changed a cost.
addEventListener("storage", ({ key }) => isCost(key?.split(".choice.")[1] ?? "") && redraw());

/** The pins in localStorage. Each has its own key, so that tabs cannot collide. */

import { toast } from "./notices.js";
import { refresh } from "./regions.js";
import { same, state } from "./state.js";
import { read, write } from "./storage.js";

const PIN = "cedar-sockeye.pin.";
const MAX_PINS = 200;

/** @returns {Pin[]} As they are stored, damaged ones too. */
export function stored() {
  try {
    const keys = Object.keys(localStorage).filter((key) => key.startsWith(PIN));
    return keys.sort().map(read);
  } catch {
    return [];
  }
}

function readable() {
  const pins = stored().filter((pin) => pin?.id && pin.scenario);
  return pins.sort((one, other) => one.order - other.order || (one.id < other.id ? -1 : 1));
}

const kept = () => readable().filter((pin) => !pin.deleted);
const nextOrder = () => Math.max(0, ...readable().map((pin) => pin.order)) + 1;
export const find = (/** @type {string} */ id) => readable().find((pin) => pin.id === id);
export const names = () => kept().map((pin) => pin.scenario.name);
export const newId = () => Date.now().toString(36) + Math.random().toString(36).slice(2, 10);

/** @type {Pin[]} What this tab last knew to be stored. */
let known = [];
export const isBehind = () => !same(known, stored());

export function catchUp() {
  known = stored();
  refresh();
}

/**
 * @param {Pin[]} changed
 * @param {{ redraw?: boolean, removed?: Pin[] }} options Without `redraw`, the list of pins is left as it is.
 */
export function save(changed, { redraw = true, removed = [] } = {}) {
  if (new Set([...readable(), ...changed].map((pin) => pin.id)).size > MAX_PINS) {
    toast(`A workshop holds ${MAX_PINS} pins at most. Delete some, then empty the deleted pins.`, true);
    return false;
  }
  const isKept = write([...changed, ...removed].map((pin) => [PIN + pin.id, removed.includes(pin) ? null : pin]));
  if (redraw || !isKept) state.pinList++;
  catchUp();
  return isKept;
}

/**
 * @param {Scenario} scenario
 * @param {string} data The mark of the data that it was made on.
 */
export function add(scenario, data, order = nextOrder()) {
  const id = newId();
  return save([{ format: 2, id, order, deleted: false, data, scenario }]) ? id : null;
}

/**
 * @param {string} id
 * @param {Partial<Pin>} changes
 */
export function change(id, changes) {
  const pin = find(id);
  if (pin) save([{ ...pin, ...changes }]);
}

/**
 * @param {string} id
 * @param {string} part Its name or its notes.
 * @param {string} text
 */
export function reword(id, part, text) {
  const pin = find(id);
  const clean = text.toWellFormed().replace(/[^\P{Cc}\n\t]/gu, " ");
  if (pin) save([{ ...pin, scenario: { ...pin.scenario, [part]: clean } }], { redraw: false });
}

/**
 * @param {string} id
 * @param {number} step
 */
export function move(id, step) {
  const list = kept();
  const from = list.findIndex((pin) => pin.id === id);
  if (from < 0 || !list[from + step]) return;
  list.splice(from + step, 0, ...list.splice(from, 1));
  save(list.map((pin, index) => ({ ...pin, order: index + 1 })));
}

export const purge = () => save([], { removed: readable().filter((pin) => pin.deleted) });

/**
 * Add a file's pins to those here. None here is lost: one that differs is kept beside it.
 * @param {Pin[]} incoming
 * @returns {Map<string, string> | null} Each added pin's id in the file, and its id here.
 */
export function merge(incoming) {
  const first = nextOrder();
  const isHere = (/** @type {Pin} */ pin) => same(find(pin.id)?.scenario, pin.scenario);
  const fresh = incoming.filter((pin) => !isHere(pin) || (find(pin.id)?.deleted && !pin.deleted));
  const added = fresh.map((pin, index) => {
    const id = find(pin.id) && !isHere(pin) ? newId() : pin.id;
    return { ...pin, id, order: first + index };
  });
  return save(added) ? new Map(fresh.map((pin, index) => [pin.id, added[index].id])) : null;
}

addEventListener("storage", () => {
  state.pinList++;
  catchUp();
});

/**
 * What is typed and chosen on the pages outlasts a reload. Most of it belongs to the workshop, and
 * goes into its file. Where the user is looking, such as the slide, belongs to this tab alone.
 */

import { setValue } from "./controls.js";
import { isCost } from "./costs.js";
import { refresh } from "./regions.js";
import { state } from "./state.js";
import { read, write } from "./storage.js";
import { redraw, shapesTheChart } from "./transport.js";

const PREFIX = "cedar-sockeye.choice.";
const OF_TAB = /^(present-|open-pin|typed-name|explore-|chart-|data-)/;
/** These go with an upload or a drawing of the grid, which a reload ends. */
const PASSING = /^(preview-|grid-undone)/;
/** As MAX_CHOICES in data/workshop.py. */
const MOST = 300;

/** @type {Record<string, unknown>} */
const params = {};

/**
 * Storage may be full or switched off. The choice then holds until the page is left.
 * @param {string} key
 * @param {unknown} value Undefined removes it.
 */
function keep(key, value) {
  if (PASSING.test(key)) return;
  try {
    const store = OF_TAB.test(key) ? sessionStorage : localStorage;
    if (value === undefined) store.removeItem(PREFIX + key);
    else store.setItem(PREFIX + key, JSON.stringify(value));
  } catch {}
}

/**
 * For a choice that must not be lost in silence. It says so if storage is full.
 * @param {string} key
 * @param {unknown} value
 */
export function keepSurely(key, value) {
  const isKept = write([[PREFIX + key, value]]);
  if (isKept) params[key] = value;
  return isKept;
}

/** @param {() => Storage} store */
function restore(store) {
  let keys = /** @type {string[]} */ ([]);
  try {
    keys = Object.keys(store()).filter((key) => key.startsWith(PREFIX));
  } catch {}
  for (const key of keys.slice(0, MOST)) {
    try {
      params[key.slice(PREFIX.length)] = JSON.parse(store()[key]);
    } catch {}
  }
}

/** @param {string} key */
export const isOfWorkshop = (key) => !OF_TAB.test(key) && !PASSING.test(key);

export function ofWorkshop() {
  const keys = Object.keys(params).filter(isOfWorkshop).sort().slice(0, MOST);
  return Object.fromEntries(keys.map((key) => [key, params[key]]));
}

/** @type {ProxyHandler<typeof params>} */
const keeping = {
  set(_, key, value) {
    keep(String(key), value);
    return Reflect.set(params, key, value);
  },
  deleteProperty(_, key) {
    keep(String(key), undefined);
    return Reflect.deleteProperty(params, key);
  },
};

export function restoreChoices() {
  restore(() => localStorage);
  restore(() => sessionStorage);
  state.params = new Proxy(params, keeping);
}

// Another tab's choice is this one's too, so that either can save the whole workshop.
addEventListener("storage", ({ key, storageArea }) => {
  if (!key?.startsWith(PREFIX) || storageArea !== localStorage) return;
  const [name, value] = [key.slice(PREFIX.length), read(key)];
  if (value === null) delete params[name];
  else params[name] = value;
  if (value !== null) setValue({ param: name }, value);
  if (isCost(name) || shapesTheChart(name)) redraw();
  refresh();
});

// The box for pasted cells is plain HTML, which Dash does not report.
addEventListener("input", ({ target }) => {
  if (target instanceof HTMLTextAreaElement && target.id === "paste") {
    state.params.pasted = target.value.length < 50_000 ? target.value : "";
  }
});

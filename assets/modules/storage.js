/** The browser's localStorage, and the user's tables in it. */

import { toast } from "./notices.js";
import { refresh } from "./regions.js";
import { state } from "./state.js";
import { redraw } from "./transport.js";

const DATA = "cedar-sockeye.data";
const EARLIER = "cedar-sockeye.earlier";
const FULL =
  "This browser's storage is full or switched off, so nothing was changed. Free some space or allow site data. You can still copy a link or save a file.";

/** @param {string} key */
export function read(key) {
  try {
    return JSON.parse(localStorage.getItem(key) ?? "null");
  } catch {
    return "unreadable";
  }
}

/**
 * @param {string} key
 * @param {string | null} text
 */
function put(key, text) {
  if (text === null) localStorage.removeItem(key);
  else localStorage.setItem(key, text);
}

/**
 * Write every entry or none. A null value removes its key.
 * @param {[string, unknown][]} entries
 */
export function write(entries) {
  /** @type {[string, string | null][]} */
  const before = [];
  try {
    for (const [key, value] of entries) {
      const old = localStorage.getItem(key);
      put(key, value === null ? null : JSON.stringify(value));
      before.unshift([key, old]);
    }
    return true;
  } catch {
    for (const [key, old] of before) put(key, old);
    toast(FULL, true);
    return false;
  }
}

/** @returns {{ data?: Data, scenario: Scenario } | null} What was in use before the last change of data. */
export const earlier = () => read(EARLIER);

export function loadData() {
  const stored = read(DATA);
  state.data = stored && typeof stored === "object" ? stored : { format: 1 };
  document.body.classList.toggle("data-changed", Boolean(earlier()?.data));
}

/**
 * What was in use before is kept, so that the change can be undone even after a reload.
 * @param {Data} data
 */
export function setData(data) {
  const isKept = write([
    [EARLIER, { data: state.data, scenario: state.scenario }],
    [DATA, data],
  ]);
  if (isKept) loadData();
  return isKept;
}

addEventListener("storage", ({ key }) => {
  if (key !== DATA && key !== null) return;
  loadData();
  redraw();
  refresh();
});

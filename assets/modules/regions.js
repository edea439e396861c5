/** The parts of the page that a server task fills, and fills again when what it needs changes. */

import { all, domId, element } from "./dom.js";
import { showOpenedCard } from "./explore.js";
import { asMarkup } from "./markup.js";
import { placeToasts, showProgress } from "./notices.js";
import { paint } from "./paint.js";
import * as pinStore from "./pin-store.js";
import { revealAsked, showLinks } from "./router.js";
import { showUnsaved } from "./saving.js";
import { isReady } from "./scenario.js";
import { state } from "./state.js";
import { NARROW, run } from "./tasks.js";

/** @typedef {{ key: string, abort: AbortController, children?: Children }} Job */

const UNSEEN = "details:not([open]), [hidden]";
/** @type {Map<HTMLElement, Job>} By region. */
const running = new Map();
/** @type {Promise<unknown> | null} */
let gridScript = null;
let queued = false;

/** The grid's large script is fetched for the Data page alone. */
async function loadGrid() {
  while (!("dash_ag_grid" in window)) {
    gridScript ??= new Promise((done) => {
      const src = document.getElementById("grid-script")?.dataset.src;
      document.body.append(element("script", { src, onload: done, onerror: () => setTimeout(done, 1000) }));
    });
    const awaited = gridScript;
    await awaited;
    if (gridScript === awaited) gridScript = null;
  }
}

/** @param {HTMLElement} region */
const needsOf = (region) => (region.dataset.needs ?? "").split(" ");

/** @param {HTMLElement} region All that its content depends on, as one text. */
function keyOf(region) {
  const needs = needsOf(region);
  const prefixes = (region.dataset.params ?? "").split(" ").filter(Boolean);
  const pins = needs.includes("pins") && pinStore.stored();
  /** @type {Record<string, unknown>} */
  const values = { ...state, narrow: NARROW.matches, upload: state.upload?.id, pins };
  const params = Object.entries(state.params).filter(([key]) => prefixes.some((start) => key.startsWith(start)));
  return JSON.stringify([region.dataset.task, needs.map((need) => values[need]), params]);
}

/** @param {HTMLElement} region */
function stop(region) {
  running.get(region)?.abort.abort();
  running.delete(region);
}

/** @param {string} task */
export function stopTask(task) {
  for (const region of running.keys()) if (region.dataset.task === task) stop(region);
}

/**
 * A list that is drawn again gives the keyboard its place back.
 * @param {HTMLElement} region
 * @param {DOMStringMap} focused
 */
function refocus(region, { action, argument }) {
  if (document.activeElement !== document.body) return;
  const buttons = [...region.querySelectorAll("button")];
  buttons.find(({ dataset }) => dataset.action === action && dataset.argument === argument)?.focus();
}

/**
 * @param {HTMLElement} region
 * @param {string} key
 */
async function fill(region, key) {
  stop(region);
  /** @type {Job} */
  const job = { key, abort: new AbortController() };
  running.set(region, job);
  const [status, output] = region.children;
  const focused = /** @type {HTMLElement | null} */ (document.activeElement)?.dataset;
  region.dataset.state = "working";
  status.replaceChildren();
  showProgress(status, "Working…");
  if (state.path === "data") await loadGrid();
  const error = await run(region.dataset.task ?? "", needsOf(region), {
    signal: job.abort.signal,
    show: (text, done) => showProgress(status, text, done),
    onChildren(children) {
      window.dash_clientside.set_props(output.id, { children: asMarkup(children) });
      job.children = children;
      region.dataset.state = "drawing";
    },
  });
  if (job.abort.signal.aborted) return;
  region.dataset.state = error ? "failed" : "done";
  status.replaceChildren(error ?? "");
  if (focused?.action) setTimeout(() => refocus(region, focused), 50);
}

const inSight = () => all("[data-task]").filter((region) => !region.closest(UNSEEN));

function scan() {
  queued = false;
  if (!isReady()) return;
  showUnsaved();
  revealAsked();
  showOpenedCard();
  for (const region of running.keys()) {
    if (region.isConnected && !region.closest(UNSEEN)) continue;
    stop(region);
    // One that is inside another hidden region goes when that is emptied.
    if (region.isConnected && !region.parentElement?.closest("[data-task]")?.closest(UNSEEN)) {
      window.dash_clientside.set_props(region.children[1].id, { children: null });
    }
  }
  for (const region of inSight()) {
    const key = keyOf(region);
    if (region.children.length > 1 && running.get(region)?.key !== key) fill(region, key);
  }
  showLinks();
  placeToasts();
}

/** Run again each task whose needs have changed. */
export function refresh() {
  if (!queued) setTimeout(scan, 0);
  queued = true;
}

/**
 * Dash fetches the code of a chart, a menu or a slider only when it first meets one.
 * @param {Element} output
 * @param {Children} children
 */
function isMounted(output, children) {
  let charts = 0;
  /** @type {(node: Children) => boolean} */
  const isThere = (node) => {
    if (Array.isArray(node)) return node.every(isThere);
    if (!node?.props) return true;
    if (node.type === "Graph") charts++;
    const { id, children: inner } = node.props;
    return (!id || document.getElementById(domId(id)) !== null) && isThere(inner);
  };
  return isThere(children) && output.querySelectorAll(".dash-graph").length >= charts;
}

/** The tasks whose regions do not yet show the answer to what is being asked now. */
export function unfilled() {
  const behind = inSight().filter((region) => {
    const job = running.get(region);
    const hasEnded = ["done", "failed"].includes(region.dataset.state ?? "");
    return !(job?.key === keyOf(region) && hasEnded && isMounted(region.children[1], job.children));
  });
  return behind.map((region) => region.dataset.task ?? "");
}

/** @param {MutationRecord} change */
function movesParts({ target, addedNodes, removedNodes }) {
  const drawn = ".js-plotly-plot, .status, .ag-root-wrapper, #js-plotly-tester";
  if (target instanceof Element && target.closest(drawn)) return false;
  return [...addedNodes, ...removedNodes].some((node) => node instanceof HTMLElement);
}

/** For the stylesheet. A `:has()` above a chart would restyle the page at each mark that is drawn. */
function markLayout() {
  for (const part of ["explore", "present", "live", "whole"]) {
    document.documentElement.classList.toggle(`with-${part}`, document.querySelector(`.${part}`) !== null);
  }
}

export function watchRegions() {
  addEventListener("toggle", refresh, true);
  NARROW.addEventListener("change", refresh);
  new MutationObserver((changes) => {
    if (!changes.some(movesParts)) return;
    markLayout();
    refresh();
    setTimeout(paint, 0);
  }).observe(all("#react-entry-point")[0], { childList: true, subtree: true });
}

/** The page's own word on whether it has caught up with the user. Tests and scripts wait for it. */

import * as pinStore from "./pin-store.js";
import { unfilled } from "./regions.js";
import { isBehind } from "./scenario.js";
import { sleep } from "./state.js";
import { isActing } from "./tasks.js";

/** Dash's queues of callbacks, which carry a control's new value to our code. */
const DASH_QUEUES = ["requested", "prioritized", "blocked", "executing", "watched", "executed"];

function dashIsWorking() {
  const queues = window.dash_stores?.[0]?.getState().callbacks;
  return !queues || DASH_QUEUES.some((name) => queues[name]?.length);
}

/** @param {Element} graph */
function isDrawing(graph) {
  const picture = graph.querySelector(".main-svg");
  if (!picture || graph.querySelector(".dash-graph--pending")) return true;
  // One that is folded away takes its new size when it is shown.
  if (graph.closest("details:not([open])")) return false;
  // A chart takes its new size on a timer, some time after the window has changed.
  const wider = Number(picture.getAttribute("width")) - graph.clientWidth;
  const taller = Number(picture.getAttribute("height")) - graph.clientHeight;
  return graph.clientWidth > 0 && Math.max(Math.abs(wider), Math.abs(taller)) > 2;
}

/** @returns {string[]} What the page has still to do. */
export function waitingFor() {
  const parts = {
    "a control": dashIsWorking(),
    "a button": isActing(),
    "the scenario": isBehind(),
    "another tab's pins": pinStore.isBehind(),
    "a chart": [...document.querySelectorAll(".dash-graph")].some(isDrawing),
  };
  return [...Object.entries(parts).flatMap(([name, busy]) => (busy ? [name] : [])), ...unfilled()];
}

/** React's effects, resize handlers and mutation observers have all had their turn after this. */
const nextFrame = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));

/**
 * Resolves once the page shows the result of all that has been asked of it.
 * @param {number} limit Milliseconds after which to reject, naming what is still undone.
 */
export async function whenSettled(limit = 90_000) {
  const deadline = performance.now() + limit;
  // One part hands over to the next between frames, so it takes two clear ones in a row.
  for (let clear = 0; clear < 2; clear = waitingFor().length ? 0 : clear + 1) {
    if (performance.now() > deadline) throw new Error(`The page is still waiting for: ${waitingFor().join(", ")}`);
    // Looking in every frame would itself keep a slow computer busy.
    if (!clear && waitingFor().length) await sleep(40);
    await nextFrame();
  }
}

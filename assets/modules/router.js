/** Which page is shown, and the addresses of the others. See components/pages/site.py. */

import { hasDecision } from "./decisions.js";
import { all, setAttribute, within } from "./dom.js";
import { query } from "./links.js";
import { wake } from "./present.js";
import { refresh, stopTask } from "./regions.js";
import { current, prefix, state } from "./state.js";
import { redraw } from "./transport.js";
import { giveBack } from "./undo.js";

const OF_PRESENT = ["present-step", "present-home"];

export function showLinks() {
  for (const anchor of all("a[data-route]")) setAttribute(anchor, "href", prefix + anchor.dataset.route + query());
  // A reply in mid-drag does not say which pages have nothing for this population.
  const empty = current.reply?.texts.empty_pages?.split(" ").filter(Boolean);
  if (!hasDecision()) empty?.push("compare/decision");
  for (const anchor of all(".top nav a")) {
    const isHere = JSON.parse(anchor.dataset.paths ?? "[]").includes(state.path);
    setAttribute(anchor, "aria-current", isHere ? "page" : "false");
    if (empty) anchor.hidden = !isHere && empty.includes(anchor.dataset.route ?? "");
  }
}

export const showAddress = () => history.replaceState(null, "", location.pathname + query());

/** An address may be that of one panel, which is kept at the top until the user takes over. */
export function revealAsked() {
  for (const panel of all("details.asked-for:not([data-left])")) {
    panel.setAttribute("open", "");
    panel.scrollIntoView({ block: "start" });
  }
}

for (const type of ["pointerdown", "wheel", "keydown"]) {
  const leave = () => document.querySelector(".asked-for")?.setAttribute("data-left", "");
  addEventListener(type, leave, { capture: true, passive: true });
}

export function readPath() {
  state.path = location.pathname.slice(prefix.length).replace(/\/+$/, "").slice(0, 200);
  document.body.classList.toggle("presenting", state.path === "present");
  wake();
  if (state.path !== "present") for (const key of OF_PRESENT) delete state.params[key];
}

function arrive() {
  // Presenting borrows the current scenario, and gives it back.
  const home = /** @type {Scenario | undefined} */ (state.params["present-home"]);
  if (home) giveBack(home);
  for (const key of OF_PRESENT) delete state.params[key];
  // A slide that is still on its way must not land on the scenario that has just been given back.
  stopTask("slide");
  readPath();
  showAddress();
  redraw();
  refresh();
}

/** @param {string} path */
export function go(path) {
  if (path !== state.path) history.pushState(null, "", prefix + path);
  arrive();
  scrollTo(0, 0);
  document.getElementById("main")?.focus({ preventScroll: true });
}

addEventListener("popstate", arrive);
addEventListener("click", (event) => {
  const anchor = within(event, "a[data-route]");
  if (!anchor || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  go(anchor.dataset.route ?? "");
});

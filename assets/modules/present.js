/** Presenting: stepping through the slides, and hiding the tools while nobody reaches for them. */

import { setParams } from "./controls.js";
import { all, within } from "./dom.js";
import { go } from "./router.js";
import { settled } from "./scenario.js";
import { state } from "./state.js";
import { act } from "./tasks.js";
import { borrow, giveBack } from "./undo.js";

const IDLE_MS = 4000;
/** @type {Record<string, number>} The keys that a presenter's clicker sends are among these. */
const KEYS = { ArrowRight: 1, PageDown: 1, ArrowLeft: -1, PageUp: -1 };
let timer = 0;

/** Presenting borrows the current scenario. This keeps it, with a drag that has only just ended. */
async function keepHome() {
  if (state.params["present-home"]) return;
  await settled();
  if (state.path !== "present") return;
  state.params["present-home"] ??= state.scenario;
  borrow();
}

/** @param {number} by */
async function step(by) {
  await keepHome();
  if (state.path !== "present") return;
  const count = Number(all("[data-slides]")[0]?.dataset.slides ?? 1);
  const from = Math.min(count - 1, Number(state.params["present-step"] ?? 0));
  setParams({ "present-step": Math.max(0, Math.min(count - 1, from + by)) });
}

/** @type {Effects} */
export const effects = {
  home(own) {
    if (state.path === "present") state.params["present-home"] = own;
  },

  slide(next) {
    // Leaving asks for the first slide once more, before the next page has come.
    if (state.path !== "present") return;
    state.params["present-home"] ??= state.scenario;
    borrow(next);
  },
};

/** @type {Record<string, Action>} */
export const actions = {
  step,

  async deck(name) {
    await settled();
    setParams({ "present-deck": name, "present-step": 0 });
  },

  keepSlide() {
    const home = /** @type {Scenario | undefined} */ (state.params["present-home"]);
    delete state.params["present-home"];
    if (home) giveBack(home, true);
    go("");
  },

  fullScreen: () =>
    document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen?.(),
};

export function wake() {
  clearTimeout(timer);
  if (document.body.classList.contains("idle")) document.body.classList.remove("idle");
  if (state.path === "present") timer = setTimeout(() => document.body.classList.add("idle"), IDLE_MS);
}

addEventListener("keydown", (event) => {
  const busy = within(event, "input[type=text], textarea, dialog, .dash-dropdown-content, [role=slider]");
  if (state.path !== "present" || busy || !(event.key in KEYS)) return wake();
  event.preventDefault();
  act(() => step(KEYS[event.key]));
});

addEventListener("pointermove", wake);
addEventListener("pointerup", () => {
  wake();
  // A slider would keep the clicker's keys.
  const focused = document.activeElement;
  if (state.path === "present" && focused instanceof HTMLElement && focused.role === "slider") focused.blur();
});

/** Menus that close when they should. */

import { all, within } from "./dom.js";

/** @param {Element | null} kept */
function closeMenus(kept = null) {
  for (const menu of all(".menu[open]")) {
    if (menu === kept) continue;
    if (menu.contains(document.activeElement)) menu.querySelector("summary")?.focus();
    menu.removeAttribute("open");
  }
}

// A tick box leaves its menu open, and a button closes it. This is first, so that a dialog that the
// button opens gives the keyboard back to the menu.
addEventListener("click", (event) => closeMenus(within(event, "button") ? null : within(event, ".menu")), true);
addEventListener("pointerdown", (event) => within(event, ".dash-slider-container") && closeMenus(), true);
addEventListener("keydown", (event) => event.key === "Escape" && closeMenus());

/** @type {Record<string, Action>} */
export const actions = {
  /** Go to a part of this page, named by its task, and open it if it is folded. */
  reveal(task) {
    const part = all(`[data-task="${task}"], [data-argument='"${task}"'][data-action=task]`)[0];
    const holder = part.closest("details, .card");
    holder?.setAttribute("open", "");
    (holder?.querySelector("summary") ?? part).focus({ preventScroll: true });
    holder?.scrollIntoView({ block: "start" });
  },
};

/** Explore's own buttons. See components/pages/explore. */

import { setParams } from "./controls.js";
import { all, element } from "./dom.js";
import { dialog } from "./notices.js";
import { current, state } from "./state.js";

/** The action whose card is to be scrolled into sight once it has come. */
let awaited = "";

/** @param {string} key Empty closes the card. */
export function openCard(key) {
  awaited = key;
  setParams({ "explore-action": key });
}

export function showOpenedCard() {
  const card = all(".levers .action").find(({ dataset }) => dataset.lever === awaited);
  if (!card) return;
  awaited = "";
  card.scrollIntoView({ block: "nearest" });
}

/** @type {Record<string, Action>} */
export const actions = {
  switchScale: () => setParams(current.reply?.other_scale ?? {}),

  /** An action's card opens from its name, and closes from it again. */
  openAction: (key) => openCard(state.params["explore-action"] === key ? "" : key),

  howToRead() {
    const texts = ["reading", "footing", "limits"].map((key) => current.reply?.texts[key] ?? "").filter(Boolean);
    dialog("How to read this chart", ...texts.map((text) => element("p", {}, text)));
  },
};

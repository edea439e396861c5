/** Explore's own buttons. See components/pages/explore. */

import { setParams } from "./controls.js";
import { element } from "./dom.js";
import { dialog } from "./notices.js";
import { current, state } from "./state.js";

/** @type {Record<string, Action>} */
export const actions = {
  switchScale: () => setParams(current.reply?.other_scale ?? {}),

  /** An action's card opens from its name, and closes from it again. */
  openAction: (key) => setParams({ "explore-action": state.params["explore-action"] === key ? "" : key }),

  howToRead() {
    const texts = ["reading", "footing", "limits"].map((key) => current.reply?.texts[key] ?? "").filter(Boolean);
    dialog("How to read this chart", ...texts.map((text) => element("p", {}, text)));
  },
};

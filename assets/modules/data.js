/** Changes of data: each is previewed before it is made, and can be undone. */

import { setParams } from "./controls.js";
import { element } from "./dom.js";
import { forgetUpload, preview, setUpload } from "./files.js";
import { dialog, toast } from "./notices.js";
import { state } from "./state.js";
import { earlier } from "./storage.js";
import { loadWithData } from "./undo.js";

/**
 * Say what a change would do, and make it only if the user then agrees.
 * @param {Preview} preview
 * @param {{ title?: string, yes?: string, no?: string }} labels
 * @param {(agreed: boolean) => void} then
 */
export function ask({ effect, cautions }, { title = "Change the data?", yes = "Apply", no = "Cancel" }, then) {
  const agree = element("button", { type: "button", className: "primary" }, yes);
  const refuse = element("button", { type: "button" }, no);
  const box = dialog(
    title,
    ...cautions.map((text) => element("p", { className: "warning" }, text)),
    element("p", {}, effect.join(" ")),
    element("div", { className: "row" }, agree, refuse),
  );
  agree.onclick = () => {
    box.close("yes");
    then(true);
  };
  refuse.onclick = () => box.close();
  box.addEventListener("close", () => box.returnValue === "yes" || then(false));
}

/**
 * @param {Data} data
 * @param {Scenario} next
 * @param {string} message
 */
export function useData(data, next, message) {
  if (!loadWithData(data, next)) return false;
  if (state.upload?.draft) delete state.params[state.upload.draft];
  delete state.params["preview-population"];
  forgetUpload();
  toast(message, false, undoData);
  return true;
}

function undoData() {
  const before = earlier();
  if (before?.data) useData(before.data, before.scenario, "The earlier data are back in use.");
}

/** @type {Effects} */
export const effects = {
  data({ data, scenario: next = state.scenario, message, preview }) {
    if (preview) ask(preview, {}, (agreed) => agreed && useData(data, next, message));
    else useData(data, next, message);
  },
};

/** @type {Record<string, Action>} */
export const actions = {
  undoData,

  /** This year's count becomes a small file, so that the one reader checks it like any other. */
  async previewCount(year) {
    const count = String(state.params[`count-${year}`] ?? "").trim();
    if (!count) return toast(`Type the count for ${year} first.`, true);
    setParams({ "data-kind": "locks" });
    const text = `year\tlocks\n${year}\t"${count.replaceAll('"', '""')}"`;
    if (await setUpload(`Locks counts to ${year}`, new Blob([text]))) preview("add");
  },
};

/** Files that the user chooses, pastes or saves. */

import { setParams } from "./controls.js";
import { element } from "./dom.js";
import { toast } from "./notices.js";
import { refresh } from "./regions.js";
import { shorten, state } from "./state.js";
import { act, runTask } from "./tasks.js";

const MAX_FILE = 5 * 2 ** 20;

/** @param {string} text */
export const fromBase64 = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));

/**
 * @param {string} name
 * @param {Blob} content
 */
export function download(name, content) {
  const href = URL.createObjectURL(content);
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

/**
 * Hold a file for the tasks that need "upload".
 * @param {string} name
 * @param {Blob} content
 */
export async function setUpload(name, content) {
  if (content.size > MAX_FILE) {
    toast(`${name} is over 5 MB, so it was not read. Keep only the table that is needed.`, true);
    return false;
  }
  const reader = new FileReader();
  await new Promise((resolve) => {
    reader.onloadend = resolve;
    reader.readAsDataURL(content);
  });
  if (typeof reader.result !== "string") {
    toast(`${name} could not be read. Close it in other programs, and try again.`, true);
    return false;
  }
  state.upload = { name: shorten(name, 80), base64: reader.result.split("base64,")[1] ?? "", id: Math.random() };
  return true;
}

export function forgetUpload() {
  state.upload = null;
  refresh();
}

/**
 * @param {string} accept
 * @param {() => unknown} then
 */
export function chooseFile(accept, then) {
  // Safari on iOS may ignore an input that is not in the page.
  document.getElementById("file-input")?.remove();
  const input = element("input", { id: "file-input", type: "file", accept, hidden: true });
  input.onchange = () => {
    const file = input.files?.[0];
    if (file) act(async () => (await setUpload(file.name, file)) && then());
  };
  document.body.append(input);
  input.click();
}

/** @param {string} mode Whether the upload would "replace" the table, or "add" to it. */
export function preview(mode) {
  for (const key of Object.keys(state.params)) if (key.startsWith("preview-")) delete state.params[key];
  setParams({ "preview-mode": mode });
  document.getElementById("out-preview")?.scrollIntoView({ block: "start" });
}

/** @type {Effects} */
export const effects = {
  download: ({ name, base64 }) => download(name, new Blob([fromBase64(base64)])),
};

/** @type {Record<string, Action>} */
export const actions = {
  openFile: () => chooseFile(".json", () => runTask("open_saved", null, ["upload"]).then(forgetUpload)),
  uploadTable: () => chooseFile(".csv,.tsv,.txt,.xlsx,.xls,.ods", () => preview("replace")),
  applyTable: (_, button) => runTask("apply_table", button, ["upload"]),
  discardTable: forgetUpload,
  uploadPopulation: () => chooseFile(".xlsx,.xls,.ods,.json", () => setParams({ "preview-mode": "population" })),
  usePopulation: (_, button) => runTask("use_population", button, ["upload"]),

  async pasteTable() {
    const { value } = /** @type {HTMLTextAreaElement} */ (document.getElementById("paste"));
    if (await setUpload("pasted cells", new Blob([value]))) preview("add");
  },
};

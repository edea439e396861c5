/** The workshop as a file: saving it, opening one, and saying when there is work in none. */

import { isOfWorkshop, ofWorkshop } from "./choices.js";
import { setParams } from "./controls.js";
import { ask, useData } from "./data.js";
import { element, setText } from "./dom.js";
import { forgetUpload, fromBase64, setUpload } from "./files.js";
import { dialog, toast } from "./notices.js";
import * as pinStore from "./pin-store.js";
import { load, settled } from "./scenario.js";
import { state } from "./state.js";
import { read, write } from "./storage.js";
import { act, run, runTask } from "./tasks.js";

const SAVED = "cedar-sockeye.saved";
const ASKED = "cedar-sockeye.asked";
/** The choices that took the room some work, unlike a glance at another chart. */
const WORK = /^(mix-|plans-|views-of-|decision-|compare-chosen|briefing-|grid-draft-)/;
/** One computer has two names for itself, and a browser keeps each one's storage apart. */
const OTHER_HOST = { localhost: "127.0.0.1", "127.0.0.1": "localhost" }[location.hostname];

/** @param {Data} data */
const hasTables = (data) => Boolean(data.population) || Object.values(data).some((value) => Object(value).years);

function work() {
  return {
    pins: pinStore.stored().filter((pin) => !pin?.deleted),
    tables: hasTables(state.data) ? [state.data] : [],
    choices: Object.entries(ofWorkshop()).filter(([key]) => WORK.test(key)),
  };
}

const isEmpty = () => Object.values(work()).every((part) => part.length === 0);

/** A short stand-in for all the work, by which to tell that it has changed. */
function signature() {
  const text = JSON.stringify(work());
  let hash = 0;
  for (let at = 0; at < text.length; at++) hash = (Math.imul(hash, 31) + text.charCodeAt(at)) | 0;
  return `${text.length}.${hash}`;
}

function markSaved() {
  write([[SAVED, signature()]]);
  showUnsaved();
}

export function showUnsaved() {
  const unsaved = !isEmpty() && read(SAVED) !== signature();
  setText(document.getElementById("unsaved"), unsaved ? " · not saved" : "");
  setText(
    document.getElementById("unsaved-note"),
    unsaved ? "Some of your work is in this browser only. Safari may clear it after a week, so save it." : "",
  );
}

/**
 * @param {Record<string, unknown>} choices
 * @param {Map<string, string>} ids Each added pin's id in the file, and its id here.
 */
function takeChoices(choices, ids) {
  const taken = Object.fromEntries(Object.entries(choices).filter(([key]) => isOfWorkshop(key)));
  const compared = taken["compare-chosen"];
  if (Array.isArray(compared)) {
    const here = (/** @type {string} */ id) => ids.get(id) ?? id;
    taken["compare-chosen"] = compared.map((key) => String(key).replace(/^pin-(.*)/, (_, id) => `pin-${here(id)}`));
  } else if (ids.size) {
    // An older choice would hide the pins that have just come.
    delete state.params["compare-chosen"];
  }
  setParams(taken);
}

/** @type {Effects} */
export const effects = {
  /** @param {Workshop} opened */
  workshop({ current, pins, data, choices = {}, preview }) {
    const isWhole = isEmpty();
    const ids = pinStore.merge(pins);
    if (!ids) return;
    takeChoices(choices, ids);
    const added = pins.filter((pin) => ids.has(pin.id) && !pin.deleted).length;
    const message = `Workshop opened: ${added} new pin${added === 1 ? "" : "s"}.`;
    /** @param {boolean} withData */
    const finish = (withData) => {
      if (!(withData && useData(data, current, message))) {
        load({ scenario: current });
        toast(message);
      }
      if (isWhole && !fetched && (withData || !preview)) markSaved();
      fetched = false;
    };
    const labels = { title: "This workshop has its own data", yes: "Use its data", no: "Keep the data in use" };
    if (preview) ask(preview, labels, finish);
    else finish(false);
  },
};

/** Whether the workshop being opened came from the other address, and so is in no file. */
let fetched = false;

/** @param {string} hash */
function atOtherHost(hash) {
  const url = new URL(location.href);
  return Object.assign(url, { hostname: OTHER_HOST, hash }).href;
}

/** @param {string} token */
async function handOver(token) {
  await settled();
  let file = "";
  const download = (/** @type {{ base64: string }} */ { base64 }) => (file = base64);
  if (!isEmpty()) await run("save_workshop", ["pins", "choices"], { effects: { download } });
  location.replace(atOtherHost(`handed=${token}.${file}`));
}

/** @param {string} file In base64. */
async function takeOver(file) {
  if (!file) return toast(`Nothing is kept at ${OTHER_HOST} either. Open a saved file, if you have one.`, true);
  fetched = await setUpload("workshop.json", new Blob([fromBase64(file)]));
  if (fetched) await runTask("open_saved", null, ["upload"]).then(forgetUpload);
}

/**
 * The two halves of a trip to the other address and back. The workshop travels in the fragment,
 * which no server sees, and is taken only by the tab that asked for it.
 */
export function receive() {
  document.body.classList.toggle("two-hosts", Boolean(OTHER_HOST));
  const [, step, token, file] = /^#(hand|handed)=([a-z0-9]+)\.?(.*)$/.exec(location.hash) ?? [];
  if (!OTHER_HOST || !step) return;
  if (step === "hand") act(() => handOver(token));
  else if (sessionStorage.getItem(ASKED) === token) {
    sessionStorage.removeItem(ASKED);
    act(() => takeOver(file));
  }
}

/** @type {Record<string, Action>} */
export const actions = {
  saveWorkshop: async (_, button) => (await runTask("save_workshop", button, ["pins", "choices"])) && markSaved(),

  findPins() {
    const look = element("button", { type: "button", className: "primary" }, `Fetch them from ${OTHER_HOST}`);
    look.onclick = () => {
      const token = crypto.randomUUID().replaceAll("-", "");
      sessionStorage.setItem(ASKED, token);
      location.assign(atOtherHost(`hand=${token}`));
    };
    const why = `A browser keeps pins apart for each address. This is ${location.hostname}, and yours may have been made at ${OTHER_HOST}. Fetching copies them here, with their tables.`;
    const otherwise = "For pins made in another browser or on another port, save the workshop there and open it here.";
    dialog(
      "Find missing pins",
      element("p", {}, why),
      element("div", { className: "row" }, look),
      element("p", { className: "note" }, otherwise),
    );
  },
};

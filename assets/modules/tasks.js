/** Running one of the server's tasks. See components/backend/tasks.py. */

import { ofWorkshop } from "./choices.js";
import { showProgress, toast } from "./notices.js";
import * as pinStore from "./pin-store.js";
import { settled } from "./scenario.js";
import { post } from "./server.js";
import { prefix, state } from "./state.js";

/** @typedef {{ waiting?: boolean, progress?: number | null, children?: Children, effects?: object, done?: boolean, error?: string }} Line */

export const NARROW = matchMedia("(max-width: 600px)");

/** @type {Effects} What a task may ask the browser to do. main.js gathers them from the modules. */
export const allEffects = {};

/** @param {string[]} needs */
function context(needs) {
  const { scenario, data, params, path, upload } = state;
  return {
    scenario,
    data,
    params,
    path,
    choices: needs.includes("choices") ? ofWorkshop() : {},
    narrow: NARROW.matches,
    address: location.origin + prefix,
    stored_pins: needs.some((need) => need.startsWith("pin")) ? pinStore.stored() : [],
    upload: needs.includes("upload") && upload ? { name: upload.name, base64: upload.base64 } : null,
  };
}

/**
 * @param {string} name
 * @param {string[]} needs
 * @param {{ signal?: AbortSignal, show?(text: string, done?: number): void, onChildren?(children: Children): void, effects?: Effects }} options
 * @returns {Promise<string | undefined>} Its error, if it has one.
 */
export async function run(name, needs, { signal, show = () => {}, onChildren, effects = allEffects }) {
  /** @param {Line} line */
  function onLine(line) {
    if (line.waiting) show("Waiting for other calculations to finish…");
    if (line.progress != null) show("Working…", line.progress);
    if (line.children != null) onChildren?.(line.children);
    for (const [effect, value] of Object.entries(line.effects ?? {})) effects[effect](value);
  }
  const isLast = (/** @type {Line} */ line) => Boolean(line.done || line.error);
  try {
    const last = await post(`api/task/${name}`, () => context(needs), { signal, onLine, onBusy: show, isLast });
    return last?.error;
  } catch (refusal) {
    return /** @type {Error} */ (refusal).message;
  }
}

/**
 * A task that a button starts, with its progress and any error as passing messages.
 * @param {string} name
 * @param {HTMLElement | null} button
 * @returns {Promise<boolean>} Whether it went through.
 */
export async function runTask(name, button, needs = ["pins"]) {
  if (button?.ariaBusy === "true") return false;
  if (button) button.ariaBusy = "true";
  await settled();
  let notice = /** @type {HTMLElement | null} */ (null);
  const error = await run(name, needs, {
    show(text, done) {
      notice ??= toast("", true);
      showProgress(notice.children[0], text, done);
    },
  });
  notice?.remove();
  if (button) button.ariaBusy = "false";
  if (error) toast(error, true);
  return !error;
}

let acting = 0;
export const isActing = () => acting > 0;

/**
 * Do something for the user. The page has not settled until it is done.
 * @param {() => unknown} work
 */
export async function act(work) {
  acting++;
  try {
    await work();
  } finally {
    acting--;
  }
}

/** What the page knows, which every module may read. The server keeps none of it. */

/** @type {State} */
export const state = {
  scenario: { format: 1 },
  data: { format: 1 },
  params: {},
  upload: null,
  path: "",
  cycle: "",
  loads: 0,
  pinList: 0,
  ownActions: "",
};

/** @type {Current} The scenario as it changes, before it settles into `state.scenario`. */
export const current = { reply: null, incoming: null, edits: new Map(), unsettled: false };

/** @type {string} The path at which the dashboard is served, with its last slash. */
export const prefix = JSON.parse(document.getElementById("_dash-config")?.textContent ?? "{}").requests_pathname_prefix;

/** @type {(one: unknown, other: unknown) => boolean} */
export const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);

/** @type {(milliseconds: number) => Promise<void>} */
export const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** @type {(text: string, letters: number) => string} */
export const shorten = (text, letters) => [...text].slice(0, letters).join("");

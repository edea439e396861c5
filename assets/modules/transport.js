/** The drag path's requests: the latest edits go out, and no older reply follows a newer one. */

import { isCost } from "./costs.js";
import { drag } from "./dragging.js";
import { toast } from "./notices.js";
import { plotSize } from "./paint.js";
import { receive, recover, waitForRest } from "./scenario.js";
import { post } from "./server.js";
import { current, state } from "./state.js";

const MOST_IN_FLIGHT = 4;
const SEND_EVERY_MS = 30;
/** How many requests are on their way. */
export let flying = 0;
let stale = false;
let timer = 0;
let sent = 0;
let lastSent = 0;

/** @param {string} key Of one of the page's choices. */
export const shapesTheChart = (key) => /^(chart|scale)-/.test(key);

/** See ViewRequest in components/pages/explore/view.py. */
function request() {
  const { incoming, reply, edits, unsettled } = current;
  const { format, rates, counts, locks, population } = state.data;
  const isWanted = (/** @type {string} */ key) => shapesTheChart(key) || key.startsWith("views-") || isCost(key);
  return {
    scenario: incoming?.scenario ?? state.scenario,
    link_code: incoming?.code,
    fresh: incoming?.fresh,
    edits: [...edits].map(([key, { value }]) => [key, value ?? null]),
    data: unsettled && reply ? { format, rates, counts, locks, population } : state.data,
    params: Object.fromEntries(Object.entries(state.params).filter(([key]) => isWanted(key))),
    path: state.path,
    ...plotSize(),
    axis_top: unsettled && drag && !incoming && reply ? reply.figure.layout.meta.top : null,
  };
}

/** Ask again for the page's numbers. */
export function redraw() {
  stale = true;
  sendIfDue();
}

/** In a drag a few requests overlap, so that the chart does not wait out each round trip. */
function sendIfDue() {
  clearTimeout(timer);
  if (!stale || flying >= (drag && !current.incoming ? MOST_IN_FLIGHT : 1)) return;
  const early = flying ? lastSent + SEND_EVERY_MS - performance.now() : 0;
  if (early > 0) timer = setTimeout(sendIfDue, early);
  else send();
}

async function send() {
  flying++;
  const asked = { loading: current.incoming, withAllData: true, serial: 0 };
  // A request that is tried again asks for the latest.
  const body = () => {
    stale = false;
    lastSent = performance.now();
    const withAllData = !(current.unsettled && current.reply);
    Object.assign(asked, { loading: current.incoming, withAllData, serial: ++sent });
    return request();
  };
  try {
    const answer = /** @type {View} */ (await post("api/view", body, { onBusy: toast }));
    const { reply, incoming } = current;
    if (!asked.withAllData && reply) answer.texts.data = reply.texts.data;
    answer.figure.layout.meta.serial = asked.serial;
    const isOvertaken = asked.serial < (reply?.figure.layout.meta.serial ?? 0);
    if (incoming === asked.loading && !isOvertaken) receive(answer);
  } catch (refusal) {
    recover(/** @type {import("./server.js").Refusal} */ (refusal), asked.loading);
  }
  flying--;
  sendIfDue();
  if (!flying) waitForRest();
}

for (const size of ["(max-width: 600px)", "(min-width: 1700px)", "(max-height: 560px)"]) {
  matchMedia(size).onchange = redraw;
}
// Another tab has changed a cost, or the scale.
addEventListener("storage", ({ key }) => {
  const choice = key?.split(".choice.")[1] ?? "";
  if (isCost(choice) || shapesTheChart(choice)) redraw();
});

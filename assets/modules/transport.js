/** The drag path's requests: the latest edits go out, and no older reply follows a newer one. */

import { isCost } from "./costs.js";
import { drag } from "./dragging.js";
import { toast } from "./notices.js";
import { plotSize } from "./paint.js";
import { receive, receiveChart, recover, waitForRest } from "./scenario.js";
import { post } from "./server.js";
import { current, state } from "./state.js";

const MOST_IN_FLIGHT = 4;
const SEND_EVERY_MS = 30;
/** Nobody reads faster, so between these a drag asks for the chart alone. */
const WORDS_EVERY_MS = 200;
/** A hand that rests for this long has them at once. */
const PAUSE_MS = 100;
/** How many requests are on their way. */
let flying = 0;
let stale = false;
let timer = 0;
/** The numbers of the last request to be sent, and of the latest to be answered. */
let sent = 0;
let received = 0;
/** As it came, since Plotly alters what it is given. Empty in a drag. */
let lastFigure = "";
let lastSent = 0;
let lastWorded = 0;
/** Set while the words are behind the chart. It asks for them once the hand pauses. */
let wordsTimer = 0;

/** Whether a reply is on its way, or has still to be asked for. */
export const isAsking = () => flying > 0 || wordsTimer !== 0;

/** @param {string} key Of one of the page's choices. */
export const shapesTheChart = (key) => /^(chart|scale)-/.test(key);

function askForWords() {
  lastWorded = -Infinity;
  redraw();
}

/** @param {boolean} isMoving */
function canWordsWait(isMoving) {
  const now = performance.now();
  const wait = isMoving ? lastWorded + WORDS_EVERY_MS - now : 0;
  clearTimeout(wordsTimer);
  wordsTimer = wait > 0 ? setTimeout(askForWords, PAUSE_MS) : 0;
  if (wait <= 0) lastWorded = now;
  return wait > 0;
}

/** See ViewRequest in components/pages/explore/view.py. */
function request() {
  const { incoming, reply, edits, unsettled } = current;
  const { format, rates, counts, locks, population } = state.data;
  const isWanted = (/** @type {string} */ key) => shapesTheChart(key) || key.startsWith("views-") || isCost(key);
  const heldTop = unsettled && drag && !incoming && reply ? reply.figure.layout.meta.top : null;
  return {
    scenario: incoming?.scenario ?? state.scenario,
    link_code: incoming?.code,
    fresh: incoming?.fresh,
    edits: [...edits].map(([key, { value }]) => [key, value ?? null]),
    data: unsettled && reply ? { format, rates, counts, locks, population } : state.data,
    params: Object.fromEntries(Object.entries(state.params).filter(([key]) => isWanted(key))),
    path: state.path,
    ...plotSize(),
    axis_top: heldTop,
    chart_only: canWordsWait(heldTop !== null),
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

/**
 * Plotly is slow to draw, so a figure that has come again is left as it is. Any other is numbered.
 * @param {Figure} figure
 * @param {{ serial: number, isMoving: boolean }} asked
 */
function toDraw(figure, { serial, isMoving }) {
  const text = drag ? "" : JSON.stringify(figure);
  if (text && text === lastFigure && current.reply) return current.reply.figure;
  lastFigure = text;
  Object.assign(figure.layout.meta, { serial, isMoving });
  return figure;
}

async function send() {
  flying++;
  const asked = { loading: current.incoming, withAllData: true, serial: 0, isMoving: false };
  // A request that is tried again asks for the latest.
  const body = () => {
    stale = false;
    lastSent = performance.now();
    const withAllData = !(current.unsettled && current.reply);
    Object.assign(asked, { loading: current.incoming, withAllData, serial: ++sent, isMoving: drag !== null });
    return request();
  };
  try {
    const answer = /** @type {View} */ (await post("api/view", body, { onBusy: toast }));
    const { reply, incoming } = current;
    if (!asked.withAllData && reply && answer.texts) answer.texts.data = reply.texts.data;
    if (incoming === asked.loading && asked.serial > received) {
      received = asked.serial;
      answer.figure = toDraw(answer.figure, asked);
      (answer.texts ? receive : receiveChart)(answer);
    }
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

/**
 * A slider under a mouse or a finger. Dash's own code keeps the keyboard, and hears the last value.
 *
 * Left to Dash, each move would visit every component on the page, and on a busy computer a quick
 * flick would report the move before its last one: the thumb and the numbers would then disagree.
 *
 * A finger takes hold only once it has moved sideways, or has lifted in a tap, so that a swipe up or
 * down scrolls the page. The stylesheet leaves those swipes to the browser.
 */

import { within } from "./dom.js";
import { beginDrag, dragTo, endDrag } from "./dragging.js";
import { placeThumb, THUMB_PX } from "./paint.js";

const SIDEWAYS_PX = 6;

/**
 * @typedef {object} Grip
 * @property {PointerEvent} first
 * @property {ControlId} id
 * @property {HTMLElement} thumb
 * @property {number} zero Where the pointer is for the lowest value.
 * @property {number} length How far it travels to the highest.
 * @property {number} start Its value when it was pressed.
 * @property {boolean} holds
 */
/** @type {Grip | null} */
let grip = null;

/** @param {PointerEvent} event */
function press(event) {
  const slider = within(event, ".dash-slider-container");
  const thumb = slider?.querySelector("[role=slider]");
  if (!slider || !(thumb instanceof HTMLElement)) return;
  // Dash's slider ignores a press whose default is prevented.
  event.preventDefault();
  if (event.button || (grip && !event.isPrimary)) return;
  release();
  slider.setPointerCapture(event.pointerId);
  const [track, knob] = [thumb.closest(".dash-slider-root") ?? slider, thumb].map((one) => one.getBoundingClientRect());
  const onThumb = event.clientX >= knob.left && event.clientX <= knob.right;
  grip = {
    first: event,
    id: slider.id.startsWith("{") ? JSON.parse(slider.id) : slider.id,
    thumb,
    zero: track.left + THUMB_PX / 2 + (onThumb ? event.clientX - (knob.left + knob.right) / 2 : 0),
    length: track.width - THUMB_PX,
    start: Number(thumb.ariaValueNow),
    holds: false,
  };
  if (event.pointerType !== "touch") slide(grip, event.clientX);
}

/**
 * @param {Grip} held
 * @param {number} x
 */
function slide(held, x) {
  const { id, thumb } = held;
  if (!held.holds) {
    held.holds = true;
    thumb.focus({ preventScroll: true, focusVisible: false });
    beginDrag(id);
  }
  const { min, max, step } = window.dash_component_api.getLayout(id).props;
  const exact = Math.min(max, Math.max(min, min + ((x - held.zero) / held.length) * (max - min)));
  const stepped = Math.min(max, Number((min + Math.round((exact - min) / step) * step).toFixed(10)));
  // Today's value lies between two steps. Neither a touch nor a trip away and back may round it.
  const isBack = exact !== min && exact !== max && Math.abs(exact - held.start) < step / 2;
  const value = isBack ? held.start : stepped;
  if (value === Number(thumb.ariaValueNow)) return;
  placeThumb(thumb, value);
  dragTo(value === held.start ? null : value, id);
}

/** @param {PointerEvent} event */
function follow(event) {
  if (grip?.first.pointerId !== event.pointerId) return;
  // A context menu can swallow the release.
  if (event.type === "pointermove" && !event.buttons) return release();
  event.preventDefault();
  const [across, down] = [event.clientX - grip.first.clientX, event.clientY - grip.first.clientY].map(Math.abs);
  const lifted = event.type === "pointerup";
  const isTap = lifted && Math.max(across, down) < SIDEWAYS_PX;
  if (grip.holds || (across >= SIDEWAYS_PX && across > down)) slide(grip, event.clientX);
  else if (isTap) slide(grip, grip.first.clientX);
  if (lifted) release();
}

function release() {
  if (grip?.holds) endDrag(Number(grip.thumb.ariaValueNow), grip.id);
  grip = null;
}

addEventListener("pointerdown", press, true);
addEventListener("pointermove", follow, true);
addEventListener("pointerup", follow, true);
addEventListener("pointercancel", ({ pointerId }) => grip?.first.pointerId === pointerId && release(), true);
addEventListener("blur", release);

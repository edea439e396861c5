/** Passing messages, dialogs and progress bars. */

import { all, element, setText } from "./dom.js";

const holder = /** @type {HTMLElement} */ (document.getElementById("toasts"));

/** Captions, and the rows of buttons that may be at the foot of the window. */
const KEPT_CLEAR = "figcaption, .page .note, .keep, .present .tools";

/** Messages lie at the foot of the window, or else under the menu, which they never cover. */
export function placeToasts() {
  if (!holder.firstChild) return;
  holder.classList.remove("high");
  const toasts = holder.getBoundingClientRect();
  const isCovered = (/** @type {DOMRect} */ box) =>
    box.top < toasts.bottom && box.bottom > toasts.top && box.left < toasts.right && box.right > toasts.left;
  const isHigh = all(KEPT_CLEAR).some((node) => isCovered(node.getBoundingClientRect()));
  const menuEnds = all(".top")[0]?.getBoundingClientRect().bottom ?? 0;
  holder.style.setProperty("--menu-ends", `${Math.max(0, menuEnds)}px`);
  holder.classList.toggle("high", isHigh);
}

/**
 * A passing message. One about a problem stays until it is closed.
 * @param {string} text
 * @param {(() => void) | null} undo
 */
export function toast(text, problem = false, undo = null) {
  const made = element("div", { className: problem ? "toast problem" : "toast" }, element("span", {}, text));
  const close = () => made.remove();
  if (undo) {
    const button = element("button", { type: "button", onclick: close }, "Undo that");
    button.addEventListener("click", () => undo());
    made.append(button);
  }
  made.append(element("button", { type: "button", onclick: close }, "Close"));
  for (const old of [...holder.children]) {
    if (!old.matches(".problem") || old.firstChild?.textContent === text) old.remove();
  }
  holder.append(made);
  placeToasts();
  if (!problem) setTimeout(close, undo ? 12000 : 5000);
  return made;
}

/**
 * @param {string} title
 * @param {Node[]} content
 */
export function dialog(title, ...content) {
  const box = element("dialog", { ariaLabel: title, onclose: () => box.remove() });
  box.addEventListener("click", (event) => event.target === box && box.close());
  const close = element("button", { type: "button", onclick: () => box.close() }, "Close");
  const head = element("div", { className: "chart-head" }, element("h2", {}, title), close);
  box.append(element("div", {}, head, ...content));
  document.body.append(box);
  box.showModal();
  return box;
}

/**
 * @param {Element} node
 * @param {string} text
 * @param {number} [done] From 0 to 1.
 */
export function showProgress(node, text, done) {
  if (!node.querySelector("progress")) {
    node.replaceChildren(element("progress", { ariaHidden: "true" }), element("span"));
  }
  if (done !== undefined) node.querySelector("progress")?.setAttribute("value", String(done));
  setText(node.lastChild, text);
}

/** @type {Record<string, Action>} */
export const actions = {
  /** @param {{ title: string, text: string, terms?: Record<string, string> }} help */
  dialog({ title, text, terms }) {
    const entries = Object.entries(terms ?? {}).flatMap(([term, meaning]) => [
      element("dt", {}, term),
      element("dd", {}, meaning),
    ]);
    const box = dialog(title, element("p", {}, text), ...(terms ? [element("dl", {}, ...entries)] : []));
    box.classList.toggle("broad", Boolean(terms));
  },
};

addEventListener("scroll", placeToasts, { passive: true });

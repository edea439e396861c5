/**
 * The text box, which hands over its text on Enter or on leaving it.
 *
 * Dash's own puts the caret back on a timer after each key, and so reorders the keys on a busy
 * computer. Here the browser alone edits the text. `defaultValue` holds the text last agreed on:
 * while `value` differs from it someone is typing, and nothing from the server may overwrite them.
 */

import { typed } from "./controls.js";

/**
 * @param {HTMLInputElement} box
 * @param {string} text
 */
export function showInBox(box, text) {
  if (box.defaultValue === text) return;
  const shown = box.value === box.defaultValue ? text : box.value;
  box.defaultValue = text;
  if (box.value !== shown) box.value = shown;
}

/** @param {{ id: string, owner: Record<string, string>, value: string, limit?: number, placeholder?: string }} props */
export function TextBox({ id, owner, value, limit, placeholder }) {
  /** @type {{ current: HTMLInputElement }} */
  const ref = React.useRef(null);
  /** @type {{ current: boolean }} */
  const typing = React.useRef(false);
  // A region that is drawn again brings a new `owner` object, even where the text is as before.
  React.useLayoutEffect(() => showInBox(ref.current, value), [owner, value]);

  function handOver() {
    const box = ref.current;
    typing.current = false;
    if (box.value === box.defaultValue) return;
    box.defaultValue = box.value;
    typed(owner, box.value);
  }

  /** @param {{ key: string, nativeEvent: KeyboardEvent }} event */
  function onKeyDown({ key, nativeEvent }) {
    if (nativeEvent.isComposing) return;
    if (key === "Enter") handOver();
    if (key === "Escape") ref.current.value = ref.current.defaultValue;
  }

  // A note or a cost that is still being typed outlasts a reload too.
  React.useEffect(() => {
    addEventListener("pagehide", handOver);
    return () => removeEventListener("pagehide", handOver);
  });

  /**
   * The browser's own undo can go back past text that was handed over, and the result must follow.
   * @param {{ nativeEvent: InputEvent }} event
   */
  function onInput({ nativeEvent }) {
    if (!nativeEvent.inputType?.startsWith("history")) typing.current = true;
    else if (!typing.current) handOver();
  }

  const plain = { type: "text", className: "box", autoComplete: "off", maxLength: limit, placeholder };
  return React.createElement("input", { ...plain, id, ref, onBlur: handOver, onKeyDown, onInput });
}

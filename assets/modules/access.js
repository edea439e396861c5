/** What Dash's controls lack for a keyboard and a screen reader, mended as they appear. */

import { all } from "./dom.js";

let labels = 0;

/** @param {HTMLElement} input A menu takes the focus on this hidden, nameless input, and its button leaves out the label. */
function mendMenu(input) {
  const field = input.closest(".field");
  const [label, button] = [field?.querySelector("label"), field?.querySelector("button")];
  if (!label || !button) return;
  label.id ||= `label-${labels++}`;
  input.tabIndex = -1;
  button.tabIndex = 0;
  button.setAttribute("aria-labelledby", `${label.id} ${button.id}-value`);
}

function mend() {
  for (const thumb of all("[data-label] [role=slider]:not([aria-label])")) {
    thumb.ariaLabel = thumb.closest("[data-label]")?.getAttribute("data-label") ?? "";
  }
  all('.field .dash-dropdown-focus-target[tabindex="0"]').forEach(mendMenu);
  for (const menu of all(".dash-dropdown-content:not([aria-label])")) menu.ariaLabel = "Choices";

  // Real tick boxes and radio buttons are wrapped in list roles, which hide them.
  for (const list of all(".dash-options-list[role=listbox]")) {
    list.role = "group";
    list.ariaLabel = list.closest(".ticks")?.getAttribute("title") ?? "Choices";
  }
  for (const option of all(".dash-options-list-option[aria-selected]")) {
    option.removeAttribute("role");
    option.removeAttribute("aria-selected");
  }
}

/** @param {MutationRecord} change */
const isDrawing = ({ target }) => target instanceof Element && target.closest(".js-plotly-plot, [data-text]") !== null;

new MutationObserver((changes) => changes.every(isDrawing) || mend()).observe(document.body, {
  childList: true,
  subtree: true,
  attributeFilter: ["aria-selected"],
});

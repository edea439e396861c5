/* What Dash's controls lack for a keyboard and a screen reader, mended as they appear. */
"use strict";

(() => {
  let labels = 0;

  function mend() {
    const each = (selector, change) => document.querySelectorAll(selector).forEach(change);

    each("[data-label] [role=slider]:not([aria-label])", (thumb) => {
      thumb.ariaLabel = thumb.closest("[data-label]").dataset.label;
    });

    // A menu takes the focus on a hidden, nameless input, and its button leaves out the label.
    each('.field .dash-dropdown-focus-target[tabindex="0"]', (input) => {
      const [label, button] = ["label", "button"].map((tag) => input.closest(".field").querySelector(tag));
      label.id ||= `label-${labels++}`;
      input.tabIndex = -1;
      button.tabIndex = 0;
      button.setAttribute("aria-labelledby", `${label.id} ${button.id}-value`);
    });
    each(".dash-dropdown-content:not([aria-label])", (menu) => (menu.ariaLabel = "Choices"));

    // Real tick boxes and radio buttons are wrapped in list roles, which hide them.
    each(".dash-options-list[role=listbox]", (list) => {
      list.role = "group";
      list.ariaLabel = list.closest(".ticks")?.title ?? "Choices";
    });
    each(".dash-options-list-option[aria-selected]", (option) => {
      option.removeAttribute("role");
      option.removeAttribute("aria-selected");
    });
  }

  new MutationObserver((changes) => {
    if (changes.some((change) => !change.target.closest?.(".js-plotly-plot, [data-text]"))) mend();
  }).observe(document.body, { childList: true, subtree: true, attributeFilter: ["aria-selected"] });
})();

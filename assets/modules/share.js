/** The dialog with a scenario's link and QR code. */

import { element, setText } from "./dom.js";
import { dialog } from "./notices.js";

/** @typedef {{ link: string, code: string | null, label: string }} Shared */

/** @param {HTMLInputElement} input */
async function copy(input) {
  input.select();
  try {
    // The clipboard API is missing on a room's plain http address.
    if (navigator.clipboard) await navigator.clipboard.writeText(input.value);
    else if (!document.execCommand("copy")) return "Press Ctrl+C to copy";
    return "Link copied";
  } catch {
    return "Press Ctrl+C to copy";
  }
}

/** @type {Effects} */
export const effects = {
  /** @param {Shared & { others: Shared[], notes: string[] }} shared */
  share({ others, notes, ...first }) {
    const links = [first, ...others];
    const input = element("input", { readOnly: true, ariaLabel: "Link to this scenario" });
    const button = element("button", { type: "button", className: "primary" });
    const picture = element("img", { alt: "QR code of the link", className: "qr" });
    const menu = element("select", {}, ...links.map(({ label }) => element("option", {}, label)));
    const show = () => {
      const { link, code } = links[menu.selectedIndex];
      input.value = link;
      button.textContent = "Copy link";
      if (code) picture.src = code;
    };
    menu.selectedIndex = 0;
    menu.onchange = show;
    button.onclick = async () => setText(button, await copy(input));
    show();
    const choice = element("label", { className: "note" }, "Phones cannot open it? Try another address: ", menu);
    dialog(
      "Share this scenario",
      element("div", { className: "row link" }, input, button),
      ...(first.code ? [picture] : []),
      ...(others.length ? [choice] : []),
      ...notes.map((text) => element("p", { className: "note" }, text)),
    );
  },
};

/** Finding and making elements, with their types. */

/** @param {string} selector */
export const all = (selector) => /** @type {HTMLElement[]} */ ([...document.querySelectorAll(selector)]);

/**
 * The element that an event happened in, if it is inside one that matches.
 * @param {Event} event
 * @param {string} selector
 * @returns {HTMLElement | null}
 */
export const within = ({ target }, selector) => (target instanceof Element ? target.closest(selector) : null);

/**
 * Setting an attribute costs a pass over the styles, even where nothing changes.
 * @param {Element} node
 * @param {string} name
 * @param {string | boolean} value
 */
export function setAttribute(node, name, value) {
  if (node.getAttribute(name) !== String(value)) node.setAttribute(name, String(value));
}

/**
 * An element whose text is only ever text.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {object} properties
 * @param {(Node | string)[]} children
 */
export function element(tag, properties = {}, ...children) {
  const made = document.createElement(tag);
  Object.assign(made, properties);
  made.append(...children);
  return made;
}

/**
 * @param {Node | null | undefined} node
 * @param {string} text
 */
export function setText(node, text) {
  if (!node || node.textContent === text) return;
  // A new text node would have the browser test every `:has()` rule above it again.
  if (text && node.childNodes.length === 1 && node.firstChild instanceof Text) node.firstChild.data = text;
  else node.textContent = text;
}

/** @param {ControlId} id A control's id as Dash writes it into the page. */
export const domId = (id) => (typeof id === "string" ? id : JSON.stringify(id));

/** The link that a scenario came by, and the one that leads to it now. */

import { current, same } from "./state.js";

/** @type {{ mark?: string, scenario: Scenario } | null} The link that the scenario on screen began as. */
let link = null;

/** @returns {Incoming} What the page's address asks for. */
export function askedFor() {
  const given = new URLSearchParams(location.search);
  const code = given.get("s");
  return code === null ? { fresh: true } : { code, mark: given.get("d") ?? "" };
}

function wasHere() {
  const [arrival] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
  return arrival?.type === "reload";
}

/** @param {typeof link} followed Null once another scenario has taken its place. */
export function setLink(followed) {
  link = followed;
  // Someone who only reloads their own page needs no summary of it at the top.
  document.body.classList.toggle("linked", followed !== null && !wasHere());
}

export function query() {
  const { reply } = current;
  if (!reply) return location.search;
  // A link that is passed on unchanged still names the rates that it was made with.
  if (!link || !same(link.scenario, reply.scenario)) return reply.query;
  return reply.query.split("&")[0] + (link.mark ? `&d=${encodeURIComponent(link.mark)}` : "");
}

/**
 * It outlasts edits: someone who follows the room's sliders still gets other numbers.
 * @param {View} answer
 */
export function linkWarning(answer) {
  if (!link || link.mark === answer.data_mark) return "";
  return link.mark
    ? "This link was made with someone's own data, which are not in this browser, so these numbers differ from theirs. Ask for their workshop file."
    : "This link was made with the bundled data. You are using your own, so these numbers differ from the sender's.";
}

/** Puts a reply from the drag path on the page: the chart, the texts and the state of each button. */

import { showControl } from "./controls.js";
import { all, setAttribute, setText } from "./dom.js";
import { drag } from "./dragging.js";
import { linkWarning } from "./links.js";
import { moveChart, stopMoving } from "./moving-chart.js";
import { current, state } from "./state.js";
import { isAsking } from "./transport.js";
import { canRedo, canUndo } from "./undo.js";

/** @type {{ graph: HTMLElement, figure: Figure, directly: boolean } | null} */
let drawn = null;

/** @returns {Plot | null} */
const plot = () => document.querySelector("#trajectory .js-plotly-plot");

/**
 * Each change made through Dash visits every component on the page. In mid-drag the chart is
 * therefore drawn directly, as are the drag's replies that arrive after it. Dash is given the last.
 */
export function paintChart() {
  const [graph, figure] = [document.getElementById("trajectory"), current.reply?.figure];
  if (!graph || !figure) return;
  const dragging = drag !== null || Boolean(figure.layout.meta.isMoving && isAsking());
  if (drawn?.graph === graph && drawn.figure === figure && (dragging || !drawn.directly)) return;
  // The range over the views is of the plan as it was before the drag.
  document.querySelector(".view-range")?.classList.toggle("behind", dragging);
  const chart = dragging ? plot() : null;
  const fits = chart?.data?.length === figure.data.length && chart.layout?.meta?.top === figure.layout.meta.top;
  drawn = { graph, figure, directly: fits && moveChart(chart, figure.data) };
  if (drawn.directly) return;
  stopMoving();
  window.dash_clientside.set_props("trajectory", { figure });
}

/** @param {Figure} figure */
export const chartShows = (figure) =>
  !document.getElementById("trajectory") || plot()?.layout?.meta?.serial === figure.layout.meta.serial;

/** @param {View} view */
function paintTexts({ texts, tones, states }) {
  for (const node of all("[data-text]")) {
    const key = node.dataset.text ?? "";
    // A reply in mid-drag leaves out the texts that stay as they are.
    if (key in texts || key.startsWith("error.")) setText(node, texts[key] ?? "");
    if (key in tones) setAttribute(node, "data-tone", tones[key]);
  }
  setAttribute(document.body, "data-footing", states[0]);
  setAttribute(document.body, "data-changed", states.includes("changed"));
  if ("folded" in texts) setAttribute(document.body, "data-folded", texts.folded !== "");
  if (document.title !== texts.population) document.title = texts.population;
  const { "present-deck": deck = "story", "explore-action": action } = state.params;
  const pressed = [...states, `deck-${deck}`];
  for (const node of all("[data-action=openAction]")) {
    setAttribute(node, "aria-expanded", node.dataset.argument === JSON.stringify(action));
  }
  for (const node of all("[data-pressed]")) {
    setAttribute(node, "aria-pressed", pressed.includes(node.dataset.pressed ?? ""));
  }
  for (const node of all("[data-lever]")) {
    node.classList.toggle("changed", states.includes(`changed-${node.dataset.lever}`));
  }
}

/** @param {View["fields"]} fields */
export function paintFields(fields) {
  for (const [key, value] of Object.entries(fields)) showControl({ field: key }, key, value);
}

/** @param {View} view */
function paintControls({ fields, sliders, tracks }) {
  paintFields(fields);
  for (const node of all("[data-lever]")) {
    const key = node.dataset.lever ?? "";
    const id = node.querySelector(".track-of") ? { lever: key } : `slider-${key}`;
    if (key in sliders) showControl(id, `lever.${key}`, sliders[key]);
    if (drag) continue;
    for (const [name, place] of Object.entries(tracks[key] ?? {})) node.style.setProperty(name, place);
    // The slider of a rule moves by points, and is read out as the share that its box shows.
    const share = fields[`share.${key}`];
    if (share) node.querySelector("[role=slider]")?.setAttribute("aria-valuetext", `${share}%`);
  }
}

export function paint() {
  const { reply } = current;
  if (!reply) return;
  paintChart();
  paintTexts(reply);
  paintControls(reply);
  if (drag) return;
  for (const button of all("[data-action=undo]")) setAttribute(button, "aria-disabled", !canUndo());
  for (const button of all("[data-action=redo]")) setAttribute(button, "aria-disabled", !canRedo());
  setText(document.getElementById("link-warning"), linkWarning(reply));
  for (const banners of all(".banners")) bannersWatch.observe(banners);
}

/** What stays in sight as the page scrolls must keep below the banners. */
const bannersWatch = new ResizeObserver(([{ contentRect }]) => {
  document.body.style.setProperty("--banners", `${contentRect.height}px`);
});

let plotHeight = 0;

/** The room that the server lays labels out for. It is a guess until the chart is on the page. */
export function plotSize() {
  const guess = innerWidth <= 860 ? Math.min(300, 0.42 * innerHeight) : 0.48 * innerHeight;
  // Measuring makes the browser lay the page out, which a drag cannot wait for.
  if (!drag) plotHeight = all(state.path === "present" ? ".present .plot" : ".explore .plot")[0]?.clientHeight || guess;
  return { screen_width: innerWidth, plot_height: Math.min(10_000, Math.max(100, plotHeight)) };
}

/** As the stylesheet has it. */
export const THUMB_PX = 18;

/**
 * Put a slider's thumb where Dash would, without a word to Dash.
 * @param {Element} thumb
 * @param {number} value
 */
export function placeThumb(thumb, value) {
  if (Number(thumb.ariaValueNow) === value) return;
  const [min, max] = [thumb.ariaValueMin, thumb.ariaValueMax].map(Number);
  const share = (value - min) / (max - min);
  thumb.parentElement?.style.setProperty("left", `calc(${100 * share}% + ${(0.5 - share) * THUMB_PX}px)`);
  thumb.ariaValueNow = String(value);
}

/** Puts a reply from the drag path on the page: the chart, the texts and the state of each button. */

import { all, setAttribute } from "./dom.js";
import { moveChart, stopMoving } from "./moving-chart.js";

/** @type {{ graph: HTMLElement, figure: Figure, directly: boolean } | null} */
let drawn = null;

/** @returns {Plot | null} */
const plot = () => document.querySelector("#trajectory .js-plotly-plot");

/**
 * Each change made through Dash visits every component on the page. In mid-drag the chart is
 * therefore drawn directly, and Dash is told once the hand rests.
 * @param {Figure} figure
 * @param {boolean} dragging
 */
export function paintChart(figure, dragging) {
  const graph = document.getElementById("trajectory");
  if (!graph || (drawn?.graph === graph && drawn.figure === figure && (dragging || !drawn.directly))) return;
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
export function paintTexts({ texts, tones, states }) {
  for (const node of all("[data-text]")) {
    const key = node.dataset.text ?? "";
    // A reply in mid-drag leaves out the texts that stay as they are.
    if (key in texts || key.startsWith("error.")) Cedar.setText(node, texts[key] ?? "");
    if (key in tones) setAttribute(node, "data-tone", tones[key]);
  }
  setAttribute(document.body, "data-footing", states[0]);
  if (document.title !== texts.population) document.title = texts.population;
  const pressed = [...states, `deck-${Cedar.state.params["present-deck"] ?? "story"}`];
  for (const node of all("[data-pressed]")) {
    setAttribute(node, "aria-pressed", pressed.includes(node.dataset.pressed ?? ""));
  }
  for (const node of all("[data-lever]")) {
    node.classList.toggle("changed", states.includes(`changed-${node.dataset.lever}`));
  }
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

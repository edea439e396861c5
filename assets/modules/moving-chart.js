/**
 * The chart in the middle of a drag, when the axes and the past stand still.
 *
 * Even Plotly's lightest update works out every trace's defaults again, which takes longer than the
 * model does. So each reply reshapes the lines' own paths, and draws the dots and labels beside them.
 * A browser test holds the result against Plotly's own drawing.
 */

import { plainText } from "./chart-tools.js";
import { setAttribute, setText } from "./dom.js";

/** @typedef {(x: number, y: number | null) => string} Place From the data to pixels, as "x,y". */

/** Plotly's spacing of lines, in font sizes. */
const LEADING = 1.3;
/** @type {Trace[] | null} What is on screen, while Plotly holds something older. */
let newest = null;
const watched = new WeakSet();
/** @type {WeakMap<Element, string>} What each dot and its label look like, apart from their words. */
const looks = new WeakMap();
/** @type {WeakSet<Trace>} Those that we have drawn since Plotly last did. */
let drawn = new WeakSet();

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 */
function svg(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

/**
 * @param {Plot} chart
 * @param {Trace[]} lines
 * @param {Place} place
 * @returns {boolean} False if the chart has other lines than these, or one of them is in pieces.
 */
function reshapeLines(chart, lines, place) {
  const paths = chart.querySelectorAll(".scatterlayer .js-line");
  const fills = [...chart.querySelectorAll(".scatterlayer .js-fill")];
  const pieces = (/** @type {Trace} */ { y }) => y.filter((value, at) => value !== null && y[at - 1] == null).length;
  if (paths.length !== lines.length || lines.some((line) => pieces(line) !== 1)) return false;
  const placed = (/** @type {Trace} */ { x, y }) =>
    x.map((year, at) => (y[at] === null ? "" : place(year, y[at]))).filter(Boolean);
  // The two edges of a band always come together.
  const points = lines.map((line) => (drawn.has(line) ? [] : placed(line)));
  lines.forEach((line, index) => {
    if (drawn.has(line)) return;
    setAttribute(paths[index], "d", `M${points[index].join("L")}`);
    if (!line.fill) return;
    const outline = [...points[index], ...points[index - 1].toReversed()];
    fills.shift()?.setAttribute("d", `M${outline.join("L")}Z`);
  });
  return true;
}

/** @param {Marker} marker */
function dot({ symbol, size, color, line }) {
  const look = { class: "point", fill: color, stroke: line?.color ?? "none", "stroke-width": line?.width ?? 0 };
  if (symbol !== "triangle-up") return svg("circle", { ...look, r: size / 2 });
  return svg("path", { ...look, d: `M0,${-size / 2}l${size / Math.sqrt(3)},${0.75 * size}H${-size / Math.sqrt(3)}Z` });
}

/**
 * @param {Trace} trace
 * @param {number} at
 * @param {string[][]} rows Each in runs that are plain and bold by turns.
 * @param {number} font
 * @param {number} gap From the point to its text.
 */
function label({ textposition = "", textfont }, at, rows, font, gap) {
  const tall = font * (1 + LEADING * (rows.length - 1));
  const side = Number(textposition.endsWith("right")) - Number(textposition.endsWith("left"));
  const rise = { top: gap + tall, bottom: -gap }[textposition.split(" ")[0]] ?? tall / 2;
  const y = 0.75 * font - rise;
  const run = (/** @type {string} */ words, /** @type {number} */ index) =>
    svg("tspan", { class: "words", "font-weight": index % 2 ? "bold" : "normal" }, words);
  const colours = [textfont?.color ?? ""].flat();
  return svg(
    "text",
    { class: "textpoint", fill: colours[at] ?? colours[0], "text-anchor": ["end", "middle", "start"][side + 1] },
    ...rows.map((row, n) => svg("tspan", { x: side * gap, y: y + n * LEADING * font }, ...row.map(run))),
  );
}

/**
 * The groups inside an element, made up or cut down to a number.
 * @param {Element} parent
 * @param {number} count
 */
function groups(parent, count) {
  while (parent.children.length > count) parent.lastElementChild?.remove();
  while (parent.children.length < count) parent.append(svg("g", {}));
  return [...parent.children];
}

/**
 * Laying out text is slow, so a mark that looks as it did is only moved and reworded.
 * @param {Element} layer
 * @param {Trace} trace
 * @param {Place} place
 * @param {number} font
 */
function drawMarks(layer, trace, place, font) {
  const marker = trace.mode?.includes("markers") ? trace.marker : undefined;
  const style = JSON.stringify([marker, trace.textposition, trace.textfont]);
  groups(layer, trace.x.length).forEach((mark, at) => {
    setAttribute(mark, "transform", `translate(${place(trace.x[at], trace.y[at])})`);
    const rows = trace.text?.[at].split("<br>").map((row) => row.split(/<\/?b>/).map(plainText));
    const look = style + rows?.map((row) => row.length);
    if (looks.get(mark) === look) {
      const runs = mark.querySelectorAll(".words");
      for (const [index, words] of rows?.flat().entries() ?? []) setText(runs[index], words);
      return;
    }
    looks.set(mark, look);
    const parts = [marker && dot(marker), rows && label(trace, at, rows, font, marker ? marker.size / 1.6 + 1 : 0)];
    mark.replaceChildren(...parts.filter((part) => part != null));
  });
}

/**
 * @param {Plot} chart
 * @param {Trace[]} traces
 * @returns {boolean} False if only Plotly can draw this.
 */
export function moveChart(chart, traces) {
  const [layout, layer] = [chart._fullLayout, chart.querySelector(".scatterlayer")];
  if (!layout || !layer) return false;
  /** @type {Place} */
  const place = (x, y) => `${layout.xaxis.c2p(x)},${layout.yaxis.c2p(y)}`;
  const lines = traces.filter(({ mode }) => mode === "lines");
  if (!reshapeLines(chart, lines, place)) return false;
  const { family, size } = layout.font;
  const marked = traces.filter(({ mode }) => mode && mode !== "lines");
  const style = { class: "moving", "font-family": family, "font-size": size, style: "white-space: pre" };
  const moving = chart.querySelector(".moving") ?? svg("g", style);
  if (!moving.isConnected) {
    for (const old of layer.querySelectorAll(".point, .textpoint")) old.remove();
    layer.after(moving);
  }
  for (const [at, group] of groups(moving, marked.length).entries()) {
    if (!drawn.has(marked[at])) drawMarks(group, marked[at], place, size);
  }
  drawn = new WeakSet(traces);
  newest = traces;
  if (!watched.has(chart)) {
    watched.add(chart);
    // A drawing that Plotly began earlier must not put older lines back.
    chart.on("plotly_afterplot", () => {
      chart.querySelector(".moving")?.remove();
      drawn = new WeakSet();
      if (newest) moveChart(chart, newest);
    });
  }
  return true;
}

/** Plotly's next drawing takes over. */
export function stopMoving() {
  newest = null;
}

/** Any chart as a picture that stands alone, or as a table. */

import { element } from "./dom.js";
import { download, fromBase64 } from "./files.js";
import { dialog } from "./notices.js";
import { shorten } from "./state.js";

/** As `safe` in components/parts/theme.py. The ampersand is first, or it would be escaped twice. */
const ESCAPES = [
  ["&", "&amp;"],
  ["<", "&lt;"],
  [">", "&gt;"],
  ["%{", "%&#123;"],
];

/** @param {string} text */
const escaped = (text) => ESCAPES.reduce((done, [plain, safe]) => done.replaceAll(plain, safe), text);

/** @param {unknown} text From a figure. */
export const plainText = (text) =>
  ESCAPES.reduceRight((done, [plain, safe]) => done.replaceAll(safe, plain), String(text).replaceAll("<br>", ": "));

/** @param {HTMLElement} button */
const graphOf = (button) =>
  /** @type {Element & Figure} */ (button.closest(".chart")?.querySelector(".js-plotly-plot"));

/** @type {(text: string, width: number) => string[]} */
const wrap = (text, width) => text.match(new RegExp(`\\S.{0,${width}}(?=\\s|$)|\\S+`, "gu")) ?? [];

/** @param {string} selector */
const shown = (selector) => document.querySelector(selector)?.textContent ?? "";

/**
 * With its title and what it rests on written above it.
 * @param {Element & Figure} graph
 */
function layoutAlone(graph) {
  const { title, notes = [] } = graph.layout.meta;
  const subject = graph.closest("#trajectory") ? [] : [shown(".brand"), shown("main [data-text=title]")];
  const heading = wrap(title, 80);
  const lines = [subject.filter(Boolean).join(": "), ...notes, shown("[data-text=data]")].flatMap((text) =>
    wrap(text, 140),
  );
  const font = 17;
  const right = Math.max(40, (font * (graph.layout.margin?.r ?? 0)) / (graph.layout.font?.size ?? 13));
  return {
    ...JSON.parse(JSON.stringify(graph.layout)),
    title: {
      text: heading.map(escaped).join("<br>"),
      subtitle: { text: lines.map(escaped).join("<br>"), font: { size: 16 } },
      font: { size: 25 },
      x: 0.02,
      y: 0.955,
      xanchor: "left",
      yanchor: "top",
    },
    font: { size: font },
    margin: { l: 130, r: right, b: 70, t: 72 + 32 * heading.length + 21 * lines.length },
    legend: { orientation: "h", x: 0, y: 0.01, yref: "container", yanchor: "bottom" },
  };
}

/**
 * @param {unknown} value
 * @param {AxisLayout} [axis]
 */
function cell(value, axis) {
  if (typeof value !== "number") return value == null ? "–" : plainText(value);
  if (axis?.tickformat === "d") return String(value);
  const style = axis?.tickformat?.endsWith("%") ? "percent" : "decimal";
  const digits = Math.abs(value) >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 };
  return value.toLocaleString("en-US", { style, ...digits });
}

/** @param {AxisLayout} axis */
const nameOf = (axis) => plainText(axis.title?.text || (axis.tickformat === "d" ? "Year" : "Item"));

/**
 * @param {Figure} figure
 * @returns {string[][]} The headings first.
 */
function rowsOf({ data: traces, layout }) {
  const data = traces.filter((trace) => trace.meta !== "decoration");
  const map = data.find((trace) => trace.type === "heatmap");
  if (map) {
    const corner = `${nameOf(layout.yaxis)} ↓, ${nameOf(layout.xaxis)} →`;
    return [[corner, ...map.x.map((x) => cell(x))], ...map.y.map((y, row) => [cell(y), ...(map.text?.[row] ?? [])])];
  }
  const sideways = data[0]?.orientation === "h";
  const [keyAxis, valueAxis] = sideways ? [layout.yaxis, layout.xaxis] : [layout.xaxis, layout.yaxis];
  /** @type {Map<string, { key: unknown, cells: string[] }>} */
  const rows = new Map();
  data.forEach((trace, column) => {
    const [keys, values] = sideways ? [trace.y, trace.x] : [trace.x, trace.y];
    const repeats = new Map();
    keys.forEach((key, index) => {
      repeats.set(key, (repeats.get(key) ?? 0) + 1);
      const id = `${key}/${repeats.get(key)}`;
      const row = rows.get(id) ?? { key, cells: data.map(() => "–") };
      row.cells[column] = cell((trace.customdata ?? values)[index], valueAxis);
      rows.set(id, row);
    });
  });
  const body = [...rows.values()].sort((one, other) => (typeof one.key === "number" ? one.key - Number(other.key) : 0));
  return [
    [nameOf(keyAxis), ...data.map((trace) => plainText(trace.meta ?? trace.name))],
    ...body.map((row) => [cell(row.key, keyAxis), ...row.cells]),
  ];
}

/** @type {Record<string, Action>} */
export const actions = {
  /** @param {"png" | "svg"} format */
  async chartImage(format, button) {
    const graph = graphOf(button);
    const size = { format, width: 1280, height: 720, scale: format === "png" ? 1.5 : 1 };
    const url = await Plotly.toImage({ data: graph.data, layout: layoutAlone(graph) }, size);
    const content = url.slice(url.indexOf(",") + 1);
    const name = shorten(graph.layout.meta.title.replace(/[<>:"/\\|?*\p{Cc}]/gu, "_"), 110);
    download(`${name}.${format}`, new Blob([format === "png" ? fromBase64(content) : decodeURIComponent(content)]));
  },

  chartNumbers(_, button) {
    const graph = graphOf(button);
    const [head, ...body] = rowsOf(graph);
    /** @type {(cells: string[], tag: "th" | "td") => HTMLElement} */
    const line = (cells, tag) => element("tr", {}, ...cells.map((text, at) => element(at ? tag : "th", {}, text)));
    const parts = [element("thead", {}, line(head, "th")), element("tbody", {}, ...body.map((row) => line(row, "td")))];
    const table = element("div", { className: "scroll tall", tabIndex: 0 }, element("table", {}, ...parts));
    dialog(graph.layout.meta.title, table).classList.add("broad");
  },
};

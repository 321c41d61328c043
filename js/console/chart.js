// A bar chart, with the same figures as a table.
import { el, svg } from "./dom.js";
import { briefAmount, briefUnits, formatAmount, percentOf } from "./money.js";

/**
 * @import { Asset } from "./types.js"
 * @typedef {{label: string, value: bigint}} Bar
 * @typedef {{name: string, look: string, asset: Asset, period: string, bars: Bar[]}} Chart
 */

const BAR_SHARE = 0.68;
const LEAST_VISIBLE_PERCENT = 1.5;
const BARS_PER_LABEL = 6;

/** @param {Chart} chart */
export function barChart(chart) {
  const { name, look, asset, period, bars } = chart;
  const total = bars.reduce((sum, bar) => sum + bar.value, 0n);
  const peak = bars.reduce((best, bar) => (bar.value > best.value ? bar : best));
  const top = roundAbove(peak.value);
  const isEmpty = bars.every((bar) => bar.value === 0n);
  const summary = isEmpty
    ? `${name} by ${period}: nothing.`
    : `${name} by ${period}: ${formatAmount(total, asset)} in all, ` +
      `and most at ${peak.label} UTC, ${formatAmount(peak.value, asset)}.`;
  const ticks = isEmpty ? ["", "", "0"] : [top, top / 2n, 0n].map((tick) => axisLabel(tick, asset));
  return el(
    "figure",
    { class: `chart ${look}` },
    el(
      "figcaption",
      {},
      el("div", { class: "muted" }, name),
      el("div", { class: "figure", title: formatAmount(total, asset) }, briefAmount(total, asset)),
    ),
    el(
      "div",
      { class: "plot" },
      el("div", { class: "axis", "aria-hidden": "true" }, ...ticks.map((t) => el("span", {}, t))),
      svg(
        "svg",
        { role: "img", "aria-label": summary },
        ...["0%", "50%", "100%"].map((y) => svg("line", { x1: 0, x2: "100%", y1: y, y2: y })),
        ...(isEmpty ? [svg("text", { x: "50%", y: "32%" }, "Nothing yet")] : columns(chart, top)),
        ...labels(bars),
      ),
    ),
    table(chart),
  );
}

/** @type {(units: bigint, asset: Asset) => string} */
const axisLabel = (units, asset) => briefUnits(units, asset.decimals);

/**
 * The top of the axis: the next round number whose half is round too.
 *
 * @param {bigint} value
 */
function roundAbove(value) {
  const unit = 10n ** BigInt(value.toString().length - 1);
  return [2n, 4n, 6n, 8n].map((n) => n * unit).find((round) => round >= value) ?? 10n * unit;
}

/**
 * @param {Chart} chart
 * @param {bigint} top
 */
function columns({ bars, asset }, top) {
  const slot = 100 / bars.length;
  return bars.map(({ label, value }, index) => {
    const height = value > 0n ? Math.max(percentOf(value, top), LEAST_VISIBLE_PERCENT) : 0;
    const place = {
      x: `${slot * (index + (1 - BAR_SHARE) / 2)}%`,
      y: `${100 - height}%`,
      width: `${slot * BAR_SHARE}%`,
      height: `${height}%`,
      rx: 2,
    };
    return svg("rect", place, svg("title", {}, `${label} UTC: ${formatAmount(value, asset)}`));
  });
}

/** @param {Bar[]} bars */
function labels(bars) {
  return bars.map(({ label }, index) => {
    const place = { x: `${(100 * (index + 0.5)) / bars.length}%`, y: "100%", dy: 17 };
    return index % BARS_PER_LABEL === BARS_PER_LABEL / 2 && svg("text", place, label);
  });
}

/** @param {Chart} chart */
function table({ name, period, asset, bars }) {
  const rows = bars.map(({ label, value }) =>
    el("tr", {}, el("th", { scope: "row" }, label), el("td", {}, formatAmount(value, asset))),
  );
  return el(
    "details",
    {},
    el("summary", {}, `Table by ${period}, in UTC`),
    el("table", { "aria-label": name }, el("tbody", {}, ...rows)),
  );
}

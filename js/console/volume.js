// Charts of what the node moved and earned, for one asset and span.
import { barChart } from "./chart.js";
import { el } from "./dom.js";
import { assetField, choiceField } from "./fields.js";
import { counted } from "./format.js";
import { assetsOf, isSameAsset } from "./money.js";
import { card, Panel } from "./panel.js";
import { emptyState } from "./widgets.js";

/**
 * @import { AssetName, Context, View } from "./types.js"
 * @typedef {Record<"start" | "sent" | "received" | "forwarded" | "earned", string>} Sums
 * @typedef {AssetName & Sums & {count: number}} Volume
 * @typedef {{period: string, length: number, count: number, format: Intl.DateTimeFormat}} Span
 */

/** @param {Intl.DateTimeFormatOptions} options */
const inUtc = (options) => new Intl.DateTimeFormat("en-GB", { ...options, timeZone: "UTC" });

/** @type {[string, Span][]} */
const SPANS = [
  [
    "24 hours",
    { period: "hour", length: 3_600_000, count: 24, format: inUtc({ timeStyle: "short" }) },
  ],
  [
    "30 days",
    {
      period: "day",
      length: 86_400_000,
      count: 30,
      format: inUtc({ day: "numeric", month: "short" }),
    },
  ],
];

/**
 * @param {Context} context
 * @returns {View}
 */
export function volumeCharts(context) {
  const isHub = context.info.role === "hub";
  const title = isHub ? "Volume and earnings" : "Volume";
  const assets = assetsOf(context.info);
  if (assets.length === 0) {
    const empty = emptyState("No assets", "The node's configuration names none.");
    return { element: card(title, null, empty), refresh() {} };
  }
  const assetChoice = assetField(context.info, assets);
  const spanChoice = choiceField("Span", SPANS);

  async function load() {
    const asset = assetChoice.value();
    const span = spanChoice.value();
    const { period, length, count } = span;
    const first = (Math.floor(Date.parse(context.info.time) / length) - count + 1) * length;
    const from = new Date(first).toISOString();
    /** @type {Volume[]} */
    const all = await context.client.read("volume_get", { period, from });
    return { asset, span, first, rows: all.filter((row) => isSameAsset(row, asset)) };
  }

  const panel = new Panel(load, ({ asset, span, first, rows }) => {
    /** @type {(name: string, look: string, valueOf: (row: Volume) => bigint) => HTMLElement} */
    const chart = (name, look, valueOf) => {
      const values = new Map(rows.map((row) => [Date.parse(row.start), valueOf(row)]));
      const bars = Array.from({ length: span.count }, (_, index) => {
        const start = first + index * span.length;
        return { label: span.format.format(start), value: values.get(start) ?? 0n };
      });
      return barChart({ name, look, asset, period: span.period, bars });
    };
    const payments = rows.reduce((sum, row) => sum + row.count, 0);
    const charts = isHub
      ? [
          chart(`Volume of ${counted(payments, "payment")}`, "ours", moved),
          chart("Earnings", "theirs", (row) => BigInt(row.earned)),
        ]
      : [
          chart("Sent", "ours", (row) => BigInt(row.sent)),
          chart("Received", "theirs", (row) => BigInt(row.received)),
        ];
    return [el("div", { class: "pair charts" }, ...charts)];
  });

  const tools = el(
    "div",
    { class: "tools inline", change: () => panel.reload() },
    assetChoice.element,
    spanChoice.element,
  );
  return { element: card(title, tools, panel.element), refresh: panel.refresh };
}

/** @param {Volume} row */
const moved = (row) => BigInt(row.sent) + BigInt(row.received) + BigInt(row.forwarded);

// The first view: health, charts, a few channels and the newest payments.
import { channelRows, loadChannelPage, noChannels } from "./channel-page.js";
import { el } from "./dom.js";
import { openForm } from "./open-form.js";
import { card, Panel } from "./panel.js";
import { livePayments, paymentButtons } from "./payments.js";
import { volumeCharts } from "./volume.js";
import { button, pageHeading } from "./widgets.js";

/**
 * @import { Feed } from "./feed.js"
 * @import { Health } from "./health.js"
 * @import { Context, View } from "./types.js"
 */

const CHANNELS_SHOWN = 4;
const PAYMENTS_SHOWN = 6;

/**
 * @param {Context} context
 * @param {Health} health
 * @param {Feed} feed
 * @returns {View}
 */
export function overview(context, health, feed) {
  const charts = volumeCharts(context);
  const payments = livePayments(context, feed, PAYMENTS_SHOWN);
  const channels = new Panel(
    () => loadChannelPage(context, { status: "open", limit: CHANNELS_SHOWN }),
    ({ entries }) => [entries.length > 0 ? channelRows(context, entries) : noChannels()],
  );
  const open = button("Open channel", () => openForm(context));
  const all = el("a", { href: "#channels" }, "All channels");
  return {
    element: el(
      "div",
      { class: "view" },
      pageHeading("Overview", open, ...paymentButtons(context)),
      health.tiles,
      charts.element,
      el("div", { class: "pair" }, card("Open channels", all, channels.element), payments.element),
    ),
    refresh: () => [charts, payments, channels].forEach((part) => part.refresh()),
  };
}

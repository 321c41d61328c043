// The live list of payments.
import { el, patch } from "./dom.js";
import { failureLabel } from "./failure-words.js";
import { MOST_KEPT, subjectOf } from "./feed.js";
import { counted } from "./format.js";
import { invoiceForm } from "./invoice-form.js";
import { briefAmount, findAsset, formatAmount } from "./money.js";
import { card, loading } from "./panel.js";
import { payInvoiceForm } from "./pay-form.js";
import { streamEventRow } from "./stream-event.js";
import { badge, button, callout, emptyState, foreignText } from "./widgets.js";
import { pageHeading, shortId, timeOf } from "./widgets.js";

/**
 * @import { Feed } from "./feed.js"
 * @import { Context, NodeEvent, NodeInfo, View } from "./types.js"
 */

/** @param {Context} context */
export const paymentButtons = (context) => [
  button("New invoice", () => invoiceForm(context)),
  button("Pay", () => payInvoiceForm(context), "primary"),
];

/**
 * @param {Context} context
 * @param {Feed} feed
 * @returns {View}
 */
export function paymentsView(context, feed) {
  const live = livePayments(context, feed, MOST_KEPT);
  const heading = pageHeading("Payments", ...paymentButtons(context));
  return { element: el("div", { class: "view" }, heading, live.element), refresh: live.refresh };
}

/**
 * @param {Context} context
 * @param {Feed} feed
 * @param {number} count
 * @returns {View}
 */
export function livePayments(context, feed, count) {
  const problem = el("div", { class: "problem" });
  const list = el("div");
  let paused = false;
  const pause = button("Pause", togglePause, "quiet");

  function togglePause() {
    paused = !paused;
    pause.textContent = paused ? "Resume" : "Pause";
    refresh();
  }

  function content() {
    const rows = feed.newest(count).map((event) => row(context.info, event));
    if (rows.length > 0) {
      return el("ul", { class: "rows" }, ...rows);
    }
    return feed.loaded
      ? emptyState("No payments yet", "They appear here as they happen.")
      : !feed.problem && loading();
  }

  function refresh() {
    patch(problem, [feed.problem && callout("warning", `Not live: ${feed.problem}`)]);
    if (!paused) {
      patch(list, [content()]);
    }
  }

  feed.addEventListener("change", refresh);
  return { element: card("Live payments", pause, problem, list), refresh };
}

/**
 * @param {NodeInfo} info
 * @param {NodeEvent} event
 */
function row(info, event) {
  if (event.type.startsWith("stream.")) {
    return streamEventRow(info, event);
  }
  const { data, time } = event;
  const asset = findAsset(info, data);
  const { icon, words, party, amount, feeWord } = describe(event);
  const outcome = event.type.split(".")[1];
  const failed = outcome === "failed" || outcome === "refused";
  const hasFee = !failed && data.fee !== undefined && data.fee !== "0";
  return el(
    "li",
    { class: "payment", "data-key": subjectOf(event) },
    el("span", { class: `icon ${failed ? "bad" : ""}`, "aria-hidden": "true" }, icon),
    el(
      "div",
      {},
      el("div", {}, `${words} `, shortId(party)),
      el(
        "div",
        { class: "muted small" },
        timeOf(time, info.time),
        ...[data.memo, data.failure && (data.failure.message || data.failure.reason)]
          .filter(Boolean)
          .flatMap((text) => [" · ", foreignText(text)]),
      ),
    ),
    el(
      "div",
      { class: "sum" },
      el("div", { title: formatAmount(amount, asset) }, briefAmount(amount, asset)),
      failed && badge(failureLabel(data.failure), "bad"),
      outcome === "started" && badge("Pending", "warning"),
      hasFee && el("div", { class: "muted small" }, `${feeWord} ${briefAmount(data.fee, asset)}`),
    ),
  );
}

/** @param {NodeEvent} event */
function describe({ type, data }) {
  const usual = { party: data.party ?? data.counterparty, amount: data.amount, feeWord: "fee" };
  if (type === "transfer.forwarded") {
    const words = `${counted(data.forwards, "forward")} from`;
    // An exchange forwards another asset than the row's.
    const amount = data.forwardedAssetId ? data.received : data.forwarded;
    return { ...usual, icon: "→", words, amount, feeWord: "earned" };
  }
  if (type.startsWith("deposit.")) {
    return { ...usual, icon: "+", words: "Deposit by" };
  }
  if (type.startsWith("withdrawal.")) {
    return { ...usual, icon: "−", words: data.party ? "Withdrawal by" : "Withdrawal to" };
  }
  return data.direction === "sent"
    ? { ...usual, icon: "↑", words: "Payment to" }
    : { ...usual, icon: "↓", words: "Payment from" };
}

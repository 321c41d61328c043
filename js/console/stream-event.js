// A stream's opening, closing or settling, as a row among the live payments.
import { el } from "./dom.js";
import { subjectOf } from "./feed.js";
import { briefAmount, findAsset } from "./money.js";
import { directionOf, pricesOf, unpaidOf, whyClosed } from "./stream-words.js";
import { badge, briefSum, foreignText, shortId, timeOf } from "./widgets.js";

/** @import { Asset, NodeEvent, NodeInfo, Stream } from "./types.js" */

/**
 * @param {NodeInfo} info
 * @param {NodeEvent} event
 */
export function streamEventRow(info, event) {
  /** @type {Stream} */
  const stream = event.data;
  const step = event.type.split(".")[1];
  return el(
    "li",
    { class: "payment", "data-key": subjectOf(event) },
    el("span", { class: "icon", "aria-hidden": "true" }, "≈"),
    el(
      "div",
      {},
      el("div", {}, `Stream ${directionOf(stream)} `, shortId(stream.counterparty), ` ${step}`),
      el(
        "div",
        { class: "muted small" },
        timeOf(event.time, info.time),
        step === "closed" && ` · ${whyClosed(stream)}`,
        ...(stream.memo ? [" · ", foreignText(stream.memo)] : []),
      ),
    ),
    el("div", { class: "sum" }, ...amounts(step, stream, findAsset(info, stream))),
  );
}

/**
 * Each bill has a row of its own, so a total must not look like one more payment.
 *
 * @param {string} step
 * @param {Stream} stream
 * @param {Asset} asset
 */
function amounts(step, stream, asset) {
  /** @param {(Node | string)[]} words */
  const note = (...words) => el("div", { class: "muted small" }, ...words);
  if (step === "opened") {
    return pricesOf(stream, (units) => briefAmount(units, asset)).map((price) => note(price));
  }
  if (step === "closed") {
    return [note(briefSum(stream.billed, asset), " billed so far")];
  }
  const unpaid = unpaidOf(stream);
  return [
    note(briefSum(stream.paid, asset), " paid in all"),
    unpaid > 0n && note(badge("Unpaid", "bad"), " ", briefSum(unpaid, asset)),
  ];
}

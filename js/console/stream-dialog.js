// One stream in full, and its closing.
import { explain } from "./client.js";
import { Dialog } from "./dialog.js";
import { el } from "./dom.js";
import { counted, formatClock, formatTime } from "./format.js";
import { findAsset, formatAmount } from "./money.js";
import { loading } from "./panel.js";
import { pricesOf, streamBadge, unpaidOf, whyClosed } from "./stream-words.js";
import { button, callout, facts, foreignText, fullId } from "./widgets.js";

/**
 * @import { Context, NodeInfo, Stream } from "./types.js"
 * @import { Fact } from "./widgets.js"
 */

/**
 * @param {Context} context
 * @param {string} streamId
 */
export async function streamDialog(context, streamId) {
  const dialog = new Dialog(context);
  dialog.show("Stream", loading());
  try {
    /** @type {Stream} */
    const stream = await context.client.read("stream_get", { streamId });
    const close = button("Close stream", () => confirmClosing(context, dialog, stream));
    dialog.startOver();
    dialog.show(
      "Stream",
      details(context.info, stream),
      stream.status === "open" && el("div", { class: "tools" }, close),
    );
  } catch (error) {
    dialog.finish("Could not load the stream", "bad", callout("bad", explain(error)));
  }
}

/** @type {(stream: Stream) => Fact[]} */
const subject = ({ role, counterparty, memo }) => [
  [role === "provider" ? "Consumer" : "Provider", fullId(counterparty)],
  memo !== "" && ["Memo", foreignText(memo)],
];

/**
 * @param {NodeInfo} info
 * @param {Stream} stream
 * @returns {Fact[]}
 */
function accountFacts(info, stream) {
  const asset = findAsset(info, stream);
  return [
    ["Billed", formatAmount(stream.billed, asset)],
    ["Paid", formatAmount(stream.paid, asset)],
    !!stream.fee && ["Fees", formatAmount(stream.fee, asset)],
  ];
}

/**
 * @param {NodeInfo} info
 * @param {Stream} stream
 */
function details(info, stream) {
  const { closedAt, budget } = stream;
  /** @param {string} units */
  const sum = (units) => formatAmount(units, findAsset(info, stream));
  return facts(
    ["Status", streamBadge(stream)],
    !!closedAt && ["Reason", whyClosed(stream)],
    ...subject(stream),
    ["Id", fullId(stream.streamId)],
    ["Chain", String(stream.chainId)],
    ["Price", pricesOf(stream, sum).join(" and ")],
    ["Time billed", formatClock(stream.seconds)],
    ["Data", counted(stream.bytes, "byte")],
    ...accountFacts(info, stream),
    !!budget && ["Budget", sum(budget)],
    ["Opened", formatTime(stream.openedAt)],
    !!closedAt && ["Closed", formatTime(closedAt)],
  );
}

/**
 * @param {Context} context
 * @param {Dialog} dialog
 * @param {Stream} stream
 */
function confirmClosing({ client, info }, dialog, stream) {
  const payer = stream.role === "provider" ? "the consumer" : "this node";
  const explanation =
    `The service ends at once, and ${payer} gets a last bill for what it has used. ` +
    "A closed stream cannot be opened again.";
  dialog.ask({
    title: "Close the stream",
    content: [el("p", {}, explanation), facts(...subject(stream))],
    action: "Close the stream",
    waiting: "Waiting for the last bill. It goes on if you close this.",
    dangerous: true,
    async submit() {
      showOutcome(info, dialog, await client.change("stream_close", { streamId: stream.streamId }));
    },
  });
}

/**
 * @param {NodeInfo} info
 * @param {Dialog} dialog
 * @param {Stream} stream
 */
function showOutcome(info, dialog, stream) {
  const receipt = facts(["Reason", whyClosed(stream)], ...accountFacts(info, stream));
  if (!stream.settled) {
    const advice = el("p", {}, "The node carries on until the last bill is settled.");
    dialog.finish("The stream is closed, and still settling", "warning", advice, receipt);
  } else if (unpaidOf(stream) > 0n) {
    const unpaid = formatAmount(unpaidOf(stream), findAsset(info, stream));
    dialog.finish(`The stream is closed, with ${unpaid} unpaid`, "warning", receipt);
  } else {
    dialog.finish("The stream is closed", "good", receipt);
  }
}

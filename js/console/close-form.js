// Ends a channel, with its other party or by force.
import { balancesOf, counterpartyOf } from "./balances.js";
import { el } from "./dom.js";
import { option } from "./fields.js";
import { formatDuration } from "./format.js";
import { formatAmount } from "./money.js";
import { callout, facts, fullId } from "./widgets.js";

/**
 * @import { Dialog } from "./dialog.js"
 * @import { Channel, Context, NodeInfo } from "./types.js"
 */

const NODE_FINISHES = "The node carries it through to the payout. You can close this page.";

/**
 * @param {Context} context
 * @param {Dialog} dialog
 * @param {Channel} channel
 */
export function closeForm({ client, info }, dialog, channel) {
  const explanation =
    "Both parties sign the last balances, and the contract pays them out. " +
    "A closed channel cannot be opened again.";
  dialog.ask({
    title: "Close the channel",
    content: [el("p", {}, explanation), balanceSummary(info, channel)],
    action: "Close the channel",
    dangerous: true,
    async submit() {
      await client.change("chan_close", { channelAddress: channel.channelAddress });
      dialog.finish("The channel is closing", "good", el("p", {}, NODE_FINISHES));
    },
  });
}

/**
 * @param {Context} context
 * @param {Dialog} dialog
 * @param {Channel} channel
 */
export function forceCloseForm({ client, info }, dialog, channel) {
  const warning =
    "This is for when the other party is gone, or refuses to close. It starts a dispute on " +
    "chain, which costs more gas and cannot be called off. Your funds stay in the contract for " +
    `${formatDuration(Number(channel.timeout))} or more, and the node must keep running meanwhile.`;
  const consent = option("I want to close it without the other party", {
    type: "checkbox",
    required: true,
  });
  dialog.ask({
    title: "Close by force",
    content: [callout("warning", warning), balanceSummary(info, channel), consent.element],
    action: "Start the dispute",
    dangerous: true,
    async submit() {
      await client.change("chan_dispute", { channelAddress: channel.channelAddress });
      dialog.finish("The dispute is starting", "good", el("p", {}, NODE_FINISHES));
    },
  });
}

/**
 * @param {NodeInfo} info
 * @param {Channel} channel
 */
function balanceSummary(info, channel) {
  const sums = balancesOf(info, channel).map(({ ours, asset }) => formatAmount(ours, asset));
  return facts(
    ["With", fullId(counterpartyOf(info, channel))],
    ["Your side", sums.join(" and ") || "Nothing"],
  );
}

// One channel in full, and what can be done with it.
import { balancesOf, counterpartyOf, drawBalance } from "./balances.js";
import { explain } from "./client.js";
import { closeForm, forceCloseForm } from "./close-form.js";
import { Dialog } from "./dialog.js";
import { el } from "./dom.js";
import { formatDuration, formatTime } from "./format.js";
import { fundForm } from "./fund-form.js";
import { loading } from "./panel.js";
import { payDirectlyForm } from "./pay-form.js";
import { badge, button, callout, facts, fullId } from "./widgets.js";
import { withdrawForm } from "./withdraw-form.js";

/**
 * @import { Channel, Context } from "./types.js"
 * @import { Tone } from "./widgets.js"
 */

/** @type {Record<string, Tone>} */
const TONES = { open: "good", frozen: "warning", closing: "warning", disputed: "bad" };
const FROZEN =
  "This channel came from a backup, or a reorg has changed its funds, so it signs nothing. " +
  "Compare it with your own records, then run “sluice resume”.";

/** @param {string} status */
export const statusBadge = (status) => badge(status, TONES[status] ?? "plain");

/**
 * @param {Context} context
 * @param {string} channelAddress
 */
export async function channelDialog(context, channelAddress) {
  const dialog = new Dialog(context);
  dialog.show("Channel", loading());
  try {
    const channel = await context.client.read("chan_getChannelState", { channelAddress });
    dialog.startOver();
    showChannel(context, dialog, channel, "Channel");
  } catch (error) {
    dialog.finish("Could not load the channel", "bad", callout("bad", explain(error)));
  }
}

/**
 * @param {Context} context
 * @param {Dialog} dialog
 * @param {Channel} channel
 * @param {string} title
 */
export function showChannel(context, dialog, channel, title) {
  const { status, disputeDeadline } = channel;
  const balances = status === "closed" ? [] : balancesOf(context.info, channel);
  const isOpen = status === "open";
  const canSpend = isOpen && balances.some(({ ours }) => ours > 0n);
  /** @type {(label: string, form: typeof fundForm, look?: string) => HTMLElement} */
  const action = (label, form, look) => button(label, () => form(context, dialog, channel), look);
  dialog.show(
    title,
    facts(
      ["Status", statusBadge(status)],
      ["With", fullId(counterpartyOf(context.info, channel))],
      ["Id", fullId(channel.channelAddress)],
      ["Chain", String(channel.chainId)],
      ["Dispute time", formatDuration(Number(channel.timeout))],
      !!disputeDeadline && ["Dispute ends", formatTime(Number(disputeDeadline) * 1000)],
    ),
    balances.length > 0 && el("div", { class: "balances" }, ...balances.map((b) => drawBalance(b))),
    status === "frozen" && callout("warning", FROZEN),
    el(
      "div",
      { class: "tools" },
      isOpen && action("Fund", fundForm, "primary"),
      canSpend && action("Pay", payDirectlyForm),
      canSpend && action("Withdraw", withdrawForm),
      isOpen && action("Close", closeForm),
      (isOpen || status === "closing") && action("Force close", forceCloseForm, "quiet bad"),
    ),
  );
}

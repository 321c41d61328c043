// Loads and shows one page of channels. The node loads only those, however many it has.
import { balancesOf, drawBalance, legend } from "./balances.js";
import { channelDialog, statusBadge } from "./channel-dialog.js";
import { ApiError } from "./client.js";
import { el } from "./dom.js";
import { describeFee } from "./fees-form.js";
import { shorten } from "./format.js";
import { assetsOf } from "./money.js";
import { button, emptyState, shortId } from "./widgets.js";

/**
 * @import { Channel, Context, ListedChannel } from "./types.js"
 * @typedef {ListedChannel & {state: Channel | ApiError}} Entry
 * @typedef {{tick: (entry: Entry) => HTMLElement, fees: Map<string, string>}} FeeColumn
 */

export const noChannels = () =>
  emptyState("No open channels", "Opening one is free, and needs no transaction.");

/**
 * @param {Context} context
 * @param {{prefix?: string, status?: string, after?: string, limit: number}} query
 * @returns {Promise<{total: number, entries: Entry[]}>}
 */
export async function loadChannelPage({ client }, query) {
  /** @type {{total: number, channels: ListedChannel[]}} */
  const { total, channels } = await client.read("chan_list", query);
  const states = await client.readAll(
    channels.map(({ channelAddress }) => ["chan_getChannelState", { channelAddress }]),
  );
  return { total, entries: channels.map((listed, index) => ({ ...listed, state: states[index] })) };
}

/**
 * @param {Context} context
 * @param {Entry[]} entries
 * @returns {Promise<Map<string, string>>} each fee's description, by channel and asset
 */
export async function loadFees({ client, info }, entries) {
  const wanted = assetsOf(info)
    .map((asset) => ({
      asset,
      channelAddresses: entries
        .filter(({ chainId, state }) => chainId === asset.chainId && holds(state, asset.assetId))
        .map((entry) => entry.channelAddress),
    }))
    .filter(({ channelAddresses }) => channelAddresses.length > 0);
  const answers = await client.readAll(
    wanted.map(({ asset: { chainId, assetId }, channelAddresses }) => [
      "settings_get",
      { chainId, assetId, channelAddresses },
    ]),
  );
  const fees = new Map();
  wanted.forEach(({ asset }, index) => {
    for (const { channelAddress, values } of answers[index].channels ?? []) {
      fees.set(channelAddress + asset.assetId, describeFee(values, asset));
    }
  });
  return fees;
}

/** @type {(state: Channel | ApiError, assetId: string) => boolean} */
const holds = (state, assetId) => !(state instanceof ApiError) && state.assetIds.includes(assetId);

/**
 * @param {Context} context
 * @param {Entry[]} entries
 * @param {FeeColumn} [feeColumn]
 */
export function channelRows(context, entries, feeColumn) {
  const rows = entries.map((entry) => row(context, entry, feeColumn));
  return el("div", {}, el("ul", { class: "rows" }, ...rows), legend());
}

/**
 * @param {Context} context
 * @param {Entry} entry
 * @param {FeeColumn} [feeColumn]
 */
function row(context, entry, feeColumn) {
  const { channelAddress, counterparty, chainId, status } = entry;
  const manage = button("Manage", () => channelDialog(context, channelAddress));
  manage.setAttribute("aria-label", `Manage channel ${shorten(channelAddress)}`);
  const chain = context.info.chains.length > 1 && ` on chain ${chainId}`;
  return el(
    "li",
    { class: "channel", "data-key": channelAddress },
    el(
      "div",
      { class: "who" },
      feeColumn?.tick(entry),
      el(
        "div",
        {},
        el("div", {}, shortId(counterparty), " ", statusBadge(status)),
        el("div", { class: "muted small" }, "Channel ", shortId(channelAddress), chain),
      ),
    ),
    el("div", { class: "balances" }, ...funds(context, entry, feeColumn?.fees)),
    manage,
  );
}

/**
 * @param {Context} context
 * @param {Entry} entry
 * @param {Map<string, string>} [fees]
 */
function funds({ info }, { channelAddress, state }, fees) {
  /** @param {string} text */
  const remark = (text) => [el("p", { class: "muted" }, text)];
  if (state instanceof ApiError) {
    return remark(`Could not load: ${state.message}`);
  }
  if (state.status === "closed") {
    return remark("Paid out");
  }
  const drawn = balancesOf(info, state).map((balance) =>
    drawBalance(balance, fees?.get(channelAddress + balance.asset.assetId)),
  );
  return drawn.length > 0 ? drawn : remark("No funds yet");
}

// Works out a channel's balances from this node's side, and draws them.
import { el, svg } from "./dom.js";
import { briefAmount, briefUnits, findAsset, formatAmount, percentOf } from "./money.js";

/**
 * @import { Asset, Channel, NodeInfo } from "./types.js"
 * @typedef {{asset: Asset} & Record<"ours" | "theirs" | "locked" | "arriving", bigint>} Balance
 */

/** @type {(info: NodeInfo, channel: Channel) => string} */
export const counterpartyOf = (info, { alice, bob }) => (alice === info.address ? bob : alice);

/**
 * @param {NodeInfo} info
 * @param {Channel} channel
 * @returns {Balance[]}
 */
export function balancesOf(info, channel) {
  const side = channel.alice === info.address ? 0 : 1;
  return channel.assetIds.map((assetId, index) => ({
    asset: findAsset(info, { chainId: channel.chainId, assetId }),
    ours: BigInt(channel.balances[index].amount[side]),
    theirs: BigInt(channel.balances[index].amount[1 - side]),
    locked: BigInt(channel.locked[index]),
    arriving: channel.unconfirmedDeposits[index].reduce((sum, part) => sum + BigInt(part), 0n),
  }));
}

export const legend = () =>
  el(
    "div",
    { class: "legend", "aria-hidden": "true" },
    el("span", { class: "ours" }, "Yours"),
    el("span", { class: "locked" }, "Locked"),
    el("span", { class: "theirs" }, "Theirs"),
  );

/**
 * @param {Balance} balance
 * @param {string} [note]
 */
export function drawBalance({ asset, ours, theirs, locked, arriving }, note) {
  const summary =
    `Yours ${formatAmount(ours, asset)}, locked ${formatAmount(locked, asset)}, ` +
    `theirs ${formatAmount(theirs, asset)}`;
  const total = ours + locked + theirs;
  /** @type {(look: string, before: bigint, size: bigint) => SVGElement} */
  const part = (look, before, size) =>
    svg("rect", {
      class: look,
      x: `${percentOf(before, total)}%`,
      width: `${percentOf(size, total)}%`,
      height: "100%",
    });
  const notes = [note, arriving > 0n && `${briefAmount(arriving, asset)} confirming`];
  return el(
    "div",
    { class: "balance", title: summary },
    el("span", {}, briefUnits(ours, asset.decimals), " ", el("b", {}, asset.symbol)),
    el("span", { class: "muted note" }, notes.filter(Boolean).join(" · ")),
    el("span", { class: "muted" }, briefUnits(theirs, asset.decimals)),
    svg(
      "svg",
      { role: "img", "aria-label": summary },
      part("ours", 0n, ours),
      part("locked", ours, locked),
      part("theirs", ours + locked, theirs),
    ),
  );
}

// The view of what the node has earned, and how that reaches the chain.
import { el } from "./dom.js";
import { findAsset } from "./money.js";
import { pagedPanel } from "./pager.js";
import { card } from "./panel.js";
import { payoutSettings } from "./payouts.js";
import { settlementHistory } from "./settlements.js";
import { briefSum, emptyState, figures, pageHeading, shortId } from "./widgets.js";

/**
 * @import { AssetName, Context, NodeInfo, View } from "./types.js"
 * @typedef {AssetName & {hub: string, lifetime: string, unsettled: string, payoutWaits?: string}} Total
 */

/**
 * @param {Context} context
 * @returns {View}
 */
export function earningsView(context) {
  // The API's field "hub" is the other party of a channel, which for a hub is a peer.
  const party = context.info.role === "hub" ? "Peer" : "Hub";
  const totals = pagedPanel(
    async (page) => byHub(await context.client.read("earnings_getTotals", page)),
    ([first]) => first.hub,
    (hubs) => [
      hubs.length > 0
        ? el("ul", { class: "rows" }, ...hubs.flat().map((one) => row(context.info, party, one)))
        : emptyState("No earnings yet", "They appear here once the node has been paid."),
    ],
  );
  const payouts = payoutSettings(context);
  const history = settlementHistory(context, party);
  return {
    element: el(
      "div",
      { class: "view" },
      pageHeading("Earnings"),
      el("div", { class: "pair" }, card("Totals", null, totals.element), payouts.element),
      history.element,
    ),
    refresh: () => [totals, payouts, history].forEach((part) => part.refresh()),
  };
}

/**
 * Groups the totals by hub, since a page's limit counts hubs and each has a total for every asset.
 *
 * @param {Total[]} totals
 */
function byHub(totals) {
  const hubs = [...new Set(totals.map(({ hub }) => hub))];
  return hubs.map((hub) => totals.filter((total) => total.hub === hub));
}

/**
 * @param {NodeInfo} info
 * @param {string} party
 * @param {Total} total
 */
function row(info, party, total) {
  const { hub, chainId, assetId } = total;
  const asset = findAsset(info, total);
  return el(
    "li",
    { class: "total", "data-key": `${hub} ${chainId} ${assetId}` },
    el(
      "div",
      {},
      el("div", {}, `${party} `, shortId(hub)),
      el("div", { class: "muted small" }, `${asset.symbol} on chain ${chainId}`),
      ...(total.payoutWaits ? [el("div", { class: "small" }, total.payoutWaits)] : []),
    ),
    figures(
      ["Lifetime", briefSum(total.lifetime, asset)],
      ["Unsettled", briefSum(total.unsettled, asset)],
    ),
  );
}

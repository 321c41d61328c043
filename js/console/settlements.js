// The history of funds that left the node's channels on chain.
import { el } from "./dom.js";
import { briefAmount, findAsset } from "./money.js";
import { pagedPanel } from "./pager.js";
import { card } from "./panel.js";
import { CREDITED } from "./payout-words.js";
import { settlementFilter, TYPES } from "./settlement-filter.js";
import { briefSum, callout, copyButton, emptyState, fullId, shortId, timeOf } from "./widgets.js";

/** @import { Context, NodeInfo, Settlement, View } from "./types.js" */

/**
 * @param {Context} context
 * @param {string} party what to call the other side of a channel
 * @returns {View}
 */
export function settlementHistory(context, party) {
  const filter = settlementFilter(party, () => list.restart());
  const list = pagedPanel(
    async (page) =>
      filter.fault() ? [] : context.client.read("settlement_list", { ...filter.query(), ...page }),
    (/** @type {Settlement} */ settlement) => settlement.settlementId,
    (all) => [
      all.length > 0
        ? el("ul", { class: "rows" }, ...all.map((one) => row(context.info, party, one)))
        : nothingFound(),
      all.some((one) => !linkOf(one)) && explorerHint(),
    ],
  );

  /** @returns {HTMLElement} */
  function nothingFound() {
    const fault = filter.fault();
    if (fault) {
      return emptyState("Check the filter", fault);
    }
    return filter.isSet()
      ? emptyState("No settlement matches", "Try other days, another type or another address.")
      : emptyState("No settlements yet", "Payouts, withdrawals and closed channels appear here.");
  }

  const element = card("Settlements", null, filter.element, list.element);
  return { element, refresh: list.refresh };
}

const explorerHint = () =>
  el(
    "p",
    { class: "footnote muted small" },
    "To link transactions to a block explorer, give their chain the setting ",
    el("code", {}, "explorerUrl"),
    ".",
  );

/**
 * Only HTTP links: a javascript: URL would run code in the page that holds the token.
 *
 * @param {Settlement} settlement
 */
const linkOf = ({ transactionUrl = "" }) => /^https?:\/\//i.test(transactionUrl) && transactionUrl;

/**
 * @param {NodeInfo} info
 * @param {string} party
 * @param {Settlement} settlement
 */
function row(info, party, settlement) {
  const { type, fee } = settlement;
  const asset = findAsset(info, settlement);
  return el(
    "li",
    { class: "settlement", "data-key": settlement.settlementId },
    el(
      "div",
      {},
      el("div", {}, `${TYPES[type] ?? type} to `, shortId(settlement.recipient)),
      settlement.credited && callout("warning", CREDITED),
      el(
        "div",
        { class: "muted small" },
        timeOf(settlement.confirmedAt, info.time),
        ` · ${party} `,
        shortId(settlement.hub),
        info.chains.length > 1 && ` on chain ${settlement.chainId}`,
      ),
    ),
    transaction(settlement),
    el(
      "div",
      { class: "sum" },
      el("div", {}, briefSum(settlement.amount, asset)),
      fee !== "0" && el("div", { class: "muted small" }, `fee ${briefAmount(fee, asset)}`),
    ),
  );
}

/** @param {Settlement} settlement */
function transaction(settlement) {
  const hash = settlement.transactionHash;
  const href = linkOf(settlement);
  const copy = copyButton("Copy hash", hash);
  copy.className = "quiet";
  const content = href
    ? [el("a", { href, target: "_blank", rel: "noopener noreferrer" }, el("code", {}, hash))]
    : [fullId(hash), copy];
  return el("div", { class: "transaction small" }, ...content);
}

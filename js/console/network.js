// The view of the network: the node's address, chains, machines and peers.
import { el } from "./dom.js";
import { counted, formatCount } from "./format.js";
import { findAsset, formatAmount } from "./money.js";
import { sparingly } from "./pacing.js";
import { card, Panel } from "./panel.js";
import { badge, copyButton, emptyState, facts, foreignText, fullId } from "./widgets.js";
import { pageHeading, shortId } from "./widgets.js";

/**
 * @import { Child } from "./dom.js"
 * @import { Chain, Context, Failure, NodeInfo, View } from "./types.js"
 * @typedef {{address: string, endpoint: string | null, connected: boolean, failure?: Failure}} Peer
 * @typedef {{address: string, status: string, lead: boolean, self: boolean}} Machine
 * @typedef {Machine & {shards?: number, channelsLoaded?: number}} Member
 * @typedef {{chainId: number, balances: {assetId: string, amount: string, credit: string}[]}} Purse
 */

const PEERS_SHOWN = 50;

/**
 * @param {Context} context
 * @returns {View}
 */
export function networkView(context) {
  const { client, info } = context;
  const chains = new Panel(
    async () => context.info.chains,
    (all) => [rows(all.map(chainRow))],
  );
  const wallet = new Panel(
    sparingly(() => client.read("wallet_get")),
    (answer) => [rows(answer.chains.flatMap((/** @type {Purse} */ p) => walletRows(info, p)))],
  );
  const peers = new Panel(() => client.read("peer_list", { limit: PEERS_SHOWN + 1 }), peerList);
  const cluster =
    info.role === "hub" &&
    new Panel(
      () => client.read("cluster_info"),
      ({ members }) => [rows(members.map(memberRow))],
    );
  const cards = el(
    "div",
    { class: "pair" },
    el(
      "div",
      { class: "view" },
      identity(info),
      info.role === "hub" && joining(info),
      card("Chains", null, chains.element),
      card("Wallet", null, wallet.element),
    ),
    el(
      "div",
      { class: "view" },
      cluster && card("Cluster", null, cluster.element),
      card("Peers", null, peers.element),
    ),
  );
  return {
    element: el("div", { class: "view" }, pageHeading("Network"), cards),
    refresh: () => [chains, wallet, peers, cluster].forEach((panel) => panel && panel.refresh()),
  };
}

/** @param {HTMLElement[]} items */
const rows = (items) => el("ul", { class: "rows" }, ...items);

/** @type {(name: Child, detail: Child, ...end: Child[]) => HTMLElement} */
const row = (name, detail, ...end) =>
  el(
    "li",
    { class: "entry" },
    el("div", {}, el("div", {}, name), el("div", { class: "muted small" }, detail)),
    el("div", { class: "tools" }, ...end),
  );

/** @param {NodeInfo} info */
function identity({ address, wire, role, version }) {
  const copy = copyButton("Copy address", wire ? `${address}@${wire}` : address);
  copy.className = "quiet";
  return card(
    "This node",
    copy,
    facts(
      ["Address", fullId(address)],
      ["Listens on", wire ?? "No port: it only dials out"],
      ["Runs", `Sluice ${version}, as a ${role}`],
    ),
  );
}

/** @param {NodeInfo} info */
function joining({ joinLink }) {
  if (!joinLink) {
    const setting = el("code", {}, "sluice settings addresses=HOST:PORT");
    const why = "The hub does not know its public address, so it has no link. Set that with ";
    return card("Join link", null, el("p", { class: "muted" }, why, setting, "."));
  }
  const copy = copyButton("Copy link", joinLink);
  copy.className = "quiet";
  return card(
    "Join link",
    copy,
    facts(
      ["Link", fullId(joinLink)],
      ["A new peer runs", el("code", {}, "sluice init --join LINK --rpc-url URL")],
    ),
  );
}

/** @param {Chain} chain */
const chainRow = ({ chainId, headBlock, confirmedBlock, fresh, hasGas }) =>
  row(
    `Chain ${chainId}`,
    `Block ${formatCount(headBlock)}, confirmed to ${formatCount(confirmedBlock)}`,
    !hasGas && badge("No gas", "warning"),
    fresh ? badge("In step", "good") : badge("Behind", "bad"),
  );

/** @type {(info: NodeInfo, purse: Purse) => HTMLElement[]} */
const walletRows = (info, { chainId, balances }) =>
  balances.map(({ assetId, amount, credit }) => {
    const asset = findAsset(info, { chainId, assetId });
    const owed = BigInt(credit ?? 0) > 0n ? `, and ${formatAmount(credit, asset)} to claim` : "";
    return row(formatAmount(amount, asset), `On chain ${chainId}${owed}`);
  });

/** @param {Member} member */
function memberRow({ address, status, lead, self, shards, channelsLoaded }) {
  const details = [
    self && "This machine",
    shards !== undefined && counted(shards, "shard"),
    channelsLoaded !== undefined && `${counted(channelsLoaded, "channel")} loaded`,
  ];
  return row(
    el("code", {}, address),
    details.filter(Boolean).join(" · "),
    lead && badge("Lead", "plain"),
    badge(status, status.toLowerCase() === "up" ? "good" : "warning"),
  );
}

/** @param {Peer[]} peers */
function peerList(peers) {
  if (peers.length === 0) {
    return [emptyState("No peers yet", "Open a channel to meet one.")];
  }
  const more = `The first ${PEERS_SHOWN} are shown. Search the channels to find another.`;
  return [
    rows(peers.slice(0, PEERS_SHOWN).map(peerRow)),
    peers.length > PEERS_SHOWN && el("p", { class: "pager muted" }, more),
  ];
}

/** @param {Peer} peer */
function peerRow({ address, endpoint, connected, failure }) {
  const details = [endpoint ?? "Dials in", failure && (failure.message || failure.reason)];
  return row(
    shortId(address),
    foreignText(details.filter(Boolean).join(" · ")),
    connected ? badge("Connected", "good") : badge("Offline", "plain"),
  );
}

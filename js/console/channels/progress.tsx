// Says how a channel stands, what it waits for, and what it paid out in the end.
import { formatDeadline } from "../../ui/format.ts";
import { Credited } from "../earnings/settlements.tsx";
import { Badge, Callout, ShortId, Transaction, type Tone } from "../parts/text.tsx";
import type { Channel, ListedChannel } from "../store/api.ts";
import { live } from "../store/live.ts";
import { exact, explorerLink, ownAddress } from "../store/node.ts";
import { liveChannel, sideOf } from "./balances.tsx";

const TONES: Record<Channel["status"], Tone> = {
  open: "good",
  frozen: "warning",
  closing: "warning",
  disputed: "bad",
  closed: "plain",
};

export const isPaused = (channelAddress: string) =>
  live("settings_get", { channelAddresses: [channelAddress] }).data?.values.paused === true;

export function StatusBadge({ channel }: { channel: Omit<ListedChannel, "counterparty"> }) {
  const state = liveChannel(channel.channelAddress).data;
  const { status } = state ?? channel;
  if (state?.dispute?.waitsFor === "gas") {
    return <Badge tone="bad">Needs gas</Badge>;
  }
  if (state?.dispute?.waitsFor === "start") {
    return <Badge tone="warning">Dispute starting</Badge>;
  }
  return status === "open" && isPaused(channel.channelAddress) ? (
    <Badge tone="warning">Paused</Badge>
  ) : (
    <Badge tone={TONES[status]}>{status}</Badge>
  );
}

/** Nothing for a channel that is open or closed. */
export function waitOf({ status, dispute, disputeDeadline }: Channel): string | undefined {
  if (status === "frozen") {
    return (
      "This channel came from a backup, or a reorg has changed its funds, so it signs nothing. " +
      "Compare it with your own records, then run “sluice resume”."
    );
  }
  if (status === "closing") {
    return "It waits for open payments to end, for both signatures, and then for the payout's transaction.";
  }
  const who = dispute?.startedBy === ownAddress() ? "This node" : "The other party";
  switch (dispute?.waitsFor) {
    case "gas":
      return (
        `The dispute ${disputeDeadline ? "cannot pay out" : "has not started"}: it waits for gas. ` +
        `Send some of the chain's coin to ${ownAddress()}. Until then only a watchtower or the ` +
        "other party can move it on."
      );
    case "start":
      return "The dispute waits for its first transaction to be confirmed.";
    case "timeout":
      return `${who} started a dispute. It waits until ${formatDeadline(disputeDeadline ?? "0")}, and then pays out. Keep the node running.`;
    case "payout":
      return "The dispute is over, and waits for the payout's transaction to be confirmed.";
    default:
      return undefined;
  }
}

export function Wait({ channel }: { channel: Channel }) {
  const text = waitOf(channel);
  const tone = channel.dispute?.waitsFor === "gas" ? "bad" : "warning";
  return text ? <Callout tone={tone}>{text}</Callout> : null;
}

export function Payouts({ channel }: { channel: Channel }) {
  const { chainId, payouts } = channel;
  const side = sideOf(channel);
  if (payouts.length === 0) {
    return <p class="muted">Closed, with no payout</p>;
  }
  return (
    <div class="payouts">
      {payouts.map(({ assetId, amount, to, credited, transactionHash: hash }) => (
        <div key={assetId}>
          Paid out <strong>{exact(amount[side], { chainId, assetId })}</strong> to{" "}
          <ShortId id={to[side]} />
          {credited?.[side] && <Credited />}
          {hash && <Transaction hash={hash} url={explorerLink(chainId, hash)} />}
        </div>
      ))}
    </div>
  );
}

// The peer as its user sees it.
import type { Balance, ChannelStatus, PeerStatus, Problem } from "../api.ts";
import type { Hex } from "../formats/bytes.ts";
import {
  type ChannelState,
  NO_ACCOUNT,
  balanceOf,
  heldOf,
  higher,
  statusOf,
} from "../rules/state.ts";
import { unbacked } from "./backing.ts";
import { type Core, spendableOf, staleChain } from "./core.ts";

const HOUR = 3600;
const FIRST_SHOWN = ["open", "disputed", "closing", "frozen"];

export function statusOfPeer(core: Core, searching: boolean, unsent?: Problem): PeerStatus {
  const { engine, hub, watcher, tower, network } = core;
  const live = engine.states
    .filter((state) => statusOf(state) !== "closed")
    .toSorted(
      (one, other) => FIRST_SHOWN.indexOf(statusOf(one)) - FIRST_SHOWN.indexOf(statusOf(other)),
    );
  const shown: ChannelState | undefined = live[0];
  const deadline = live.map(({ facts }) => facts.deadline).find(Boolean);
  return {
    connected: hub.connected,
    chainCurrent: watcher.isFresh,
    channel: shown ? (statusOf(shown) as ChannelStatus) : "none",
    ...(shown && { channelAddress: shown.id }),
    ...(deadline && { disputeDeadline: deadline * 1000 }),
    balances: network.assets.map(({ assetId, symbol, decimals }) => ({
      assetId,
      symbol,
      decimals,
      ...sumsOf(core, live, assetId),
    })),
    watchtower: tower.standing,
    hasGas: watcher.hasGas,
    searching,
    warnings: warningsOf(core, live, unsent),
  };
}

function sumsOf(
  { watcher }: Core,
  live: readonly ChannelState[],
  asset: Hex,
): Omit<Balance, "assetId" | "symbol" | "decimals"> {
  const sum = (of: (state: ChannelState) => bigint) =>
    String(live.reduce((total, state) => total + higher(0n, of(state)), 0n));
  const deposited = (state: ChannelState, facts = state.facts) =>
    (facts.accounts[asset] ?? NO_ACCOUNT).deposited[state.side];
  // A lock that we are settling has been reported as paid.
  const settling = ({ intents }: ChannelState) =>
    [...intents.values()].reduce(
      (total, { spend, ending }) =>
        total +
        (ending === "settle" && spend.type === "AddLock" && spend.lock.asset === asset
          ? spend.lock.amount
          : 0n),
      0n,
    );
  const lockedByHub = ({ theirs }: ChannelState) =>
    theirs.half.locks.reduce(
      (total, lock) => total + (lock.asset === asset ? lock.amount : 0n),
      0n,
    );
  return {
    spendable: sum((state) => spendableOf(state, asset)),
    locked: sum((state) => heldOf(state, asset) - settling(state)),
    arriving: sum((state) => deposited(state, watcher.atHead.get(state.id)) - deposited(state)),
    receivable: sum((state) =>
      statusOf(state) === "open" ? balanceOf(state, state.theirs, asset) - lockedByHub(state) : 0n,
    ),
  };
}

function warningsOf(core: Core, live: readonly ChannelState[], unsent?: Problem): Problem[] {
  const { engine, hub, watcher, tower, network } = core;
  const hours = Math.floor(network.disputeTimeout / HOUR);
  const timeout = hours > 1 ? `${hours} hours` : `${network.disputeTimeout} seconds`;
  const statuses = live.map(statusOf);
  const all: (Problem | undefined | false)[] = [
    engine.halted,
    !hub.connected && hub.silence(),
    !watcher.isFresh && staleChain(core),
    unsent,
    ...core.backing.short.map((token) => unbacked(core, token)),
    statuses.includes("frozen") && {
      reason: "CHANNEL_FROZEN",
      message:
        "This wallet has a channel that was used elsewhere, or whose data was lost. Close it to get its funds back",
    },
    statuses.includes("disputed") && {
      reason: "CHANNEL_DISPUTED",
      message:
        "The channel is being closed on chain. Its funds come back after the dispute's deadline",
    },
    tower.trouble && {
      reason: "WATCHTOWER_UNREACHABLE",
      message: `The watchtower cannot be counted on: ${tower.trouble.detail}`,
    },
    !tower.isNamed && {
      reason: "NO_WATCHTOWER",
      message: `No watchtower guards this channel. If you stay away for ${timeout}, the hub could take back what you were paid. If the hub fails, your wallet needs gas to get the funds out`,
    },
  ];
  return all.flatMap((one) => (one ? [{ reason: one.reason, message: one.message }] : []));
}

// What we set out to give, and the one outcome that each gets.
import type { Hex } from "../api.ts";
import { sha256 } from "../formats/bytes.ts";
import type { Draft, Give } from "./draft.ts";
import { faultOfTerms } from "./spend-checks.ts";
import { type Intent, balanceOf, heldOf, isLeftToChain, statusOf } from "./state.ts";
import { type Failure, type Lock, type Resolution, type Spend, failure, sumOf } from "./values.ts";

export const MOST_INTENTS = 4096;
export const EXPIRED = failure("EXPIRED", "the lock expired");
export const HISTORY_LOST = failure("HISTORY_LOST", "data was lost, so it may have been made");

export const lockOf = ({ spend }: Intent): Lock | undefined =>
  spend.type === "AddLock" ? spend.lock : undefined;

/** Queues it for the next update, or says why not and changes nothing. */
export function onGive(draft: Draft, give: Give): Failure | undefined {
  const id = draft.state.lastIntentId + 1n;
  const spend = spendOf(give, id);
  const { asset, amount } = sumOf(spend);
  const fault = faultOfChannel(draft, spend) ?? faultOfTerms(draft, spend);
  if (fault) {
    return fault;
  }
  const available =
    draft.available.get(asset) ??
    balanceOf(draft.state, draft.state.own, asset) - heldOf(draft.state, asset);
  if (amount > available) {
    return failure("INSUFFICIENT_FUNDS", "the channel's balance does not cover it");
  }
  if (give.type === "lock" && !draft.canSecure(give.expiry)) {
    return failure("EXPIRY_TOO_SOON", "the lock would last no longer than the safety margin");
  }
  draft.available.set(asset, available - amount);
  const recipient = give.type === "withdraw" ? give.recipient : undefined;
  draft.intents.set(id, { id, payment: give.payment, spend, stage: "queued", recipient });
  draft.set({ lastIntentId: id });
  return undefined;
}

function spendOf(give: Give, id: bigint): Spend {
  const { asset, amount } = give;
  switch (give.type) {
    case "lock": {
      const { hash, expiry, note } = give;
      return { type: "AddLock", lock: { id, asset, amount, hash, expiry }, note };
    }
    case "pay":
      return { type: "Pay", asset, amount };
    case "withdraw":
      return { type: "Withdraw", asset, amount: amount + (give.fee ?? 0n), fee: give.fee };
  }
}

function faultOfChannel({ state, context }: Draft, spend: Spend): Failure | undefined {
  const status = statusOf(state);
  const isClosingFee =
    spend.type === "Pay" && status === "closing" && state.closing?.submitter === "undecided";
  if (status !== "open" && !isClosingFee) {
    return failure("CHANNEL_NOT_OPEN", `the channel is ${status}`);
  }
  if (!context.fresh) {
    return failure("CHAIN_STALE", "the peer's view of the chain is not current");
  }
  if (!context.connected) {
    return failure("PEER_OFFLINE", "the hub is not connected");
  }
  return state.intents.size + state.orders.length >= MOST_INTENTS
    ? failure("BUSY", `the channel has ${MOST_INTENTS} unfinished payments`)
    : undefined;
}

export function onResolution(draft: Draft, { lockId, outcome }: Resolution): void {
  const intent = draft.state.intents.get(lockId);
  const lock = intent && lockOf(intent);
  if (!intent || !lock) {
    return;
  }
  // A Resolve may overtake the Accept of its lock.
  const isOffered = intent.stage !== "queued";
  if (outcome.secret) {
    if (sha256(outcome.secret) === lock.hash) {
      onSecret(draft, intent, lock, outcome.secret, isOffered && !isLeftToChain(draft.state));
    }
  } else if (isOffered && (!intent.ending || intent.ending === "dead")) {
    draft.changeIntent(lockId, { ending: outcome.failure });
  }
}

/** A secret that does not settle the lock leaves it to the contract's record, as for a lost one. */
export function onSecret(
  draft: Draft,
  intent: Intent,
  lock: Lock,
  secret: Hex,
  maySettle: boolean,
): void {
  const { fresh, now } = draft.context;
  if (intent.payment === undefined) {
    return;
  }
  if (maySettle && fresh && now < lock.expiry) {
    settle(draft, intent, secret);
  } else if (!intent.secretKnown) {
    draft.changeIntent(intent.id, { secretKnown: true });
  }
}

export function settle(draft: Draft, intent: Intent, secret?: Hex): void {
  draft.changeIntent(intent.id, { ending: "settle", payment: undefined });
  reportSuccess(draft, intent, secret);
}

export function reportSuccess(draft: Draft, { payment }: { payment?: string }, secret?: Hex): void {
  if (payment !== undefined) {
    draft.reports.push({ type: "succeeded", payment, secret });
  }
}

/** Only for an intent that no valid signature of ours covers any more. */
export function drop(draft: Draft, intent: Intent, otherwise: Failure): void {
  draft.intents.delete(intent.id);
  reportFailure(draft, intent, otherwise);
}

export function reportFailure(draft: Draft, intent: Intent, otherwise: Failure): void {
  const { payment, ending, secretKnown = false } = intent;
  if (payment !== undefined) {
    const known = typeof ending === "object" ? asRefusal(ending) : otherwise;
    const why = mayHaveBeenPaid(draft, intent) ? HISTORY_LOST : known;
    draft.reports.push({ type: "failed", payment, failure: why, secretKnown });
  }
}

/** A lock may have been settled in the lost time, until a half with it is co-signed anew. */
function mayHaveBeenPaid({ state }: Draft, { stage }: Intent): boolean {
  const isInDoubt = state.frozen || state.versionFloor > state.own.half.version;
  return stage === "unknown" || (stage === "locked" && isInDoubt);
}

/** `HISTORY_LOST` tells our user that we may have paid, so it is not taken from another node. */
function asRefusal(why: Failure): Failure {
  return why.reason === HISTORY_LOST.reason
    ? { ...why, ...failure("FORWARD_FAILED", "a node on the route lost data") }
    : why;
}

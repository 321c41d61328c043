// The payer's side of an update: one is in flight, and all that arrives meanwhile joins the next.
import type { Hex } from "../api.ts";
import { halfDigest } from "../formats/digests.ts";
import { isSignedBy } from "../formats/keys.ts";
import { chooseDisputeIfWorthIt } from "./disputing.ts";
import type { Draft, Memory } from "./draft.ts";
import { NextHalf } from "./half.ts";
import { EXPIRED, drop, lockOf, reportSuccess } from "./intents.ts";
import { faultInHalf } from "./spend-checks.ts";
import { type Intent, hasUnrevokedSignature, isLeftToChain, nextVersion } from "./state.ts";
import { MOST_LOCKS, MOST_OPERATIONS, type Operation, type Reject, isSpend } from "./values.ts";
import { signOrder } from "./withdrawing.ts";

type Kind = keyof Memory["backoffs"];

const MOST_DOUBLINGS = 5;

const isHeldBack = ({ memory }: Draft, kind: Kind) =>
  memory.ticks < (memory.backoffs[kind]?.untilTick ?? 0);
const isExhausted = ({ memory }: Draft, kind: Kind) =>
  (memory.backoffs[kind]?.rejects ?? 0) >= MOST_DOUBLINGS;

function backOff(draft: Draft, kind: Kind): void {
  const { ticks, backoffs } = draft.memory;
  const { rejects, since } = backoffs[kind] ?? { rejects: 0, since: draft.context.now };
  const untilTick = ticks + 2 ** Math.min(rejects, MOST_DOUBLINGS);
  draft.remember({ backoffs: { ...backoffs, [kind]: { rejects: rejects + 1, untilTick, since } } });
}

function forgetRejects(draft: Draft, kind: Kind): void {
  if (draft.memory.backoffs[kind]) {
    draft.remember({ backoffs: { ...draft.memory.backoffs, [kind]: undefined } });
  }
}

export function offerWhatIsDue(draft: Draft): void {
  if (draft.state.offer || draft.state.frozen) {
    return;
  }
  const mustRevoke = hasUnrevokedSignature(draft.state);
  for (const intent of draft.state.intents.values()) {
    if (
      intent.stage === "queued"
        ? intent.ending && intent.ending !== "settle"
        : intent.stage === "unknown" && !mustRevoke
    ) {
      drop(draft, intent, EXPIRED);
    }
  }
  if (!draft.maySign || !draft.isSynced || isHeldBack(draft, "updates")) {
    return;
  }
  const batch = new Batch(draft);
  // A Reject revokes nothing. An empty update does, and gives the payee nothing to object to.
  if (!mustRevoke) {
    addEnds(draft, batch);
    addSpends(draft, batch);
  }
  if (mustRevoke || batch.operations.length > 0) {
    sign(draft, batch);
  } else {
    forgetRejects(draft, "updates");
  }
}

class Batch {
  readonly half: NextHalf;
  readonly intentIds: bigint[] = [];
  readonly operations: Operation[] = [];

  constructor(draft: Draft) {
    this.half = new NextHalf(draft.state.own.half);
  }

  add({ id }: Intent, operation: Operation): void {
    this.half.apply(operation);
    this.intentIds.push(id);
    this.operations.push(operation);
  }
}

/** These come first, as they free funds and places for the spends. */
function addEnds(draft: Draft, batch: Batch): void {
  const { confirmedTime, timing } = draft.context;
  let cancels = false;
  for (const intent of draft.state.intents.values()) {
    const { id: lockId, stage, ending } = intent;
    if (stage !== "locked" || !ending) {
      continue;
    }
    if (ending === "settle") {
      batch.add(intent, { type: "SettleLock", lockId });
    } else if (ending !== "dead" || confirmedTime > lockOf(intent)!.expiry + timing.confirmation) {
      // A dead lock waits one confirmation more, in case the payee is some blocks behind.
      cancels = true;
      if (!isHeldBack(draft, "cancels")) {
        batch.add(intent, { type: "CancelLock", lockId });
      }
    }
  }
  if (!cancels) {
    forgetRejects(draft, "cancels");
  }
}

function addSpends(draft: Draft, batch: Batch): void {
  const queued = [...draft.state.intents.values()].filter(({ stage }) => stage === "queued");
  if (queued.length === 0) {
    forgetRejects(draft, "spends");
  }
  if (isHeldBack(draft, "spends")) {
    return;
  }
  for (const intent of queued) {
    const waitsForAPlace = intent.spend.type === "AddLock" && batch.half.locks.size >= MOST_LOCKS;
    if (batch.operations.length < MOST_OPERATIONS && !waitsForAPlace) {
      const fault = faultInHalf(draft, batch.half, intent.spend);
      if (fault) {
        drop(draft, intent, fault);
      } else {
        batch.add(intent, intent.spend);
      }
    }
  }
}

function sign(draft: Draft, { half: next, intentIds, operations }: Batch): void {
  const version = nextVersion(draft.state);
  const half = next.build(version);
  const signature = draft.context.signer.sign(halfDigest(draft.state, half));
  operations.forEach((operation, at) => {
    if (isSpend(operation)) {
      draft.changeIntent(intentIds[at], { stage: "exposed" });
    }
  });
  draft.set({
    offer: { half, intentIds, operations, signature },
    highestSigned: version,
    exposedVersion: operations.length > 0 ? version : draft.state.exposedVersion,
  });
  sendOffer(draft);
}

export function sendOffer(draft: Draft): void {
  const { offer, own } = draft.state;
  if (offer && !isLeftToChain(draft.state)) {
    const { half, operations, signature } = offer;
    const baseVersion = own.half.version;
    draft.send({ type: "Update", baseVersion, version: half.version, operations, signature });
  }
}

export function onAccept(draft: Draft, version: bigint, payeeSignature: Hex): void {
  const { offer } = draft.state;
  // In a dispute the halves on chain decide, and a newer one might not get there in time.
  if (offer?.half.version !== version || isLeftToChain(draft.state)) {
    return;
  }
  const { half, intentIds, operations, signature } = offer;
  // A withdrawal is signed along with its Accept, which a repeat of the update brings again.
  if (!draft.maySign && operations.some(({ type }) => type === "Withdraw")) {
    return;
  }
  if (!isSignedBy(draft.other, halfDigest(draft.state, half), payeeSignature)) {
    return;
  }
  const own = { half, payerSignature: signature, payeeSignature };
  draft.set({ own, offer: undefined, exposedVersion: undefined });
  operations.forEach((operation, at) =>
    onCoSigned(draft, draft.state.intents.get(intentIds[at])!, operation),
  );
  if (operations.length === 0) {
    for (const { id, stage } of draft.state.intents.values()) {
      if (stage === "exposed") {
        draft.changeIntent(id, { stage: "queued" });
      }
    }
  }
}

function onCoSigned(draft: Draft, intent: Intent, operation: Operation): void {
  forgetRejects(draft, "updates");
  if (isSpend(operation)) {
    forgetRejects(draft, "spends");
  }
  if (operation.type === "AddLock") {
    draft.changeIntent(intent.id, { stage: "locked" });
  } else if (operation.type === "CancelLock") {
    forgetRejects(draft, "cancels");
    drop(draft, intent, EXPIRED);
  } else {
    draft.intents.delete(intent.id);
    if (operation.type === "Withdraw") {
      signOrder(draft, intent, operation);
    } else {
      reportSuccess(draft, intent);
    }
  }
}

export function onReject(draft: Draft, reject: Reject): void {
  const { offer, params } = draft.state;
  if (offer?.half.version !== reject.version) {
    return;
  }
  draft.set({ offer: undefined });
  const at = reject.operation ?? -1;
  const atFault: Operation | undefined = offer.operations[at];
  if (!atFault || !isSpend(atFault)) {
    backOff(draft, atFault?.type === "CancelLock" ? "cancels" : "updates");
  } else if (reject.retryable && !isExhausted(draft, "spends")) {
    backOff(draft, "spends");
  } else if (draft.state.intents.has(offer.intentIds[at])) {
    draft.changeIntent(offer.intentIds[at], { ending: reject.failure });
  }
  const hasLasted = (kind: Kind) =>
    isExhausted(draft, kind) &&
    draft.context.now > draft.memory.backoffs[kind]!.since + params.disputeTimeout;
  if (hasLasted("cancels") || hasLasted("updates")) {
    chooseDisputeIfWorthIt(draft);
  }
}

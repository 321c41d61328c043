// The payee's side of an update.
import { halfDigest } from "../formats/digests.ts";
import { isSignedBy } from "../formats/keys.ts";
import { addClaim, endClaim } from "./claims.ts";
import type { Draft } from "./draft.ts";
import { NextHalf } from "./half.ts";
import { faultInHalf, faultOfTerms } from "./spend-checks.ts";
import { higher } from "./state.ts";
import {
  type Accept,
  type Failure,
  type Operation,
  type Reject,
  type Update,
  failure,
  isSpend,
} from "./values.ts";

/** These may pass once one side has seen more of the chain, or of the other's messages. */
const RETRYABLE = ["WRONG_BASE", "EXPIRY_TOO_FAR", "INSUFFICIENT_FUNDS", "LOCK_NOT_DEAD"];

export function onUpdate(draft: Draft, update: Update): void {
  const { lastAnswer, theirs } = draft.state;
  if (lastAnswer?.version === update.version) {
    draft.send(lastAnswer);
  } else if (
    draft.maySign &&
    update.version > higher(lastAnswer?.version ?? 0n, theirs.half.version)
  ) {
    // A Reject is stored too: accepting that version later would leave the two on different bases.
    const answer = judge(draft, update);
    draft.set({ lastAnswer: answer });
    draft.send(answer);
  }
}

function judge(draft: Draft, update: Update): Accept | Reject {
  const { version, operations } = update;
  const base = draft.state.theirs.half;
  const reject = (why: Failure, operation?: number): Reject => {
    const retryable = RETRYABLE.includes(why.reason);
    return { type: "Reject", version, operation, failure: why, retryable };
  };
  if (update.baseVersion !== base.version) {
    return reject(failure("WRONG_BASE", `the newest co-signed version is ${base.version}`));
  }
  const next = new NextHalf(base);
  for (const [at, operation] of operations.entries()) {
    const fault = faultOf(draft, next, operation);
    if (fault) {
      return reject(fault, at);
    }
    next.apply(operation);
  }
  const half = next.build(version);
  const digest = halfDigest(draft.state, half);
  if (!isSignedBy(draft.other, digest, update.signature)) {
    return reject(failure("BAD_SIGNATURE", "the signature is not the payer's on that half"));
  }
  const signature = draft.context.signer.sign(digest);
  draft.set({ theirs: { half, payerSignature: update.signature, payeeSignature: signature } });
  operations.forEach((operation, at) => onCoSigned(draft, operation, `${version}/${at}`));
  return { type: "Accept", version, signature };
}

function faultOf(draft: Draft, half: NextHalf, operation: Operation): Failure | undefined {
  if (isSpend(operation)) {
    if (draft.state.recovered) {
      return failure("CHANNEL_NOT_OPEN", "the channel was recovered, and only closes");
    }
    const asksUsToSubmit = operation.type === "Withdraw" && operation.fee !== undefined;
    return (
      faultOfTerms(draft, operation) ??
      faultInHalf(draft, half, operation) ??
      (asksUsToSubmit ? failure("NO_GAS", "a peer submits no withdrawals for others") : undefined)
    );
  }
  const claim = draft.state.claims.get(operation.lockId);
  if (!claim || !half.locks.has(operation.lockId)) {
    return failure("UNKNOWN_LOCK", `the half has no lock ${operation.lockId}`);
  }
  return operation.type === "CancelLock" && !claim.outcome?.failure
    ? failure("LOCK_NOT_DEAD", "the lock may still pay")
    : undefined;
}

function onCoSigned(draft: Draft, operation: Operation, place: string): void {
  if (operation.type === "AddLock") {
    addClaim(draft, operation.lock, operation.note);
  } else if (operation.type === "Pay") {
    const { asset, amount } = operation;
    draft.reports.push({ type: "receivedDirectly", id: place, asset, amount });
  } else if ("lockId" in operation) {
    endClaim(draft, draft.state.claims.get(operation.lockId)!, operation.type === "SettleLock");
  }
}

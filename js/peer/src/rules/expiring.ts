// What the contract's reveal record decides of the open locks in both halves.
import type { Hex } from "../api.ts";
import { answer, endClaim, reportReceived } from "./claims.ts";
import { finalHalves, nameOf } from "./disputing.ts";
import type { Draft } from "./draft.ts";
import { EXPIRED, drop, lockOf, onSecret, reportFailure, settle } from "./intents.ts";
import { type Intent, isLeftToChain } from "./state.ts";
import { type Lock, type RevealRecord, failure } from "./values.ts";

const NEVER_SENT = failure(
  "EXPIRY_TOO_SOON",
  "the lock could not be sent before it was too near its expiry",
);

const isUndecided = (intent: Intent) =>
  intent.stage !== "queued" && (intent.payment !== undefined || !intent.ending);

/** Takes the secrets that the chain shows, and asks for the record where it may decide a lock. */
export function watchLocks(draft: Draft): void {
  const { confirmedTime, revealed, fresh } = draft.context;
  const final = finalHalves(draft);
  const hashes = new Set<Hex>();
  const watch = ({ hash, expiry }: Lock) => {
    if (final || confirmedTime > expiry || revealed.has(hash)) {
      hashes.add(hash);
    }
  };
  for (const intent of draft.state.intents.values()) {
    const lock = lockOf(intent);
    if (lock && intent.stage === "queued" && fresh && !draft.canSecure(lock.expiry)) {
      drop(draft, intent, NEVER_SENT);
    } else if (lock && (final || isUndecided(intent))) {
      const secret = revealed.get(lock.hash);
      if (secret) {
        onSecret(draft, intent, lock, secret, intent.stage === "locked" && !intent.ending);
      }
      watch(lock);
    }
  }
  for (const { lock, verdict, outcome } of draft.state.claims.values()) {
    if (final || (!verdict && !outcome?.failure)) {
      watch(lock);
    }
  }
  for (const lock of final?.flatMap((half) => half.locks) ?? []) {
    if (lock.expiry > confirmedTime && !draft.memory.revealedInTime.has(nameOf(lock))) {
      watch(lock);
    }
  }
  if (hashes.size > 0) {
    draft.effects.push({ type: "readReveals", hashes: [...hashes] });
  }
}

function verdictOn(lock: Lock, { time, reveals }: RevealRecord): "pays" | "dead" | undefined {
  if ((reveals.get(lock.hash)?.time ?? Infinity) < lock.expiry) {
    return "pays";
  }
  return reveals.has(lock.hash) && time > lock.expiry ? "dead" : undefined;
}

export function onRecord(draft: Draft, record: RevealRecord): void {
  takeBackVerdicts(draft, record);
  const final = finalHalves(draft);
  if (final) {
    const paying = final
      .flatMap((half) => half.locks)
      .filter((lock) => verdictOn(lock, record) === "pays");
    const revealedInTime = new Set([...draft.memory.revealedInTime, ...paying.map(nameOf)]);
    draft.remember({ revealedInTime });
  }
  judgeOwnLocks(draft, record, final?.[draft.state.side].locks);
  judgeTheirLocks(draft, record, final?.[1 - draft.state.side].locks);
}

/** After a reorg. A reveal that is gone is made again, and an outcome that is now false freezes. */
function takeBackVerdicts(draft: Draft, record: RevealRecord): void {
  let misled = false;
  for (const { lock, verdict } of draft.state.claims.values()) {
    if (verdict === "pays" && record.reveals.has(lock.hash) && verdictOn(lock, record) !== "pays") {
      draft.changeClaim(lock.id, { verdict: undefined });
      misled ||= verdictOn(lock, record) === "dead";
    }
  }
  for (const intent of draft.state.intents.values()) {
    if (intent.ending === "dead" && verdictOn(lockOf(intent)!, record) === "pays") {
      draft.changeIntent(intent.id, { ending: intent.stage === "locked" ? "settle" : EXPIRED });
      misled = true;
    }
  }
  if (misled && !draft.state.dropped) {
    draft.set({ dropped: draft.state.facts });
  }
}

const isAmong = (locks: readonly Lock[], { id }: Lock) => locks.some((lock) => lock.id === id);

function judgeOwnLocks(draft: Draft, record: RevealRecord, final?: readonly Lock[]): void {
  for (const intent of draft.state.intents.values()) {
    const lock = lockOf(intent);
    const verdict = lock && verdictOn(lock, record);
    if (!lock || !verdict) {
      continue;
    }
    const reveal = record.reveals.get(lock.hash);
    const isFinal = final !== undefined && isAmong(final, lock);
    if (verdict === "dead" && (isFinal || isUndecided(intent))) {
      const secretKnown = intent.secretKnown || reveal !== undefined;
      reportFailure(draft, { ...intent, secretKnown }, EXPIRED);
      draft.changeIntent(intent.id, { payment: undefined, ending: intent.ending ?? "dead" });
    } else if (isFinal || (isUndecided(intent) && isSureToPay(draft, intent, lock))) {
      settle(draft, intent, reveal?.secret);
    }
    if (isFinal) {
      draft.intents.delete(intent.id);
    }
  }
}

/** Anyone may have revealed the secret, so a lock that is refused or not yet co-signed may still go. */
function isSureToPay(draft: Draft, { stage, ending }: Intent, lock: Lock): boolean {
  return stage === "locked" && (!ending || draft.context.confirmedTime > lock.expiry);
}

function judgeTheirLocks(draft: Draft, record: RevealRecord, final?: readonly Lock[]): void {
  for (const claim of draft.state.claims.values()) {
    const { lock, outcome } = claim;
    const verdict = verdictOn(lock, record);
    if (verdict && final && isAmong(final, lock)) {
      endClaim(draft, claim, verdict === "pays");
    } else if (verdict && !claim.verdict && !outcome?.failure) {
      const secret = record.reveals.get(lock.hash)?.secret;
      draft.changeClaim(lock.id, { verdict });
      if (verdict === "dead") {
        answer(draft, lock.id, { failure: EXPIRED });
        continue;
      }
      if (!outcome && secret) {
        answer(draft, lock.id, { secret });
      }
      // In a dispute it pays only if its half is among the final ones.
      if (!isLeftToChain(draft.state)) {
        reportReceived(draft, draft.state.claims.get(lock.id)!);
      }
    }
  }
}

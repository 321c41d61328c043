// What the contract's reveal record decides of the open locks in both halves.
import type { Hex } from "../api.ts";
import { answer, endClaim, reportReceived } from "./claims.ts";
import { finalHalves, nameOf } from "./disputing.ts";
import type { Draft } from "./draft.ts";
import { EXPIRED, drop, lockOf, onSecret, reportSuccess, settle } from "./intents.ts";
import { isLeftToChain } from "./state.ts";
import type { Lock, RevealRecord } from "./values.ts";

/** Takes the secrets that the chain shows, and asks for the record where it may decide a lock. */
export function watchLocks(draft: Draft): void {
  const { confirmedTime, revealed } = draft.context;
  const final = finalHalves(draft);
  const hashes = new Set<Hex>();
  const watch = ({ hash, expiry }: Lock) => {
    if (final || confirmedTime > expiry || revealed.has(hash)) {
      hashes.add(hash);
    }
  };
  for (const intent of draft.state.intents.values()) {
    const lock = lockOf(intent);
    if (lock && (final || (intent.stage === "locked" && !intent.ending))) {
      const secret = revealed.get(lock.hash);
      if (secret) {
        onSecret(draft, intent, lock, secret);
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

const isAmong = (locks: readonly Lock[], { id }: Lock) => locks.some((lock) => lock.id === id);

function judgeOwnLocks(draft: Draft, record: RevealRecord, final?: readonly Lock[]): void {
  for (const intent of draft.state.intents.values()) {
    const lock = lockOf(intent);
    const verdict = lock && verdictOn(lock, record);
    if (!lock || !verdict) {
      continue;
    }
    const reveal = record.reveals.get(lock.hash);
    const secretKnown = intent.secretKnown || reveal !== undefined;
    if (final && isAmong(final, lock)) {
      if (verdict === "pays") {
        reportSuccess(draft, intent, reveal?.secret);
        draft.intents.delete(intent.id);
      } else {
        drop(draft, { ...intent, secretKnown }, EXPIRED);
      }
    } else if (intent.stage === "locked" && !intent.ending && !isLeftToChain(draft.state)) {
      if (verdict === "pays") {
        settle(draft, intent, reveal?.secret);
      } else {
        draft.changeIntent(intent.id, { ending: "dead", secretKnown });
      }
    }
  }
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

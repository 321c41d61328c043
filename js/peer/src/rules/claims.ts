// The locks that the other party offers us. None counts as paid on its secret alone: this peer may
// be closed, or have no gas, when the secret would have to go on chain.
import type { Hex } from "../api.ts";
import { sha256 } from "../formats/bytes.ts";
import { type Context, type Draft, isDust } from "./draft.ts";
import { type ChannelState, type Claim, isLeftToChain } from "./state.ts";
import { type Lock, type Note, type Outcome, failure } from "./values.ts";
import { worthOf } from "./worth.ts";

const TICKS_BETWEEN_RESOLVES = 2;
const TOO_SOON = failure("EXPIRY_TOO_SOON", "the lock has less than the payee's margin left");
const MOST_SECRETS_IN_A_REVEAL = 32;

/** For a lock that has just been co-signed. */
export function addClaim(draft: Draft, lock: Lock, note: Note): void {
  draft.claims.set(lock.id, { lock, note });
  if (note.route.length > 0) {
    answer(draft, lock.id, { failure: failure("NO_ROUTE", "this peer does not relay") });
  } else if (draft.canSecure(lock.expiry)) {
    offerClaim(draft, { lock, note });
  } else {
    answer(draft, lock.id, { failure: TOO_SOON });
  }
}

/** Asks whether the lock is to get a secret, until there is an answer. */
export function offerClaim(draft: Draft, { lock, note, outcome }: Claim): void {
  if (note && !outcome && draft.maySign) {
    draft.effects.push({ type: "offered", lock, note });
  }
}

export function onResolve(draft: Draft, lockId: bigint, outcome: Outcome) {
  const claim = draft.state.claims.get(lockId);
  if (!claim || claim.outcome || (outcome.secret && sha256(outcome.secret) !== claim.lock.hash)) {
    return failure("UNKNOWN_LOCK", "no open lock takes that answer");
  }
  if (draft.state.frozen || !claim.note) {
    return failure("HISTORY_LOST", "the lock may have had another answer");
  }
  if (!draft.context.fresh) {
    return failure("CHAIN_STALE", "the peer's view of the chain is not current");
  }
  // If we could not enforce the lock, every hop but ours would collect on its secret.
  const isTooLate =
    outcome.secret && (isLeftToChain(draft.state) || !draft.canSecure(claim.lock.expiry));
  answer(draft, lockId, isTooLate ? { failure: TOO_SOON } : outcome);
  return undefined;
}

export function answer(draft: Draft, lockId: bigint, outcome: Outcome): void {
  draft.changeClaim(
    lockId,
    outcome.secret
      ? { outcome, secret: outcome.secret }
      : { outcome: { failure: { ...outcome.failure, node: draft.self } } },
  );
  draft.toResolve.add(lockId);
}

export function reportReceived(draft: Draft, { lock, note, secret, reported }: Claim): void {
  if (!reported) {
    draft.changeClaim(lock.id, { reported: true });
    draft.reports.push({ type: "received", lock, note, secret });
  }
}

export function endClaim(draft: Draft, claim: Claim, paid: boolean): void {
  if (paid) {
    reportReceived(draft, claim);
  } else if (!claim.reported) {
    draft.reports.push({ type: "unpaid", lock: claim.lock, secret: claim.secret });
  }
  draft.claims.delete(claim.lock.id);
}

/** Sends the new answers, and repeats those whose locks are still there. */
export function sendResolutions(draft: Draft): void {
  const { ticks, resolvedAt: before } = draft.memory;
  if (isLeftToChain(draft.state) || (draft.toResolve.size === 0 && !draft.ticked)) {
    return;
  }
  const resolvedAt = new Map<bigint, number>();
  const resolutions = [];
  for (const [lockId, { outcome }] of draft.state.claims) {
    if (outcome) {
      const last = before.get(lockId) ?? -Infinity;
      const isDue = draft.toResolve.has(lockId) || ticks > last + TICKS_BETWEEN_RESOLVES;
      resolvedAt.set(lockId, isDue ? ticks : last);
      if (isDue) {
        resolutions.push({ lockId, outcome });
      }
    }
  }
  draft.remember({ resolvedAt });
  if (resolutions.length > 0) {
    draft.send({ type: "Resolve", resolutions });
  }
}

/** The unpaid locks that only a reveal would secure, and that are worth one. */
export function claimsToSecure(
  state: ChannelState,
  dust: Context["dust"],
): (Claim & { secret: Hex })[] {
  return [...state.claims.values()].filter(
    (claim): claim is Claim & { secret: Hex } =>
      claim.secret !== undefined && !claim.verdict && !isDust(dust, claim.lock),
  );
}

/** Those of them that a reveal can still secure. */
export function unrevealedClaims(
  state: ChannelState,
  { now, dust, revealed }: Context,
): (Claim & { secret: Hex })[] {
  return claimsToSecure(state, dust).filter(
    ({ lock }) => now < lock.expiry && !revealed.has(lock.hash),
  );
}

/** When one secret is due, the others go with it. */
export function revealWhatIsDue(draft: Draft): void {
  const { now, timing, dust } = draft.context;
  const open = unrevealedClaims(draft.state, draft.context);
  const isDue = ({ lock }: Claim) =>
    isLeftToChain(draft.state) || now + timing.margin >= lock.expiry;
  if (open.some(isDue)) {
    const secrets = open
      .toSorted(
        (one, other) =>
          Number(isDue(other)) - Number(isDue(one)) ||
          worthOf(dust, [other.lock]) - worthOf(dust, [one.lock]),
      )
      .map(({ secret }) => secret);
    draft.submit({
      type: "reveal",
      secrets: [...new Set(secrets)].slice(0, MOST_SECRETS_IN_A_REVEAL),
    });
  }
}

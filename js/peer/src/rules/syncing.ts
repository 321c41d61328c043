// Sync, and what follows when it shows that our data is old.
import { halfDigest, hashOfHalf } from "../formats/digests.ts";
import { isSignedBy } from "../formats/keys.ts";
import { answer } from "./claims.ts";
import type { Draft } from "./draft.ts";
import { onAccept, sendOffer } from "./own-updates.ts";
import { type Intent, higher, isEmpty, nextVersion } from "./state.ts";
import { type Failure, type Note, type SignedHalf, type Sync, failure } from "./values.ts";

const LOST_NOTE: Note = { purpose: "TRANSFER", route: [], payeeData: "0x", meta: "" };
const UNFUNDED = failure("INSUFFICIENT_FUNDS", "a reorg may have dropped the funds behind it");
const VERSIONS_A_SECOND = 1n << 24n;

export function sendSync(draft: Draft, reply: boolean): void {
  const { own, theirs } = draft.state;
  draft.send({ type: "Sync", senderHalf: own, recipientHalf: theirs, reply });
  if (!reply) {
    draft.remember({ awaitsSync: true });
  }
}

export function onSync(draft: Draft, sync: Sync): void {
  const payers = [draft.self, draft.other];
  const halves = [sync.recipientHalf, sync.senderHalf];
  onHalves(
    draft,
    halves.filter(({ half }, at) => half.payer === payers[at]),
  );
  draft.remember({ synced: true, awaitsSync: false });
  if (!sync.reply) {
    sendSync(draft, true);
  }
  sendOffer(draft);
  draft.state.claims.forEach((_, lockId) => draft.toResolve.add(lockId));
  draft.repeats = true;
}

/** From the other party, or from our watchtower. */
export function onHalves(draft: Draft, halves: readonly SignedHalf[]): void {
  for (const signed of halves) {
    const { id, own, theirs, offer, highestSigned, versionFloor, frozen } = draft.state;
    const { half } = signed;
    const isOwn = half.payer === draft.self;
    const known = (isOwn ? own : theirs).half;
    if (half.payer !== known.payer || half.version === 0n || half.version < known.version) {
      continue;
    }
    const isRival = half.version === known.version;
    if ((isRival && hashOfHalf(id, half) === hashOfHalf(id, known)) || !isCoSigned(draft, signed)) {
      continue;
    }
    if (isRival) {
      freeze(draft);
    } else if (!isOwn) {
      adoptTheirs(draft, signed);
    } else if (half.version === offer?.half.version) {
      onAccept(draft, half.version, signed.payeeSignature);
    } else if (
      half.version > highestSigned ||
      (half.version === highestSigned && (frozen || versionFloor > known.version))
    ) {
      adoptOwn(draft, signed);
    }
  }
}

function isCoSigned(draft: Draft, { half, payerSignature, payeeSignature }: SignedHalf): boolean {
  const digest = halfDigest(draft.state, half);
  const payee = half.payer === draft.self ? draft.other : draft.self;
  return (
    isSignedBy(half.payer, digest, payerSignature) && isSignedBy(payee, digest, payeeSignature)
  );
}

/** A channel that was resumed goes on closing, or a party that holds halves back could stop it. */
export function freeze(draft: Draft): void {
  if (!draft.state.frozen && draft.state.versionFloor === 0n) {
    doubtWhatWasPending(draft);
    draft.set({ frozen: true });
    draft.reports.push({ type: "froze" });
  }
}

/** In the lost time, any of it may have been signed, answered or finished. */
function doubtWhatWasPending(draft: Draft): void {
  draft.set({ offer: undefined });
  for (const { id, stage } of draft.state.intents.values()) {
    if (stage !== "locked") {
      draft.changeIntent(id, { stage: "unknown" });
    }
  }
  for (const { lock, outcome } of draft.state.claims.values()) {
    if (!outcome) {
      draft.changeClaim(lock.id, { note: undefined });
    }
  }
}

/** A Close on the older halves cannot be sent with the newer, so a dispute has to follow it. */
function prepareToAdopt(draft: Draft): void {
  freeze(draft);
  const { closing, facts } = draft.state;
  if (closing?.agreedAt !== undefined && !isEmpty(facts)) {
    draft.set({ closing: { ...closing, theirSignature: undefined, agreedAt: undefined } });
  }
}

function adoptOwn(draft: Draft, own: SignedHalf): void {
  prepareToAdopt(draft);
  const { half } = own;
  const all = new Map<bigint, Intent>();
  for (const intent of draft.state.intents.values()) {
    all.set(intent.id, intent.stage === "queued" ? intent : { ...intent, stage: "unknown" });
  }
  for (const lock of half.locks) {
    const known = all.get(lock.id);
    const isSame = known?.spend.type === "AddLock" && known.spend.lock.hash === lock.hash;
    const spend = { type: "AddLock", lock, note: LOST_NOTE } as const;
    all.set(lock.id, { ...(isSame ? known : { id: lock.id }), spend, stage: "locked" });
  }
  draft.intents.clear();
  [...all.values()]
    .toSorted((one, other) => Number(one.id - other.id))
    .forEach((intent) => draft.intents.set(intent.id, intent));
  draft.set({
    own,
    offer: undefined,
    highestSigned: half.version,
    exposedVersion: undefined,
    lastIntentId: higher(draft.state.lastIntentId, half.lastLockId),
  });
}

function adoptTheirs(draft: Draft, theirs: SignedHalf): void {
  prepareToAdopt(draft);
  const before = new Map(draft.state.claims);
  draft.claims.clear();
  for (const lock of theirs.half.locks) {
    const known = before.get(lock.id);
    draft.claims.set(lock.id, known?.lock.hash === lock.hash ? { ...known, lock } : { lock });
  }
  const { version } = theirs.half;
  draft.set({ theirs, lastAnswer: { type: "Accept", version, signature: theirs.payeeSignature } });
}

/** A frozen channel only closes: it may have signed halves that it has forgotten. */
export function onResume(draft: Draft): Failure | undefined {
  const { now, fresh } = draft.context;
  const { frozen, dropped, closing, lastIntentId } = draft.state;
  if (!frozen && !dropped) {
    return undefined;
  }
  if (!fresh) {
    return failure("CHAIN_STALE", "the peer's view of the chain is not current");
  }
  draft.set({
    frozen: false,
    dropped: undefined,
    closing: closing ?? { since: now, submitter: "undecided" },
  });
  for (const { lock, note, outcome } of dropped ? draft.state.claims.values() : []) {
    if (note && !outcome) {
      answer(draft, lock.id, { failure: UNFUNDED });
    }
  }
  // After a reorg the halves are still the newest. After a Close, nothing more is signed.
  if (frozen && !closing?.signature) {
    const floor = BigInt(now) * VERSIONS_A_SECOND;
    draft.set({
      versionFloor: higher(nextVersion(draft.state), floor),
      lastIntentId: higher(lastIntentId, floor),
    });
  }
  return undefined;
}

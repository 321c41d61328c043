// What a peer stores of a channel, and what follows from that.
import type { Hex } from "../api.ts";
import { channelIdOf } from "../formats/digests.ts";
import { emptyHalf, totalIn } from "./half.ts";
import {
  type Accept,
  type Account,
  type Facts,
  type Failure,
  type Half,
  type Lock,
  type Note,
  type Operation,
  type Outcome,
  type Pair,
  type Params,
  type Reject,
  type SignedHalf,
  type Spend,
  type Withdrawal,
  sumOf,
} from "./values.ts";

/** Something that we have set out to give. A lock has its intent's id. */
export type Intent = Readonly<{
  id: bigint;
  /** The caller's name for it, until the caller has had its one outcome. */
  payment?: string;
  spend: Spend;
  /**
   * `exposed`: the other party holds our signature on it, and no higher version is co-signed.
   * `unknown`: data was lost, so it may have been made. It is never offered again.
   */
  stage: "queued" | "exposed" | "locked" | "unknown";
  /** A refusal, or the chain's proof that the lock is dead, or else the word to settle it. */
  ending?: Failure | "dead" | "settle";
  /** The payee has shown the secret, so this hash must never be paid again. */
  secretKnown?: boolean;
  /** Of a withdrawal. */
  recipient?: Hex;
}>;

/** Our update in flight. */
export type Offer = Readonly<{
  half: Half;
  intentIds: readonly bigint[];
  operations: readonly Operation[];
  signature: Hex;
}>;

/** A lock in the other party's half. */
export type Claim = Readonly<{
  lock: Lock;
  /** Missing if the lock's history is lost. It then ends only by secret or expiry. */
  note?: Note;
  /** What our Resolve says. */
  outcome?: Outcome;
  /** The secret that we gave out, even if the lock has since died. */
  secret?: Hex;
  /** What the contract's record has shown. */
  verdict?: "pays" | "dead";
  /** Whether it has been reported as received. */
  reported?: boolean;
}>;

/** A signed withdrawal that the chain has yet to confirm. */
export type Order = Readonly<{
  payment?: string;
  withdrawal: Withdrawal;
  signature: Hex;
  /** Whether the other party is to submit it. */
  forFee: boolean;
  since: number;
}>;

export type Closing = Readonly<{
  since: number;
  /** Who is to submit it. `undecided` lets us pay the other party's fee first. */
  submitter: "us" | "them" | "themForFee" | "undecided";
  theirVersion?: bigint;
  theirSignature?: Hex;
  /** Once there is one, we sign nothing else. */
  signature?: Hex;
  signedAt?: number;
  /** When both signatures were there. */
  agreedAt?: number;
  /** Nothing was deposited, and the other party has not answered. */
  abandoned?: boolean;
}>;

export interface ChannelState {
  readonly id: Hex;
  readonly params: Params;
  /** Our place in each pair. */
  readonly side: 0 | 1;
  /** Found on chain by the key alone: it takes no payment, and only closes. */
  readonly recovered: boolean;
  readonly own: SignedHalf;
  readonly offer?: Offer;
  readonly highestSigned: bigint;
  /** The version that holds the exposed intents. */
  readonly exposedVersion?: bigint;
  /** Every later version is above this. It jumps past any history that is lost. */
  readonly versionFloor: bigint;
  readonly lastIntentId: bigint;
  /** In ascending order of id. */
  readonly intents: ReadonlyMap<bigint, Intent>;
  readonly orders: readonly Order[];
  readonly theirs: SignedHalf;
  readonly lastAnswer?: Accept | Reject;
  readonly claims: ReadonlyMap<bigint, Claim>;
  readonly facts: Facts;
  /** What the chain had confirmed before a reorg dropped some of it. */
  readonly dropped?: Facts;
  readonly frozen: boolean;
  readonly closing?: Closing;
  /** Set once we have chosen a dispute, or seen one. */
  readonly dispute?: Readonly<{ chosen: boolean; request?: Hex }>;
}

export const NO_FACTS: Facts = { accounts: {}, concluded: false };
export const NO_ACCOUNT: Account = { deposited: [0n, 0n], withdrawn: [0n, 0n] };

export function newChannel(params: Params, self: Hex, recovered: boolean): ChannelState {
  const side = params.alice.signer === self ? 0 : 1;
  return {
    id: channelIdOf(params),
    params,
    side,
    recovered,
    own: emptyHalf(self),
    highestSigned: 0n,
    versionFloor: 0n,
    lastIntentId: 0n,
    intents: new Map(),
    orders: [],
    theirs: emptyHalf((side === 0 ? params.bob : params.alice).signer),
    claims: new Map(),
    facts: NO_FACTS,
    frozen: recovered,
  };
}

export const higher = (one: bigint, other: bigint): bigint => (one > other ? one : other);

export function inOrder<T>({ side }: ChannelState, own: T, theirs: T): Pair<T> {
  return side === 0 ? [own, theirs] : [theirs, own];
}

export const nextVersion = (state: ChannelState): bigint =>
  higher(state.highestSigned, state.versionFloor) + 1n;

/** Whether the other party may hold a signature of ours that only a higher version revokes. */
export const hasUnrevokedSignature = (state: ChannelState): boolean =>
  nextVersion(state) > state.own.half.version + 1n;

export const fundedAssets = (facts: Facts): Hex[] =>
  (Object.keys(facts.accounts) as Hex[]).toSorted();

export const unpaidAssets = (facts: Facts): Hex[] =>
  fundedAssets(facts).filter((asset) => !facts.accounts[asset]?.paidOut);

export function holdingsOf(facts: Facts, asset: Hex): bigint {
  const { deposited, withdrawn } = facts.accounts[asset] ?? NO_ACCOUNT;
  return deposited[0] + deposited[1] - withdrawn[0] - withdrawn[1];
}

export const isEmpty = (facts: Facts): boolean =>
  fundedAssets(facts).every((asset) => holdingsOf(facts, asset) === 0n);

/** Whether only the contract can end the channel now. */
export const isLeftToChain = (state: ChannelState): boolean =>
  state.dispute !== undefined || state.facts.concluded;

export type Status = "open" | "closing" | "disputed" | "frozen" | "closed";

export function statusOf(state: ChannelState): Status {
  const { facts, closing } = state;
  const needsNoPayout = closing?.agreedAt !== undefined || closing?.abandoned;
  if (facts.concluded ? unpaidAssets(facts).length === 0 : needsNoPayout && isEmpty(facts)) {
    return "closed";
  }
  if (facts.deadline !== undefined) {
    return "disputed";
  }
  if (state.frozen || state.dropped) {
    return "frozen";
  }
  if (state.dispute) {
    return "disputed";
  }
  return closing || facts.concluded ? "closing" : "open";
}

/** A payer's balance, locks aside, if its half had these totals. */
export function balanceWith(
  state: ChannelState,
  payer: Hex,
  asset: Hex,
  { paid, withdrawn }: { paid: bigint; withdrawn: bigint },
): bigint {
  const isOwn = payer === state.own.half.payer;
  const side = isOwn ? state.side : 1 - state.side;
  const account = state.facts.accounts[asset] ?? NO_ACCOUNT;
  const received = totalIn((isOwn ? state.theirs : state.own).half, asset).paid;
  return account.deposited[side] + received - paid - higher(withdrawn, account.withdrawn[side]);
}

export function balanceOf(state: ChannelState, { half }: SignedHalf, asset: Hex): bigint {
  return balanceWith(state, half.payer, asset, totalIn(half, asset));
}

/** What our unfinished payments and withdrawals hold of an asset. */
export function heldOf(state: ChannelState, asset: Hex): bigint {
  let held = 0n;
  for (const { spend } of state.intents.values()) {
    const sum = sumOf(spend);
    held += sum.asset === asset ? sum.amount : 0n;
  }
  return held;
}

// The values and messages of docs/internals/protocol.md. Times are block timestamps, in seconds.
import type { Hex } from "../api.ts";

export const MOST_LOCKS = 512;
export const MOST_ASSETS = 16;
export const MOST_OPERATIONS = 1024;
export const AMOUNT_LIMIT = 1n << 128n;

export type Ledger = Readonly<{ chainId: number; contract: Hex }>;
export type Asset = Readonly<{ ledger: Ledger; token: Hex }>;
export type Party = Readonly<{ signer: Hex; payout: Hex }>;
export type Params = Readonly<{
  ledger: Ledger;
  alice: Party;
  bob: Party;
  disputeTimeout: number;
  salt: Hex;
}>;

export type Lock = Readonly<{ id: bigint; asset: Hex; amount: bigint; hash: Hex; expiry: number }>;
export type Total = Readonly<{ asset: Hex; paid: bigint; withdrawn: bigint }>;
export type Half = Readonly<{
  payer: Hex;
  version: bigint;
  lastLockId: bigint;
  totals: readonly Total[];
  locks: readonly Lock[];
}>;
export type SignedHalf = Readonly<{ half: Half; payerSignature: Hex; payeeSignature: Hex }>;
export type Withdrawal = Readonly<{
  payer: Hex;
  asset: Hex;
  fromTotal: bigint;
  toTotal: bigint;
  recipient: Hex;
  fee: bigint;
}>;

export type Stop = Readonly<{ node: Hex; asset: Asset }>;
export type Hop = Stop & Readonly<{ amount: bigint; expiry: number }>;
/** A hub's signed terms for one hop. */
export type Terms = Readonly<{
  flat: bigint;
  ppm: number;
  rateTaken: bigint;
  rateGiven: bigint;
  gap: number;
  longestLock: number;
  until: number;
  signature: Hex;
}>;
/** What travels with a lock, unsigned. */
export type Note = Readonly<{
  purpose: "INVOICE" | "TRANSFER";
  route: readonly Hop[];
  payeeData: Hex;
  meta: string;
}>;

export type Failure = Readonly<{ reason: string; detail: string; node?: Hex }>;
export const failure = (reason: string, detail: string): Failure => ({ reason, detail });

/** How a payee ends a lock. */
export type Outcome = Readonly<
  { secret: Hex; failure?: undefined } | { secret?: undefined; failure: Failure }
>;

export type Spend = Readonly<
  | { type: "AddLock"; lock: Lock; note: Note }
  | { type: "Pay"; asset: Hex; amount: bigint }
  | { type: "Withdraw"; asset: Hex; amount: bigint; fee?: bigint }
>;
export type Operation = Spend | Readonly<{ type: "SettleLock" | "CancelLock"; lockId: bigint }>;

export const isSpend = (operation: Operation): operation is Spend => !("lockId" in operation);
export const sumOf = (spend: Spend): Readonly<{ asset: Hex; amount: bigint }> =>
  spend.type === "AddLock" ? spend.lock : spend;

export type Update = Readonly<{
  type: "Update";
  baseVersion: bigint;
  version: bigint;
  operations: readonly Operation[];
  signature: Hex;
}>;
export type Accept = Readonly<{ type: "Accept"; version: bigint; signature: Hex }>;
export type Reject = Readonly<{
  type: "Reject";
  version: bigint;
  /** The index at fault, unless that is the whole update. */
  operation?: number;
  failure: Failure;
  retryable: boolean;
}>;
export type Resolution = Readonly<{ lockId: bigint; outcome: Outcome }>;
export type Sync = Readonly<{
  type: "Sync";
  senderHalf: SignedHalf;
  recipientHalf: SignedHalf;
  reply: boolean;
}>;
export type Close = Readonly<{
  type: "Close";
  finalVersion: bigint;
  signature?: Hex;
  feePaid: boolean;
}>;
export type ChannelMessage =
  | Update
  | Accept
  | Reject
  | Sync
  | Close
  | Readonly<{ type: "Resolve"; resolutions: readonly Resolution[] }>
  | Readonly<{ type: "SubmitWithdrawal"; withdrawal: Withdrawal; signature: Hex }>;

/** A call to the ledger. Each pair is Alice's, then Bob's. */
export type LedgerCall = Readonly<
  | { type: "withdraw"; half: SignedHalf; withdrawal: Withdrawal; signature: Hex }
  | { type: "reveal"; secrets: readonly Hex[] }
  | { type: "dispute"; halves: Pair<SignedHalf>; request?: Hex }
  | { type: "settle"; halves: Pair<Half>; assets: readonly Hex[] }
  | { type: "close"; halves: Pair<Half>; signatures: Pair<Hex>; assets: readonly Hex[] }
>;
export type Pair<T> = readonly [T, T];

/** One asset of a channel on chain. */
export type Account = Readonly<{
  deposited: Pair<bigint>;
  withdrawn: Pair<bigint>;
  paidOut?: Pair<bigint>;
}>;

/** All that the chain has confirmed of a channel. */
export type Facts = Readonly<{
  accounts: Readonly<Record<Hex, Account | undefined>>;
  /** Of a dispute. */
  deadline?: number;
  /** The halves that the contract holds. */
  held?: Pair<Half>;
  concluded: boolean;
}>;

/** The contract's reveal record at a confirmed block, with an entry for each hash asked for. */
export type RevealRecord = Readonly<{
  time: number;
  reveals: ReadonlyMap<Hex, Readonly<{ time: number; secret?: Hex }> | undefined>;
}>;

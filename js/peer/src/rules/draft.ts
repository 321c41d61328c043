// What the rules take and give, and a decision while it is being made.
import type { Hex } from "../api.ts";
import type { Signer } from "../formats/keys.ts";
import { type ChannelState, type Claim, type Intent, isLeftToChain } from "./state.ts";
import type {
  ChannelMessage,
  Facts,
  Failure,
  LedgerCall,
  Lock,
  Note,
  Outcome,
  RevealRecord,
  SignedHalf,
} from "./values.ts";

/** In seconds. */
export type Timing = Readonly<
  Record<"margin" | "confirmation" | "staleness" | "inclusion", number>
>;

/** The longest that it may take to see an event and get a transaction mined. */
export const chainDelay = ({ staleness, confirmation, inclusion }: Timing): number =>
  staleness + confirmation + inclusion;

/** The peer around a channel, at the moment of one decision. */
export interface Context {
  readonly signer: Signer;
  readonly timing: Timing;
  /** The time of the newest block. */
  readonly now: number;
  /** The time of the newest confirmed block whose facts the channel has been given. */
  readonly confirmedTime: number;
  /** False while the head is stale. */
  readonly fresh: boolean;
  readonly connected: boolean;
  /** The assets that the peer carries, each with the amount below which a lock is dust. */
  readonly dust: ReadonlyMap<Hex, bigint>;
  /** The tokens among them whose worth in gas is a guess. */
  readonly unknownWorth: ReadonlySet<Hex>;
  /** Secrets seen on chain, confirmed or not, by their hash. */
  readonly revealed: ReadonlyMap<Hex, Hex>;
}

export function isDust(
  dust: Context["dust"],
  { asset, amount }: { asset: Hex; amount: bigint },
): boolean {
  return amount <= 0n || amount < (dust.get(asset) ?? amount + 1n);
}

export type Give = Readonly<
  { payment: string; asset: Hex; amount: bigint } & (
    | { type: "lock"; hash: Hex; expiry: number; note: Note }
    | { type: "pay" }
    /** With a fee, which comes on top, the other party submits it. */
    | { type: "withdraw"; recipient: Hex; fee?: bigint }
  )
>;

export type Input =
  | Give
  | Readonly<
      | { type: "message"; message: ChannelMessage }
      | { type: "facts"; facts: Facts }
      | { type: "reveals"; record: RevealRecord }
      | { type: "towerHalves"; halves: readonly SignedHalf[] }
      /** The answer to the report `offered`. */
      | { type: "resolve"; lockId: bigint; outcome: Outcome }
      | { type: "close"; feePaid: boolean }
      /** `woke`: the channel was loaded. `resume` leads a frozen channel to its close. */
      | { type: "woke" | "tick" | "connected" | "dispute" | "freeze" | "resume" }
    >;

/** For the history, which must store it in one write with the state. */
export type Report = Readonly<
  | { type: "succeeded"; payment: string; secret?: Hex }
  | { type: "failed"; payment: string; failure: Failure; secretKnown: boolean }
  /** A lock of the other party's is settled, or sure to pay on chain. */
  | { type: "received"; lock: Lock; note?: Note; secret?: Hex }
  /** It has ended without paying. With a secret, the other party has defaulted. */
  | { type: "unpaid"; lock: Lock; secret?: Hex }
  | { type: "receivedDirectly"; id: string; asset: Hex; amount: bigint }
  | { type: "paidOut"; asset: Hex; amount: bigint }
  /** The data has turned out to be old. */
  | { type: "froze" }
  /** A channel with old data takes no more updates. Until now a copy elsewhere could pay in it. */
  | { type: "lostTimeEnded" }
>;

/** To be run once the state is stored. Any may be lost: what matters is repeated. */
export type Effect = Readonly<
  | { type: "send"; message: ChannelMessage }
  | { type: "submit"; call: LedgerCall }
  | { type: "readReveals"; hashes: readonly Hex[] }
  /** A stored, co-signed lock waits for the input `resolve`. */
  | { type: "offered"; lock: Lock; note: Note }
>;

/** Consecutive Rejects of one kind of operation. */
export type Backoff = Readonly<{ rejects: number; untilTick: number; since: number }>;

/** What a channel may forget at any moment. */
export interface Memory {
  readonly ticks: number;
  readonly synced: boolean;
  /** Whether a Sync of ours lacks its answer. */
  readonly awaitsSync: boolean;
  /** When we asked for the Sync that comes before our dispute. */
  readonly lastAsked?: Readonly<{ time: number; tick: number }>;
  /** The tick at which each lock's Resolve was last sent. */
  readonly resolvedAt: ReadonlyMap<bigint, number>;
  /** What was in flight at the last round of repeats. */
  readonly waitingVersion?: bigint;
  readonly announcedVersion?: bigint;
  readonly backoffs: Readonly<Partial<Record<"spends" | "cancels" | "updates", Backoff>>>;
  /** The locks in a dispute's final halves that the record has shown to pay. */
  readonly revealedInTime: ReadonlySet<string>;
}

export const NO_MEMORY: Memory = {
  ticks: 0,
  synced: false,
  awaitsSync: false,
  resolvedAt: new Map(),
  backoffs: {},
  revealedInTime: new Set(),
};

/** Never changes the state or the memory that it started from. */
export class Draft {
  state: ChannelState;
  memory: Memory;
  readonly context: Context;
  readonly reports: Report[] = [];
  readonly effects: Effect[] = [];
  /** The locks whose Resolve is to go out with this decision. */
  readonly toResolve = new Set<bigint>();
  /** What is left to spend of each asset, so that a batch of payments adds it up only once. */
  readonly available = new Map<Hex, bigint>();
  /** Whether this decision repeats what has had no answer. */
  repeats = false;
  ticked = false;
  #intents?: Map<bigint, Intent>;
  #claims?: Map<bigint, Claim>;

  constructor(state: ChannelState, memory: Memory, context: Context) {
    this.state = state;
    this.memory = memory;
    this.context = context;
  }

  get self(): Hex {
    return this.state.own.half.payer;
  }

  get other(): Hex {
    return this.state.theirs.half.payer;
  }

  /** Of halves, withdrawals and a Close. */
  get maySign(): boolean {
    const { frozen, dropped, closing } = this.state;
    return (
      this.context.fresh && !frozen && !dropped && !isLeftToChain(this.state) && !closing?.signature
    );
  }

  /** Whether the other party has shown its halves on this connection. */
  get isSynced(): boolean {
    return this.memory.synced && this.context.connected;
  }

  canSecure(expiry: number): boolean {
    const { fresh, now, timing } = this.context;
    return fresh && !this.state.dropped && now + timing.margin < expiry;
  }

  set(change: Partial<ChannelState>): void {
    this.state = { ...this.state, ...change };
  }

  remember(change: Partial<Memory>): void {
    this.memory = { ...this.memory, ...change };
  }

  /** The intents, to be changed. */
  get intents(): Map<bigint, Intent> {
    if (!this.#intents) {
      this.#intents = new Map(this.state.intents);
      this.set({ intents: this.#intents });
    }
    return this.#intents;
  }

  /** The claims, to be changed. */
  get claims(): Map<bigint, Claim> {
    if (!this.#claims) {
      this.#claims = new Map(this.state.claims);
      this.set({ claims: this.#claims });
    }
    return this.#claims;
  }

  changeIntent(id: bigint, change: Partial<Intent>): void {
    this.intents.set(id, { ...this.state.intents.get(id)!, ...change });
  }

  changeClaim(id: bigint, change: Partial<Claim>): void {
    this.claims.set(id, { ...this.state.claims.get(id)!, ...change });
  }

  send(message: ChannelMessage): void {
    if (this.context.connected) {
      this.effects.push({ type: "send", message });
    }
  }

  submit(call: LedgerCall): void {
    this.effects.push({ type: "submit", call });
  }
}

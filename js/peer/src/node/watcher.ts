// Follows the chain: its head, each channel's facts, the reveal record and the price of gas.
import { type Cursor, type Reading, readChannel } from "../chain/channel-logs.ts";
import { type CarriedAsset, ONE_COIN } from "../chain/network.ts";
import type { Block } from "../chain/provider.ts";
import { type RevealCost, measureReveal } from "../chain/reveal-cost.ts";
import { Reveals } from "../chain/reveals.ts";
import { type Hex, ZERO_ADDRESS } from "../formats/bytes.ts";
import { lockOf } from "../rules/intents.ts";
import { type ChannelState, higher, statusOf } from "../rules/state.ts";
import type { Facts } from "../rules/values.ts";
import { LEAVING, costOf } from "../rules/worth.ts";
import type { Core } from "./core.ts";
import type { Round } from "./engine.ts";

const LONGEST_PAUSE_MILLIS = 72_000;
const USUAL_POLL_MILLIS = 2000;
const POLLS_FOR_THE_GAS = 5;
const BLOCKS_BETWEEN_STORED_CURSORS = 5000;
const MILLIS_BETWEEN_MEASUREMENTS = 600_000;

const cursorKey = (id: Hex) => `cursor/${id}`;

export class Watcher {
  /** Set together with the facts that they have confirmed. */
  head?: Block;
  confirmed?: Block;
  /** How many reveals the wallet could pay for. */
  gas = 0;
  trouble = "";
  /** For each asset, the amount below which a lock is not worth a reveal. */
  dust: ReadonlyMap<Hex, bigint> = new Map();
  unknownWorth: ReadonlySet<Hex> = new Set();
  /** Each channel's facts with what is not confirmed yet. */
  readonly atHead = new Map<Hex, Facts>();
  readonly reveals: Reveals;
  readonly #core: Core;
  readonly #cursors = new Map<Hex, { now: Cursor; stored: Cursor }>();
  readonly #wanted = new Map<Hex, readonly Hex[]>();
  #earlierLocks = new Set<Hex>();
  #reveal: RevealCost = { gas: 0n, fees: 0n };
  #measuredAt = 0;
  #headSeenAt = 0;
  #waitsSince = Date.now();
  #polledAt = 0;
  #polls = 0;
  #polling?: Promise<void>;
  #timer?: ReturnType<typeof setTimeout>;

  constructor(core: Core) {
    this.#core = core;
    this.reveals = new Reveals(core.provider, core.network.ledger.contract);
  }

  get isFresh(): boolean {
    const { isLocal, times } = this.#core.network;
    const madeAt = isLocal ? this.#headSeenAt : (this.head?.time ?? 0) * 1000;
    return Math.abs(Date.now() - madeAt) <= times.staleness * 1000;
  }

  /** Whether the wallet could pay for a dispute and its payout. */
  get hasGas(): boolean {
    return this.gas >= costOf(LEAVING);
  }

  /** The pause between polls while nothing waits. */
  get idleMillis(): number {
    const { pollMillis, staleness } = this.#core.network.times;
    return pollMillis < USUAL_POLL_MILLIS
      ? pollMillis
      : Math.min(LONGEST_PAUSE_MILLIS, staleness * 600);
  }

  /** In milliseconds. It follows a devnet whose time has been moved on. */
  get clock(): number {
    const ahead =
      this.#core.network.isLocal && this.head ? this.head.time * 1000 - this.#headSeenAt : 0;
    return Date.now() + (ahead > USUAL_POLL_MILLIS ? ahead : 0);
  }

  async load(id: Hex): Promise<void> {
    const cursor = (await this.#core.store.get<Cursor>(cursorKey(id)))!;
    this.#cursors.set(id, { now: cursor, stored: cursor });
  }

  follow(round: Round, id: Hex, cursor: Cursor): void {
    this.#cursors.set(id, { now: cursor, stored: cursor });
    round.put(cursorKey(id), cursor);
  }

  /** Something has begun to wait for the chain. */
  hurry(): void {
    this.#waitsSince = Date.now();
    this.#schedule();
  }

  want(channel: Hex, hashes: readonly Hex[]): void {
    this.#wanted.set(channel, hashes);
  }

  /** It never fails: a view that is not renewed goes stale. */
  poll(): Promise<void> {
    this.#polling ??= this.#poll()
      .catch((error: Error) => {
        this.trouble = error.message;
        this.#core.provider.moveOn();
      })
      .finally(() => {
        this.#polling = undefined;
        this.#polledAt = Date.now();
        this.#schedule();
      });
    return this.#polling;
  }

  stop(): void {
    clearTimeout(this.#timer);
  }

  read(
    state: ChannelState,
    cursor: Cursor,
    head = this.head!,
    confirmed = this.confirmed!,
  ): Promise<Reading> {
    const assets = this.#core.network.assets.map(({ assetId }) => assetId);
    return readChannel(
      this.#core.provider,
      state,
      assets,
      { facts: state.facts, cursor },
      head,
      confirmed,
    );
  }

  /** What to set aside for so many reveals. The wallet may offer twice today's price. */
  weiFor(reveals: number, price: bigint): bigint {
    const { gas, fees } = this.#reveal;
    return (2n * (gas * price + fees) * BigInt(Math.ceil(reveals * 100))) / 100n;
  }

  async readGas(): Promise<void> {
    const { provider, wallet, network } = this.#core;
    if (Date.now() > this.#measuredAt + MILLIS_BETWEEN_MEASUREMENTS) {
      this.#reveal = await measureReveal(provider, network.ledger.contract);
      this.#measuredAt = Date.now();
    }
    const answers = [
      provider.request<Hex>("eth_gasPrice"),
      provider.request<Hex>("eth_getBalance", wallet.address, "latest"),
    ];
    const [price, balance] = (await Promise.all(answers)).map(BigInt);
    const reveal = this.#reveal.gas * price + this.#reveal.fees;
    const isUnknown = ({ revealCost, coinPrice }: CarriedAsset) => !revealCost && !coinPrice;
    const dustOf = (asset: CarriedAsset) => {
      const { assetId, decimals, revealCost, coinPrice } = asset;
      if (assetId === ZERO_ADDRESS) {
        return higher(revealCost, reveal);
      }
      return isUnknown(asset)
        ? 10n ** BigInt(decimals)
        : revealCost || (reveal * coinPrice) / ONE_COIN;
    };
    this.gas = Number(balance) / Number(higher(1n, this.weiFor(1, price)));
    this.dust = new Map(network.assets.map((asset) => [asset.assetId, higher(1n, dustOf(asset))]));
    this.unknownWorth = new Set(network.assets.filter(isUnknown).map(({ assetId }) => assetId));
  }

  /** A twentieth of the wait so far. No pause is long enough for the head to go stale. */
  #schedule(): void {
    const { pollMillis, staleness } = this.#core.network.times;
    const headAge = this.#polledAt - (this.head?.time ?? 0) * 1000;
    const idle = Math.min(
      LONGEST_PAUSE_MILLIS,
      this.isFresh ? (staleness * 1000 - headAge) * 0.6 : 0,
    );
    const slowed =
      pollMillis < USUAL_POLL_MILLIS ? 0 : Math.min(idle, (Date.now() - this.#waitsSince) / 20);
    clearTimeout(this.#timer);
    if (!this.#core.engine.halted && !this.#polling) {
      this.#timer = setTimeout(
        () => this.poll(),
        Math.max(0, this.#polledAt + Math.max(pollMillis, slowed) - Date.now()),
      );
    }
  }

  async #poll(): Promise<void> {
    const { provider, engine, network } = this.#core;
    const head = await provider.block("latest");
    // One head from the future must not make every later one look old.
    const known = this.head?.time ?? 0;
    const isCredible = known <= Date.now() / 1000 + network.times.staleness;
    if (head.time < known && isCredible && !network.isLocal) {
      throw new Error("The provider has fallen behind");
    }
    const confirmed = await this.#confirmedUnder(head);
    if (this.#polls++ % POLLS_FOR_THE_GAS === 0 || this.dust.size === 0) {
      await this.readGas();
    }
    const states = engine.states.filter(
      (state) => !state.facts.concluded || statusOf(state) !== "closed",
    );
    const readings = await Promise.all(
      states.map((state) => this.read(state, this.#cursors.get(state.id)!.now, head, confirmed)),
    );
    const hashes = this.#hashesToRead(states);
    const record = hashes.length > 0 ? await this.reveals.read(hashes, head, confirmed) : undefined;
    await engine.run((round) => {
      this.#headSeenAt = head.hash === this.head?.hash ? this.#headSeenAt : Date.now();
      [this.head, this.confirmed] = [head, confirmed];
      states.forEach((state, at) => {
        this.#deliver(round, state, readings[at]);
        if (record) {
          round.tell(state.id, { type: "reveals", record });
        }
      });
    });
    if (!this.isFresh) {
      throw new Error(
        "The provider's newest block is not of this time. Check the provider, and this device's clock",
      );
    }
    this.trouble = "";
  }

  #confirmedUnder(head: Block): Promise<Block> {
    const { confirmations } = this.#core.network.times;
    const depth = Number(confirmations);
    return this.#core.provider
      .block(Number.isNaN(depth) ? confirmations : Math.max(0, head.number - depth))
      .then((block) => (block.number > head.number ? head : block));
  }

  /** Those that a channel has asked for, and those of locks that have outlived a poll. */
  #hashesToRead(states: readonly ChannelState[]): Hex[] {
    const open = states.flatMap(({ intents, claims }) => [
      ...[...intents.values()].flatMap((intent) => lockOf(intent)?.hash ?? []),
      ...[...claims.values()].map(({ lock }) => lock.hash),
    ]);
    const slow = open.filter((hash) => this.#earlierLocks.has(hash));
    const hashes = new Set([...[...this.#wanted.values()].flat(), ...slow]);
    this.#earlierLocks = new Set(open);
    this.#wanted.clear();
    return [...hashes];
  }

  #deliver(
    round: Round,
    { id, facts: before }: ChannelState,
    { facts, atHead, cursor }: Reading,
  ): void {
    const { stored } = this.#cursors.get(id)!;
    const isNews = (one: Facts | undefined, other: Facts) =>
      one !== other && textOf(one) !== textOf(other);
    if (isNews(this.atHead.get(id) ?? before, atHead)) {
      this.#waitsSince = Date.now();
    }
    this.atHead.set(id, atHead);
    this.#cursors.set(id, { now: cursor, stored });
    if (isNews(before, facts)) {
      round.tell(id, { type: "facts", facts });
      this.follow(round, id, cursor);
    } else if (cursor.next > stored.next + BLOCKS_BETWEEN_STORED_CURSORS) {
      this.follow(round, id, cursor);
    }
  }
}

const textOf = (facts: Facts | undefined) =>
  JSON.stringify(facts, (_, value) => (typeof value === "bigint" ? String(value) : value));

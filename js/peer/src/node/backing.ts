// Checks that the ledger holds what it owes of each token: docs/internals/chain.md.
import { LEDGER, TOKEN, viewsOf } from "../chain/contracts.ts";
import { type Debts, addUp } from "../chain/ledger-debts.ts";
import { PRESETS } from "../chain/network.ts";
import type { Block } from "../chain/provider.ts";
import { SluiceError } from "../errors.ts";
import { type Hex, ZERO_ADDRESS, randomWord } from "../formats/bytes.ts";
import type { Core } from "./core.ts";

const KEY = "backing";
const IDLE_PAUSES_BETWEEN_CHECKS = 10;
const BLOCKS_BETWEEN_WRITES = 200_000;
const TRIES_BEFORE_A_DEPOSIT = 3;
const POLLS_BEFORE_A_DEPOSIT_OF_USDC = 2;

/** The sums of the confirmed logs before the block `next`. */
type Counted = Debts &
  Readonly<{
    /** Tells this count's totals from those of an earlier one. */
    run: Hex;
    next: number;
    /** A block at or after the last log that is counted. A reorg of any would replace it. */
    anchor?: Pick<Block, "number" | "hash">;
  }>;

type Stored = Readonly<{ counted?: Counted; short: readonly Hex[] }>;
type Total = Readonly<{ run: Hex; total: bigint }>;

const totalKey = (name: string) => `${KEY}/${name}`;

export function unbacked({ network }: Core, token: Hex): SluiceError {
  const { symbol } = network.assets.find(({ assetId }) => assetId === token)!;
  return new SluiceError(
    "ASSET_UNBACKED",
    `The ledger holds less ${symbol} than it owes, so this peer takes none in. You can still take yours out`,
  );
}

export class Backing {
  readonly #core: Core;
  #stored: Stored = { short: [] };
  /** It may be ahead of the stored one by blocks that change no party's total. */
  #counted?: Counted;
  #checking?: Promise<ReadonlyMap<Hex, unknown>>;
  #checkedAt = 0;
  #waitingDeposits = 0;

  constructor(core: Core) {
    this.#core = core;
  }

  /** The tokens that the last check has found short. */
  get short(): readonly Hex[] {
    return this.#stored.short;
  }

  async load(): Promise<void> {
    this.#stored = (await this.#core.store.get<Stored>(KEY)) ?? this.#stored;
    this.#counted = this.#stored.counted;
  }

  onTick(): void {
    if (Date.now() > this.#checkedAt + IDLE_PAUSES_BETWEEN_CHECKS * this.#core.watcher.idleMillis) {
      this.#check().catch(() => {});
    }
  }

  /** Looks afresh, and throws if the ledger holds less of this asset than it owes. */
  async require(asset: Hex): Promise<void> {
    const { ledger, times } = this.#core.network;
    if (asset === PRESETS[ledger.chainId]?.usdc) {
      // Only an upgrade could let USDC's issuer take the ledger's funds, so a count that may take
      // minutes goes on beside the deposit.
      const millis = POLLS_BEFORE_A_DEPOSIT_OF_USDC * times.pollMillis;
      let timer;
      const patience = new Promise((resolve) => (timer = setTimeout(resolve, millis)));
      await Promise.race([this.#checkAfresh(asset), patience]).finally(() => clearTimeout(timer!));
    } else if (asset !== ZERO_ADDRESS) {
      this.#waitingDeposits++;
      await this.#checkAfresh(asset).finally(() => this.#waitingDeposits--);
    }
    if (this.short.includes(asset)) {
      throw unbacked(this.#core, asset);
    }
  }

  async #checkAfresh(asset: Hex): Promise<void> {
    const { engine, network } = this.#core;
    // One that has begun may have read an older head.
    await this.#checking?.catch(() => {});
    for (let tries = 1; ; tries++) {
      const failure = await this.#check().then(
        (unread) => unread.get(asset),
        (error: unknown) => error,
      );
      if (!failure) {
        return;
      }
      if (tries === TRIES_BEFORE_A_DEPOSIT) {
        const message = `Nothing was deposited, as the ledger's funds could not be checked. ${(failure as Error).message}`;
        throw new SluiceError("CHAIN_UNREACHABLE", message, { cause: failure });
      }
      await engine.until(() => false, network.times.pollMillis);
    }
  }

  /** Gives the error for each token whose balance could not be read. Its verdict stays as it was. */
  #check(): Promise<ReadonlyMap<Hex, unknown>> {
    this.#checking ??= this.#compare().finally(() => {
      [this.#checking, this.#checkedAt] = [undefined, Date.now()];
    });
    return this.#checking;
  }

  async #compare(isSecondLook = false): Promise<Map<Hex, unknown>> {
    const { provider, network } = this.#core;
    const ledger = network.ledger.contract;
    const tokens = network.assets.map(({ assetId }) => assetId).filter((id) => id !== ZERO_ADDRESS);
    const unread = new Map<Hex, unknown>();
    if (tokens.length === 0) {
      return unread;
    }
    const counted = await this.#catchUp(tokens);
    // The state is read at once, since a provider keeps that of only its newest blocks.
    const head = await provider.block("latest");
    const balanceOf = (token: Hex) => viewsOf(provider, TOKEN, token, head)("balanceOf", [ledger]);
    const [count, ...balances] = await Promise.all([
      viewsOf(provider, LEDGER, ledger, head)("logCount", []),
      ...tokens.map((token) => balanceOf(token).catch((error) => void unread.set(token, error))),
    ]);
    const logs =
      count === counted.count ? [] : await provider.logs(ledger, [], counted.next, head.number);
    const atHead = await addUp(counted, logs, this.#totalIn(counted));
    if (!atHead || atHead.count !== count) {
      throw this.#stepBack(counted);
    }
    const short = tokens.filter((token, at) =>
      unread.has(token) ? this.short.includes(token) : balances[at]! < atHead.owed[token],
    );
    // While anvil mines a block, it answers for the head with the next block's balance.
    if (!isSecondLook && short.some((token) => !this.short.includes(token))) {
      return this.#compare(true);
    }
    if (short.join() !== this.short.join()) {
      await this.#write({ counted, short });
    }
    return unread;
  }

  /** Counts the confirmed logs. It stores its progress, since a page may close before the end. */
  async #catchUp(tokens: readonly Hex[]): Promise<Counted> {
    const { provider, network, watcher } = this.#core;
    const ledger = network.ledger.contract;
    const { number, hash } = watcher.confirmed!;
    let counted = await this.#soundCount(tokens);
    const pages = provider.logPages(ledger, [], counted.next, number, () => this.#waitingDeposits > 0);
    for await (const { logs, last } of pages) {
      const sums = await addUp(counted, logs, this.#totalIn(counted));
      if (!sums) {
        throw this.#stepBack(counted);
      }
      const { totals, ...debts } = sums;
      const anchor = debts.count > counted.count ? { number, hash } : counted.anchor;
      counted = { ...counted, ...debts, next: last + 1, anchor };
      const storedNext = this.#stored.counted?.next ?? network.startBlock;
      if (totals.size > 0 || counted.next > storedNext + BLOCKS_BETWEEN_WRITES) {
        await this.#write({ counted, short: this.short }, totals);
      }
      this.#counted = counted;
    }
    return counted;
  }

  /** It starts afresh for a new token, and after a reorg of what it has counted. */
  async #soundCount(tokens: readonly Hex[]): Promise<Counted> {
    const { provider, network } = this.#core;
    const counted = this.#counted;
    const anchor = counted?.anchor;
    if (
      counted &&
      tokens.every((token) => token in counted.owed) &&
      (!anchor || (await provider.block(anchor.number)).hash === anchor.hash)
    ) {
      return counted;
    }
    const owed = Object.fromEntries(tokens.map((token) => [token, 0n]));
    return { run: randomWord(), next: network.startBlock, count: 0n, lastBlock: 0, owed };
  }

  /** The provider has left a log out, and that can only be after the last one that is counted. */
  #stepBack(counted: Counted): SluiceError {
    this.#counted = { ...counted, next: counted.lastBlock };
    this.#core.provider.moveOn();
    return new SluiceError("CHAIN_UNREACHABLE", "The provider leaves out some of the ledger's logs");
  }

  #totalIn({ run }: Counted): (name: string) => Promise<bigint> {
    return async (name) => {
      const stored = await this.#core.store.get<Total>(totalKey(name));
      return stored?.run === run ? stored.total : 0n;
    };
  }

  async #write(stored: Required<Stored>, totals = new Map<string, bigint>()): Promise<void> {
    const { run } = stored.counted;
    await this.#core.engine.run((round) => {
      totals.forEach((total, name) => round.put(totalKey(name), { run, total }));
      round.put(KEY, stored);
      round.whenStored.push(() => (this.#stored = stored));
    });
  }
}

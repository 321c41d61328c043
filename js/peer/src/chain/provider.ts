// The user's providers of one chain. Each is asked for its chain id before anything else.
import { SluiceError } from "../errors.ts";
import type { Hex } from "../formats/bytes.ts";

const REQUEST_MILLIS = 20_000;
const WIDEST_NARROWED_RANGE = 10_000;
const MOST_REFUSALS_IN_A_ROW = 16;
const TRIES_OF_A_SERVED_WIDTH = 4;
const ANSWERS_BEFORE_WIDENING = 8;
const FIRST_PAUSE_MILLIS = 250;
const LONGEST_PAUSE_MILLIS = 2000;

export interface Block {
  number: number;
  hash: Hex;
  time: number;
  baseFee: bigint;
}

export interface Log {
  address: Hex;
  topics: [Hex, ...Hex[]];
  data: Hex;
  blockNumber: Hex;
  logIndex: Hex;
  removed?: boolean;
}

export const quantity = (value: bigint | number): Hex => `0x${value.toString(16)}`;

/** The chain's own verdict on a call, which another provider would give too. */
export const isRevert = (error: unknown): boolean =>
  error instanceof SluiceError && error.reason === "TRANSACTION_FAILED";

const inOrder = (address: Hex, logs: readonly Log[]) =>
  logs
    .filter((log) => !log.removed && log.address.toLowerCase() === address)
    .toSorted(
      (a, b) =>
        Number(a.blockNumber) - Number(b.blockNumber) || Number(a.logIndex) - Number(b.logIndex),
    );

export class Provider {
  readonly #urls: readonly URL[];
  readonly #checked = new Set<URL>();
  readonly #requests = new Set<AbortController>();
  #stopped = false;
  #chainId?: number;
  #current = 0;

  constructor(urls: string | readonly string[]) {
    const all = [urls].flat();
    if (all.length === 0 || !all.every((url) => /^https?:\/\/[^/\s]/i.test(url))) {
      throw new SluiceError(
        "INVALID_CONFIGURATION",
        "rpcUrl must be the HTTP or HTTPS URL of a provider",
      );
    }
    this.#urls = all.map((url) => new URL(url));
  }

  async chainId(): Promise<number> {
    return Number(await this.request<Hex>("eth_chainId"));
  }

  /** For a provider that answers, but is behind or leaves logs out. */
  moveOn(): void {
    this.#current = (this.#current + 1) % this.#urls.length;
  }

  stop(): void {
    this.#stopped = true;
    this.#requests.forEach((request) => request.abort());
  }

  async request<T>(method: string, ...params: unknown[]): Promise<T> {
    for (let triesLeft = this.#urls.length - 1; ; triesLeft--) {
      const url = this.#urls[this.#current];
      try {
        await this.#checkChain(url);
        return await this.#post<T>(url, method, params);
      } catch (error) {
        if (isRevert(error) || triesLeft === 0 || this.#stopped) {
          throw error;
        }
        if (url === this.#urls[this.#current]) {
          this.moveOn();
        }
      }
    }
  }

  async block(which: number | string): Promise<Block> {
    const name = typeof which === "number" ? quantity(which) : which;
    type Fields = Record<"number" | "hash" | "timestamp", Hex> & { baseFeePerGas?: Hex };
    const found = await this.request<Fields | null>("eth_getBlockByNumber", name, false);
    const [number, time] = [Number(found?.number), Number(found?.timestamp)];
    if (!found || !Number.isSafeInteger(number) || !Number.isSafeInteger(time)) {
      throw new SluiceError("CHAIN_UNREACHABLE", `The provider has no block ${which}`);
    }
    return { number, hash: found.hash, time, baseFee: BigInt(found.baseFeePerGas ?? 0) };
  }

  call(to: Hex, data: Hex, at?: Block): Promise<Hex> {
    return this.request("eth_call", { to, data }, at ? { blockHash: at.hash } : "latest");
  }

  codeAt(address: Hex): Promise<Hex> {
    return this.request("eth_getCode", address, "latest");
  }

  async logs(address: Hex, topics: unknown[], from: number, to: number): Promise<Log[]> {
    const pages: Log[][] = [];
    for await (const { logs } of this.logPages(address, topics, from, to)) {
      pages.push(logs);
    }
    return pages.flat();
  }

  /**
   * In order. It narrows the range until the provider serves it, and waits out a quota. While
   * `isAwaited`, it asks for several ranges at once, which may use up the quota for other requests.
   */
  async *logPages(
    address: Hex,
    topics: unknown[],
    from: number,
    to: number,
    isAwaited = () => false,
  ): AsyncGenerator<{ logs: Log[]; last: number }> {
    let width = to - from + 1;
    let [served, answers, refusals] = [0, 0, 0];
    const ask = (first: number) => {
      const last = Math.min(to, first + width - 1);
      const range = { fromBlock: quantity(first), toBlock: quantity(last) };
      const answer = this.request<Log[]>("eth_getLogs", { address, topics, ...range });
      // It may fail before its turn, or never get one.
      answer.catch(() => {});
      return { first, last, answer };
    };
    let ahead: ReturnType<typeof ask>[] = [];
    while (from <= to) {
      const { last, answer } = ahead[0]?.first === from ? ahead.shift()! : ask(from);
      if (ahead.length === 0 && width <= served && refusals === 0 && isAwaited()) {
        // Up to the next change of width.
        const more = ANSWERS_BEFORE_WIDENING - 1 - (answers % ANSWERS_BEFORE_WIDENING);
        ahead = Array.from({ length: more }, (_, at) => last + 1 + at * width)
          .filter((first) => first <= to)
          .map(ask);
      }
      try {
        const logs = await answer;
        yield { logs: inOrder(address, logs), last };
        [from, served, refusals] = [last + 1, Math.max(served, width), 0];
        if (++answers % ANSWERS_BEFORE_WIDENING === 0) {
          width = Math.min(WIDEST_NARROWED_RANGE, 2 * width);
        }
      } catch (error) {
        // A width that was served before is hardly the cause.
        const isQuota = width <= served;
        if ((width === 1 && !isQuota) || ++refusals === MOST_REFUSALS_IN_A_ROW || this.#stopped) {
          throw error;
        }
        if (isQuota) {
          const millis = Math.min(LONGEST_PAUSE_MILLIS, FIRST_PAUSE_MILLIS * 2 ** (refusals - 1));
          await new Promise((resolve) => setTimeout(resolve, millis));
        }
        if (!isQuota || refusals >= TRIES_OF_A_SERVED_WIDTH) {
          width = Math.min(WIDEST_NARROWED_RANGE, Math.ceil(width / 2));
          ahead = [];
        }
      }
    }
  }

  async #checkChain(url: URL): Promise<void> {
    if (!this.#checked.has(url)) {
      const served = Number(await this.#post<Hex>(url, "eth_chainId", []));
      this.#chainId ??= served;
      if (served !== this.#chainId) {
        throw new SluiceError(
          "CHAIN_MISMATCH",
          `${url.origin} serves chain ${served}, not ${this.#chainId}`,
        );
      }
      this.#checked.add(url);
    }
  }

  /** Errors name only the provider's origin, since its key is in the rest of the URL. */
  async #post<T>(url: URL, method: string, params: unknown[]): Promise<T> {
    const request = new AbortController();
    const timer = setTimeout(() => request.abort(), this.#stopped ? 0 : REQUEST_MILLIS);
    this.#requests.add(request);
    let answer: { result?: T; error?: { code?: number; message?: string } };
    let status = "no answer";
    try {
      const user =
        url.username + url.password && btoa(decodeURIComponent(`${url.username}:${url.password}`));
      const response = await fetch(url.origin + url.pathname + url.search, {
        method: "POST",
        headers: {
          "content-type": "application/json",
          ...(user && { authorization: `Basic ${user}` }),
        },
        body: JSON.stringify({ jsonrpc: "2.0", id: 1, method, params }),
        signal: request.signal,
      });
      status = `HTTP status ${response.status}`;
      answer = { ...(await response.json()) };
    } catch {
      answer = {};
    } finally {
      clearTimeout(timer);
      this.#requests.delete(request);
    }
    if (answer.result !== undefined) {
      return answer.result;
    }
    const words = String(answer.error?.message ?? status).slice(0, 200);
    throw answer.error?.code === 3 || /revert/i.test(words)
      ? new SluiceError("TRANSACTION_FAILED", `The call would fail: ${words}`)
      : new SluiceError(
          "CHAIN_UNREACHABLE",
          `The provider ${url.origin} gave this for ${method}: ${words}`,
        );
  }
}

// The one store of the node's answers. A view that reads an answer here is drawn again when it
// changes, and the answer is kept fresh for as long as any view shows it.
import { batch, signal } from "@preact/signals";
import type { Reads } from "./api.ts";
import { ApiError, read, readAll, type Params } from "./client.ts";
import { isChangedBy, isOfThePast, lifeMs, readsChain, restMs, RULES } from "./freshness.ts";
import type { Watched } from "./freshness.ts";
import { coalesced } from "./pacing.ts";
import { session } from "./token.ts";

/** With neither field it is loading. With both, the data is out of date. */
export interface Live<Data> {
  data?: Data;
  error?: ApiError;
}

const TICK_MS = 1_000;
const RETRY_MS = 3_000;
/** An answer outlives its last view by this much, so the next step of a dialog need not load it. */
const GRACE_MS = 500;

class Entry {
  readonly params: Params;
  isWatched = false;
  isWanted = true;
  leftAt = performance.now();
  /** When the read began that gave the present answer. */
  #askedAt = -1;
  #readAt = 0;
  #changedAt = 0;
  #text = "";

  readonly state;

  constructor(params: Params, onWatched: () => void) {
    this.params = params;
    this.state = signal<Live<unknown>>(
      {},
      {
        watched: () => {
          this.isWatched = true;
          onWatched();
        },
        unwatched: () => {
          this.isWatched = false;
          this.leftAt = performance.now();
        },
      },
    );
  }

  get isGone() {
    return !this.isWatched && performance.now() - this.leftAt > GRACE_MS;
  }

  isResting(method: Watched) {
    const rest = restMs(method, this.params, this.#readAt - this.#askedAt);
    return this.#askedAt >= 0 && !this.state.peek().error && performance.now() - this.#readAt < rest;
  }

  isDue(method: Watched) {
    const { error } = this.state.peek();
    const life = error ? RETRY_MS : lifeMs(method, this.params, this.#readAt - this.#changedAt);
    return this.#askedAt >= 0 && performance.now() - this.#readAt >= life;
  }

  take(outcome: unknown, askedAt: number) {
    if (askedAt < this.#askedAt) {
      return;
    }
    this.#askedAt = askedAt;
    this.#readAt = performance.now();
    const { data, error } = this.state.peek();
    if (outcome instanceof ApiError) {
      this.state.value = { data, error: outcome };
      return;
    }
    const text = JSON.stringify(outcome);
    if (text !== this.#text || error) {
      this.#text = text;
      this.#changedAt = this.#readAt;
      this.state.value = { data: outcome };
    }
  }
}

/** The answers of one method. They are read in one request, and paced apart from slower methods. */
class Answers {
  readonly method: Watched;
  readonly entries = new Map<string, Entry>();
  readonly #loadSoon = coalesced(() => this.#loadWanted());

  constructor(method: Watched) {
    this.method = method;
  }

  entry(params: Params): Entry {
    const key = JSON.stringify(params);
    let entry = this.entries.get(key);
    if (!entry || entry.isGone) {
      // The wait lets all the rows of a list join one request.
      entry = new Entry(params, () => queueMicrotask(() => this.#loadWanted()));
      this.entries.set(key, entry);
    }
    return entry;
  }

  refresh(which: (entry: Entry) => boolean) {
    const chosen = [...this.entries.values()].filter(which);
    chosen.forEach((entry) => (entry.isWanted = true));
    if (chosen.length > 0) {
      this.#loadSoon();
    }
  }

  tick() {
    this.entries.forEach((entry, key) => entry.isGone && this.entries.delete(key));
    this.refresh((entry) => entry.isWanted || entry.isDue(this.method));
  }

  async #loadWanted() {
    const wanted = [...this.entries.values()].filter(
      (one) => one.isWatched && one.isWanted && !one.isResting(this.method),
    );
    if (wanted.length === 0 || session.peek() !== "open") {
      return;
    }
    wanted.forEach((entry) => (entry.isWanted = false));
    const askedAt = performance.now();
    const outcomes = await readAll(
      this.method,
      wanted.map((entry) => entry.params),
    );
    batch(() => wanted.forEach((entry, index) => entry.take(outcomes[index], askedAt)));
  }
}

const store = new Map<string, Answers>(
  (Object.keys(RULES) as Watched[]).map((method) => [method, new Answers(method)]),
);

/** Counts the times that the node had news, for what is worked out from several answers. */
export const news = signal(0);

export function live<M extends Watched>(method: M, params: Params = {}): Live<Reads[M]> {
  return store.get(method)!.entry(params).state.value as Live<Reads[M]>;
}

/** Asks the node now, and gives the views its answer too. */
export async function readNow<M extends keyof Reads>(method: M, params: Params = {}) {
  const askedAt = performance.now();
  const result = await read(method, params);
  store.get(method)?.entries.get(JSON.stringify(params))?.take(result, askedAt);
  return result;
}

/** Takes the answer of a change, which tells the same as this read would. */
export function learn<M extends Watched>(method: M, params: Params, result: Reads[M]) {
  store.get(method)!.entry(params).take(result, performance.now());
  return result;
}

export function refreshAfter(eventTypes: string[]) {
  refreshWhere((method) => eventTypes.some((type) => isChangedBy(method, type)));
}

/** For events that were skipped. A busy hub skips many, so this leaves out what is costly. */
export function refreshAfterGap() {
  refreshWhere(
    (method, params) =>
      RULES[method].events.length > 0 && !readsChain(method) && !isOfThePast(params),
  );
}

export const refreshAll = () => refreshWhere(() => true);

function refreshWhere(isStale: (method: Watched, params: Params) => boolean) {
  if (!document.hidden) {
    store.forEach((answers) => answers.refresh((entry) => isStale(answers.method, entry.params)));
    news.value = news.peek() + 1;
  }
}

setInterval(() => document.hidden || store.forEach((answers) => answers.tick()), TICK_MS);
document.addEventListener("visibilitychange", refreshAll);

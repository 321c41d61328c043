// Says when each answer in the store is read again.
import type { Reads } from "./api.ts";
import { chainPauseMs } from "./pacing.ts";

interface Rule {
  /** The types or families of the events that may change the answer. */
  events: string[];
  /** For what changes with no event, such as a block, a meter or an expiry. */
  seconds: number;
  /** Whether the node asks the chain's provider for it. */
  readsChain?: boolean;
  /** For a costly answer: the least time between two reads, whatever the events. */
  restSeconds?: number;
}

/** A period that ended this long ago hardly changes. */
const PAST_MS = 10 * 60_000;
const REST_PER_WORK = 10;
const ON_CHAIN = ["deposit", "withdrawal", "channel", "dispute"];
const FUNDS = ["transfer", ...ON_CHAIN];

export const RULES = {
  node_info: { events: ["alarm", "channel", "setting"], seconds: 5 },
  token_getOwn: { events: [], seconds: 3_600 },
  chan_getFees: { events: [...FUNDS, "setting"], seconds: 15 },
  chan_listPendingDeposits: { events: ["deposit"], seconds: 15 },
  invoice_decode: { events: [], seconds: 15 },
  chan_list: { events: ["channel", "dispute"], seconds: 15 },
  chan_getChannelState: { events: [...FUNDS, "setting"], seconds: 5 },
  settings_get: { events: ["setting"], seconds: 60 },
  pay_list: { events: ["transfer", "withdrawal"], seconds: 60 },
  pay_get: { events: ["transfer", "withdrawal"], seconds: 5 },
  invoice_list: { events: ["invoice"], seconds: 5 },
  invoice_get: { events: ["invoice", "transfer"], seconds: 2 },
  stream_list: { events: ["stream", "transfer"], seconds: 5 },
  stream_get: { events: ["stream", "transfer"], seconds: 2 },
  volume_get: { events: ["transfer"], seconds: 60 },
  earnings_getTotals: { events: [...FUNDS, "alarm", "setting"], seconds: 15 },
  settlement_list: { events: [...ON_CHAIN, "setting"], seconds: 5 },
  refusals_get: { events: ["forward"], seconds: 10 },
  webhook_list: { events: [], seconds: 3 },
  peer_list: { events: ["channel"], seconds: 5 },
  cluster_info: { events: [], seconds: 5 },
  wallet_get: { events: ON_CHAIN, seconds: 5, readsChain: true },
  books_get: { events: FUNDS, seconds: 30, readsChain: true, restSeconds: 10 },
  books_listEntries: { events: FUNDS, seconds: 30, restSeconds: 10 },
} satisfies Partial<Record<keyof Reads, Rule>>;

export type Watched = keyof typeof RULES;

export const readsChain = (method: Watched) => "readsChain" in RULES[method];

export const isChangedBy = (method: Watched, type: string) =>
  RULES[method].events.some((name) => type === name || type.startsWith(`${name}.`));

export const isOfThePast = ({ until }: { until?: unknown }) =>
  typeof until === "string" && Date.parse(until) < Date.now() - PAST_MS;

/** A search or the books may read the whole history, so a slow read is not repeated soon. */
export function restMs(method: Watched, { search }: { search?: unknown }, tookMs: number) {
  const { restSeconds = 0 }: Rule = RULES[method];
  const isCostly = restSeconds > 0 || search !== undefined;
  return isCostly ? Math.max(restSeconds * 1000, REST_PER_WORK * tookMs) : 0;
}

/** How old an answer may get, given how long it had stayed the same when it was read. */
export function lifeMs(method: Watched, params: object, unchangedMs: number) {
  const usual = isOfThePast(params) ? PAST_MS : RULES[method].seconds * 1000;
  return Math.max(usual, readsChain(method) ? chainPauseMs(unchangedMs) : 0);
}

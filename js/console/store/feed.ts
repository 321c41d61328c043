// Follows the node's events. They refresh the store, and the newest that move money are kept.
import { signal } from "@preact/signals";
import type { MovedFunds, NodeEvent } from "./api.ts";
import { ApiError, read } from "./client.ts";
import { refreshAfter, refreshAfterGap, refreshAll, type Live } from "./live.ts";
import { sleep } from "./pacing.ts";
import { session } from "./token.ts";

export const MOST_KEPT = 100;
const MONEY_TYPES = ["transfer", "withdrawal", "deposit", "stream"];
const WAIT_SECONDS = 25;
const PAUSE_MS = 250;
const RETRY_MS = 1_500;

/** Newest first. */
export const activity = signal<Live<NodeEvent[]>>({});

/** An event's key in the list. A payment's events share one, so its outcome replaces its start. */
export function subjectOf({ cursor, type, data }: NodeEvent) {
  if ("paymentId" in data) {
    return `${data.channelAddress} ${data.direction} ${data.paymentId}`;
  }
  return type === "deposit.started" ? depositKey(data as MovedFunds) : cursor;
}

const depositKey = (data: MovedFunds) =>
  [data.channelAddress, data.party, data.assetId, data.amount].join();

/** A token that may only sell sees the events of invoices, and no others. */
export async function followEvents(seesAll: boolean) {
  const types = seesAll ? MONEY_TYPES : ["invoice"];
  let cursor: string | undefined;
  while (session.peek() === "open") {
    // A browser has few connections to one host, so tabs in the background must not hold them.
    if (document.hidden) {
      await sleep(RETRY_MS);
      continue;
    }
    try {
      cursor = await (cursor === undefined ? startAtNewest(types) : readAfter(cursor));
      await sleep(PAUSE_MS);
    } catch (error) {
      // The node may come back from a backup, where the cursor means something else.
      cursor = undefined;
      activity.value = { data: activity.peek().data, error: error as ApiError };
      await sleep(RETRY_MS);
    }
  }
}

async function startAtNewest(types: string[]) {
  const { events, cursor } = await read("events_list", { types, limit: MOST_KEPT });
  (activity.peek().error ? refreshAll : refreshAfterGap)();
  keep([], events);
  return cursor;
}

async function readAfter(after: string) {
  const params = { after, limit: MOST_KEPT, waitSeconds: WAIT_SECONDS };
  const { events, cursor } = await read("events_list", params);
  if (events.length > 0) {
    keep(activity.peek().data ?? [], events);
    refreshAfter(events.map((event) => event.type));
  }
  // After a full page, skipping ahead keeps the list live however busy the hub is.
  return events.length < MOST_KEPT ? cursor : undefined;
}

function keep(before: NodeEvent[], events: NodeEvent[]) {
  const kept = new Map([...before].reverse().map((event) => [subjectOf(event), event]));
  for (const event of events.filter(({ type }) => MONEY_TYPES.includes(type.split(".")[0]))) {
    if (event.type.startsWith("deposit.")) {
      kept.delete(depositKey(event.data as MovedFunds));
    }
    kept.set(subjectOf(event), event);
  }
  activity.value = { data: [...kept.values()].slice(-MOST_KEPT).reverse() };
}

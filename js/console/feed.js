// Follows the node's events, and keeps the newest of those that move money.
import { explain } from "./client.js";
import { sleep } from "./pacing.js";

/**
 * @import { Client } from "./client.js"
 * @import { NodeEvent } from "./types.js"
 */

export const MOST_KEPT = 100;
const MONEY_TYPES = ["transfer", "withdrawal", "deposit", "stream"];
const WAIT_SECONDS = 25;
const PAUSE_MS = 250;
const RETRY_MS = 1_500;

/**
 * An event's key in the list. A payment's events share one, so its outcome replaces its start.
 *
 * @param {NodeEvent} event
 */
export const subjectOf = ({ cursor, data }) =>
  data.paymentId ? `${data.channelAddress} ${data.direction} ${data.paymentId}` : cursor;

export class Feed extends EventTarget {
  #client;
  #onNews;
  /** @type {Map<string, NodeEvent>} */
  #kept = new Map();
  loaded = false;
  problem = "";

  /**
   * @param {Client} client
   * @param {() => void} onNews
   */
  constructor(client, onNews) {
    super();
    this.#client = client;
    this.#onNews = onNews;
  }

  /** @param {number} count */
  newest(count) {
    return [...this.#kept.values()].slice(-count).reverse();
  }

  async follow() {
    /** @type {string | undefined} */
    let cursor;
    while (!this.#client.signal.aborted) {
      // A browser has few connections to one host, so tabs in the background must not hold them.
      if (document.hidden) {
        await sleep(RETRY_MS);
        continue;
      }
      try {
        cursor = await (cursor === undefined ? this.#startAtNewest() : this.#readAfter(cursor));
        this.problem = "";
      } catch (error) {
        // The node may come back from a backup, where the cursor means something else.
        cursor = undefined;
        this.problem = explain(error);
        this.#onNews();
      }
      this.dispatchEvent(new Event("change"));
      await sleep(this.problem ? RETRY_MS : PAUSE_MS);
    }
  }

  async #startAtNewest() {
    const page = await this.#client.read("events_list", { types: MONEY_TYPES, limit: MOST_KEPT });
    this.#kept.clear();
    this.#keep(page.events);
    if (this.loaded) {
      this.#onNews();
    }
    this.loaded = true;
    return page.cursor;
  }

  /** @param {string} after */
  async #readAfter(after) {
    const params = { after, limit: MOST_KEPT, waitSeconds: WAIT_SECONDS };
    const { events, cursor } = await this.#client.read("events_list", params);
    if (events.length > 0) {
      this.#keep(events);
      this.#onNews();
    }
    // After a full page, skipping ahead keeps the list live however busy the hub is.
    return events.length < MOST_KEPT ? cursor : undefined;
  }

  /** @param {NodeEvent[]} events */
  #keep(events) {
    events
      .filter(({ type }) => MONEY_TYPES.includes(type.split(".")[0]) && type !== "deposit.started")
      .forEach((event) => this.#kept.set(subjectOf(event), event));
    this.#kept = new Map([...this.#kept].slice(-MOST_KEPT));
  }
}

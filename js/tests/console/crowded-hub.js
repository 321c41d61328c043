// Answers a page's calls as a hub with very many channels would. No call reaches the real hub.
import assert from "node:assert/strict";
import { EventEmitter, once } from "node:events";

/** @import { Page, Route } from "playwright-core" */

export const MARKUP = `<img id="injected" src="x" onerror="alert(1)"><b>${"W".repeat(60)}</b>`;
const TST = 10n ** 18n;

/**
 * Its first digit goes round, so that each one starts a sixteenth of the ids.
 *
 * @type {(index: number, digits: number) => string}
 */
const idOf = (index, digits) =>
  `0x${(index % 16).toString(16)}${index.toString(16).padStart(digits - 1, "0")}`;

export class CrowdedHub {
  #info;
  #ids;
  #forwards = 0;
  #news = new EventEmitter().setMaxListeners(0);
  /** @type {{method: string, params: any}[]} */
  #calls = [];
  largestBatch = 0;
  #isDown = false;
  #methods;
  #isHung = false;

  /**
   * @param {any} info a real hub's `node_info`
   * @param {string[]} methods those that its owner may call
   * @param {number} count
   */
  constructor(info, methods, count) {
    this.#methods = methods;
    this.#info = { ...info, channels: count, peers: count, alarms: [MARKUP] };
    this.#ids = Array.from({ length: count }, (_, index) => idOf(index, 64));
  }

  /** @param {Page} page */
  async serve(page) {
    await page.route("**/rpc", (route) => this.#reply(route));
    await page.route("**/health", async (route) => {
      await this.#awake();
      return this.#isDown ? route.abort() : route.fulfill({ json: { live: true, ready: true } });
    });
  }

  /** @param {string} method */
  paramsOf(method) {
    return this.#calls.filter((call) => call.method === method).map((call) => call.params);
  }

  /** @param {number} count each is an event, and adds 1 TST to the hub's side of every channel */
  forward(count) {
    this.#forwards += count;
    this.#news.emit("events");
  }

  /** @param {boolean} isDown */
  setDown(isDown) {
    this.#isDown = isDown;
    this.#news.emit("events");
  }

  /** A hung node takes every request, and answers none. */
  setHung(isHung) {
    this.#isHung = isHung;
    this.#news.emit("awake");
  }

  async #awake() {
    if (this.#isHung) {
      await once(this.#news, "awake");
    }
  }

  /** @param {Route} route */
  async #reply(route) {
    const body = route.request().postDataJSON();
    const calls = [body].flat();
    this.#calls.push(...calls);
    this.largestBatch = Math.max(this.largestBatch, calls.length);
    if (body.params?.waitSeconds && Number(body.params.after) === this.#forwards && !this.#isDown) {
      await once(this.#news, "events");
    }
    await this.#awake();
    if (this.#isDown) {
      return route.abort();
    }
    const answers = calls.map(({ id, method, params }) => ({
      jsonrpc: "2.0",
      id,
      result: this.#answer(method, params),
    }));
    return route.fulfill({ json: Array.isArray(body) ? answers : answers[0] });
  }

  /**
   * @param {string} method
   * @param {any} params
   */
  #answer(method, params) {
    switch (method) {
      case "node_info":
        return this.#info;
      case "chan_list":
        return this.#list(params);
      case "chan_getChannelState":
      case "chan_dispute":
        return this.#channel(params.channelAddress);
      case "events_list":
        return this.#events(params);
      case "peer_list":
        return this.#ids.slice(0, params.limit).map((_, index) => ({
          address: idOf(index, 40),
          endpoint: null,
          connected: false,
          failure: { reason: "UNSPECIFIED", message: MARKUP },
        }));
      case "settings_get":
      case "settings_set":
        return { values: { paused: false, banned: [] } };
      case "token_getOwn":
        return { scopes: ["admin"], methods: this.#methods };
      case "cluster_info":
        return { members: [] };
      case "chan_getFees":
      case "chan_listPendingDeposits":
      case "volume_get":
        return [];
      default:
        return assert.fail(`the console called ${method} on a hub with many channels`);
    }
  }

  get #asset() {
    const [{ chainId, assets }] = this.#info.chains;
    return { chainId, assetId: assets[0].assetId };
  }

  /** @param {{prefix?: string, status?: string, after?: string, limit?: number}} params */
  #list({ prefix = "", status = "open", after = "", limit = 100 }) {
    const matching = status === "open" ? this.#ids.filter((id) => id.startsWith(prefix)) : [];
    const first = matching.indexOf(after) + 1;
    const channels = matching.slice(first, first + limit).map((channelAddress) => ({
      channelAddress,
      chainId: this.#asset.chainId,
      counterparty: channelAddress.slice(0, 42),
      status: "open",
    }));
    return { total: matching.length, channels };
  }

  /** @param {string} channelAddress */
  #channel(channelAddress) {
    return {
      channelAddress,
      chainId: this.#asset.chainId,
      alice: channelAddress.slice(0, 42),
      bob: this.#info.address,
      status: "open",
      timeout: "86400",
      assetIds: [this.#asset.assetId],
      balances: [{ amount: [String(10n ** 30n / 7n), String(BigInt(this.#forwards) * TST)] }],
      locked: ["0"],
      payouts: [],
      unconfirmedDeposits: [["0", "0"]],
    };
  }

  /** @param {{after?: string, limit: number}} params */
  #events({ after, limit }) {
    const start = after === undefined ? Math.max(0, this.#forwards - limit) : Number(after);
    const end = Math.min(this.#forwards, start + limit);
    const sums = { counterparty: idOf(1, 40), received: "1001", forwarded: "1000", fee: "1" };
    const events = Array.from({ length: end - start }, (_, index) => ({
      cursor: String(start + index + 1),
      type: "transfer.forwarded",
      time: this.#info.time,
      data: { ...this.#asset, ...sums, forwards: start + index + 1 },
    }));
    return { events, cursor: String(end) };
  }
}

import { SluiceError } from "../errors.js";
import { formatAmount, isSameAddress, least, unitsIn } from "../formats/amounts.js";
import { targetOf } from "../formats/headers.js";
import { offersIn, receiptIn, watchBody } from "./responses.js";
import { capOf, TabFunding } from "./tab-funding.js";
import { unlessAborted } from "./waiting.js";

/**
 * @typedef {import("./buyer.js").Call} Call
 * @typedef {import("./payer.js").Limits} Limits
 * @typedef {import("./tab.js").Tab} Tab
 * @typedef {import("./tab.js").Terms} Terms
 * @typedef {import("./tab-count.js").Try} Try
 */

const LONGEST_WAIT_MILLIS = 90_000;
const PAUSE_AFTER_FAILURE_MILLIS = 5_000;

/** A buyer's dealings with one origin: whether a request goes on the tab, and its wait for funds. */
export class SellerAccount {
  #funding;
  #terms;

  /** What a request is expected to cost. */
  #price = 0n;

  /** The prices of the requests that wait for funds. */
  #waiting = 0n;

  /** @type {string | undefined} the method and path of the last request that got a 402 */
  #pricedRoute;
  #usedAt = performance.now();

  /** Whether something on the way changes the requests, so that no MAC fits. */
  #isUnusable = false;

  /** @type {Promise<boolean> | undefined} the payment or close that is under way */
  #work;

  /** @type {{error: unknown, at: number} | undefined} of the last step of funding */
  #failure;

  /** How many requests have ended with a cost. */
  #charges = 0;

  /** @type {Set<() => void>} */
  #onRequestEnd = new Set();

  /**
   * @param {import("./payer.js").Payer} payer
   * @param {typeof fetch} transport
   * @param {Terms} terms
   */
  constructor(payer, transport, terms) {
    this.#funding = new TabFunding(payer, transport);
    this.#terms = terms;
  }

  /** Whether the seller holds nothing of the buyer's. */
  get isEmpty() {
    return !this.#work && !this.#funding.tab && this.#funding.ended.awaited === 0n;
  }

  /**
   * Sends a request that has had no 402, if its seller has a tab or should get one now.
   *
   * @param {Call} call
   */
  async sendUnasked(call) {
    this.#endIfIdle();
    const { request, limits } = call;
    const isExpected = this.#funding.tab !== undefined || this.#pricedRoute === routeOf(request);
    const isBelowPrefix = new URL(request.url).pathname.startsWith(`${this.#terms.prefix}/`);
    const price = least(this.#price, limits.maxPrice);
    return isExpected && isBelowPrefix && price > 0n && this.#allows(price, limits) ? this.#send(call, price, false) : undefined;
  }

  /**
   * Sends a request after its 402. Undefined if it is to be paid by itself.
   *
   * @param {Call} call
   * @param {Terms} terms
   */
  async sendOffered(call, terms) {
    this.#endIfIdle();
    const price = BigInt(terms.offer.amount);
    const isMetered = terms.offer.extra.metered === true;
    const isOtherSeller = !isSameSeller(terms, this.#terms) && (this.#work || this.#funding.tab);
    let response;
    if (!isOtherSeller) {
      const paysOff = isMetered || this.#pricedRoute !== undefined || call.limits.maxTab !== undefined;
      [this.#terms, this.#price, this.#pricedRoute, this.#usedAt] = [terms, price, routeOf(call.request), performance.now()];
      response = paysOff && this.#allows(price, call.limits) ? await this.#send(call, price, isMetered) : undefined;
    }
    // By itself a metered request costs its whole price, and a pending payment would be made twice.
    if (!response && capOf(call.limits) > 0n && (isMetered || (!isOtherSeller && this.#funding.tab?.pending))) {
      throw this.#failure?.error ?? this.#whyNoTab(call.limits, Boolean(isOtherSeller));
    }
    return response;
  }

  /** Gives what has not come back of the origin's tabs, and still may. */
  async close() {
    while (this.#work) {
      await this.#work;
    }
    this.#pricedRoute = undefined;
    await this.#start(() => this.#funding.close().then(() => true));
    return this.#funding.ended.awaited;
  }

  /**
   * @param {bigint} price
   * @param {Limits} limits
   */
  #allows(price, limits) {
    return !this.#isUnusable && price <= capOf(limits);
  }

  /**
   * @param {Limits} limits
   * @param {boolean} isOtherSeller
   */
  #whyNoTab(limits, isOtherSeller) {
    const [held, cap, price] = [this.#funding.ended.total + (this.#funding.tab?.count.atRisk ?? 0n), capOf(limits), this.#price].map((units) =>
      formatAmount(units, limits.unit),
    );
    let why = `it may cost ${price}, maxTab is ${cap}, and the seller has ${held} that is neither spent nor returned`;
    if (isOtherSeller || this.#isUnusable) {
      why = isOtherSeller ? "the tab with this origin is another seller's" : "something on the way to the seller changes its URL";
    }
    return new SluiceError("LIMIT_EXCEEDED", `this request is priced by use, and no tab can pay for it: ${why}`);
  }

  /** The seller closes an idle tab by itself. */
  #endIfIdle() {
    const { tab } = this.#funding;
    if (performance.now() - this.#usedAt > Number(this.#terms.offer.extra.idleSeconds) * 1000 && !this.#work && !tab?.count.reserved) {
      this.#pricedRoute = undefined;
      if (tab) {
        this.#funding.end(tab, false);
      }
    }
  }

  /**
   * @param {Call} call
   * @param {bigint} price
   * @param {boolean} insists whether to try funding again right after a failure
   */
  async #send(call, price, insists) {
    const taken = await this.#take(call, price, insists);
    if (!taken) {
      return undefined;
    }
    const { tab, counted } = taken;
    const end = (/** @type {bigint | undefined} */ cost) => {
      tab.count.end(counted, cost);
      this.#charges += cost === 0n ? 0 : 1;
      this.#usedAt = performance.now();
      this.#onRequestEnd.forEach((wake) => wake());
    };
    const response = await tab
      .voucherFor(call.request, counted.limit, this.#terms.offer)
      .then(call.send)
      .catch((error) => {
        end(undefined);
        throw error;
      });
    // If fetch has followed a redirect, the receipt is not for the request that the voucher paid.
    const cost = response.redirected ? undefined : this.#read(response, tab, counted, call.limits);
    if (cost === undefined && response.status !== 402) {
      // The seller keeps the price reserved for as long as a stream lasts.
      return watchBody(response, () => end(undefined));
    }
    end(cost);
    return response;
  }

  /**
   * Acts on a receipt, and gives the request's cost if that is known.
   *
   * @param {Response} response
   * @param {Tab} tab
   * @param {Try} counted
   * @param {Limits} limits
   */
  #read(response, tab, counted, limits) {
    const receipt = receiptIn(response);
    if (!receipt) {
      return response.status < 500 ? 0n : undefined;
    }
    const charged = unitsIn(receipt.extra?.charged);
    if (charged !== undefined) {
      tab.count.onTold(counted.sent, charged);
      tab.hasWorked = true;
    }
    if (receipt.success) {
      const cost = unitsIn(receipt.amount);
      this.#price = cost !== undefined && cost > this.#price && cost <= counted.limit ? cost : this.#price;
      return cost;
    }
    // Another seller behind the same origin does not know the tab, and cannot end it.
    if (isSameAddress(offersIn(response, limits.unit)?.tab?.payTo, tab.terms.offer.payTo)) {
      if (receipt.errorReason === "tab_closed") {
        this.#funding.end(tab, true);
      } else if (receipt.errorReason === "invalid_proof" && !tab.hasWorked && !this.#isUnusable) {
        this.#isUnusable = true;
        void this.close();
      }
    }
    return receipt.errorReason === "counter_used" ? undefined : 0n;
  }

  /**
   * Waits until the tab has the price free, and counts the request. Undefined if it will not have.
   *
   * @param {Call} call
   * @param {bigint} price
   * @param {boolean} insists
   */
  async #take({ limits, signal }, price, insists) {
    const deadline = performance.now() + LONGEST_WAIT_MILLIS;
    const isCovered = () => (this.#funding.tab?.count.free ?? -1n) >= price;
    const openedBefore = this.#funding.opened;
    this.#waiting += price;
    try {
      while (!isCovered()) {
        // A seller that ends each new tab at once gets two from one request.
        if (performance.now() > deadline || (!this.#funding.tab && this.#funding.opened - openedBefore >= 2)) {
          return undefined;
        }
        const mayFund = insists || this.#work || this.#funding.tab?.pending || !this.#isPaused();
        if (!(mayFund && (await unlessAborted(this.#fund(limits, price), signal))) && !isCovered()) {
          if (!this.#funding.tab?.count.reserved) {
            return undefined;
          }
          await this.#nextEnd(deadline, signal);
        }
      }
    } finally {
      this.#waiting -= price;
    }
    const tab = /** @type {Tab} */ (this.#funding.tab);
    const counted = tab.count.begin(limits.maxPrice, price);
    this.#usedAt = performance.now();
    if (!this.#work && !this.#isPaused() && this.#funding.isTopUpDue(this.#demand(limits, price))) {
      void this.#fund(limits, price);
    }
    return { tab, counted };
  }

  /**
   * @param {number} deadline
   * @param {AbortSignal} signal
   */
  async #nextEnd(deadline, signal) {
    let wake = () => {};
    const ended = new Promise((resolve) => (wake = () => resolve(undefined)));
    const timer = setTimeout(wake, Math.max(0, deadline - performance.now()) + 1);
    this.#onRequestEnd.add(wake);
    await unlessAborted(ended, signal).finally(() => {
      clearTimeout(timer);
      this.#onRequestEnd.delete(wake);
    });
  }

  #isPaused() {
    return this.#failure !== undefined && performance.now() - this.#failure.at < PAUSE_AFTER_FAILURE_MILLIS;
  }

  /**
   * @param {Limits} limits
   * @param {bigint} price
   */
  #demand(limits, price) {
    return { terms: this.#terms, limits, price, waiting: this.#waiting };
  }

  /**
   * Joins the work that is under way, or takes a step of funding. True if that got anywhere, or if requests that
   * ended meanwhile may have made room for another.
   *
   * @param {Limits} limits
   * @param {bigint} price
   */
  #fund(limits, price) {
    const chargesBefore = this.#charges;
    return this.#work ?? this.#start(async () => (await this.#funding.step(this.#demand(limits, price))) || this.#charges > chargesBefore);
  }

  /** @param {() => Promise<boolean>} work */
  #start(work) {
    this.#failure = undefined;
    this.#work = work()
      .catch((error) => {
        this.#failure = { error, at: performance.now() };
        return false;
      })
      .finally(() => (this.#work = undefined));
    return this.#work;
  }
}

/**
 * The terms for tabs in a request's 402.
 *
 * @param {Request} request
 * @param {import("../formats/headers.js").Offer} offer
 * @param {{url?: unknown}} [resource]
 * @returns {Terms}
 */
export function termsOf(request, offer, resource) {
  const { origin, pathname } = new URL(request.url);
  const seen = targetOf(String(resource?.url)).split("?")[0];
  const prefix = seen.startsWith("/") && pathname.endsWith(seen) ? pathname.slice(0, -seen.length) : "";
  // A paywall merges repeated slashes, which is no prefix.
  return { offer, url: origin + pathname, prefix: prefix.endsWith("/") ? "" : prefix };
}

/**
 * @param {Terms} one
 * @param {Terms} other
 */
function isSameSeller(one, other) {
  return one.prefix === other.prefix && isSameAddress(one.offer.payTo, other.offer.payTo);
}

/** @param {Request} request */
function routeOf({ method, url }) {
  return `${method} ${new URL(url).pathname}`;
}

// This folder and ../formats run in browsers too, so they import nothing of Node's.
import { SluiceError } from "../errors.js";
import { formatAmount, parseAmount } from "../formats/amounts.js";
import { SIGNATURE } from "../formats/headers.js";
import { redirected, redirectIn } from "./redirects.js";
import { discard, mayHaveCost, offersIn, receiptIn, withFields } from "./responses.js";
import { SellerAccount, termsOf } from "./seller-account.js";
import { SinglePayments } from "./single-payments.js";
import { backOff, unlessAborted } from "./waiting.js";

export { SluiceError };

/**
 * @typedef {import("./payer.js").Limits} Limits
 * @typedef {import("./payer.js").Payer} Payer
 * @typedef {import("./payer.js").Order} Order
 * @typedef {import("./payer.js").Outcome} Outcome
 * @typedef {RequestInit & {maxPrice?: string}} BuyInit
 * @typedef {object} Call one request of the application's
 * @property {Request} request
 * @property {Limits} limits
 * @property {AbortSignal} signal
 * @property {(payment?: string) => Promise<Response>} send makes one try, with this PAYMENT-SIGNATURE
 */

const MOST_TRIES_ON_TABS = 8;
const MOST_KEPT_PROOFS_TRIED = 3;
const MOST_REDIRECTS = 20;
const MOST_SELLERS = 1_000;

/** A redirect may be sold, and so may its target. A longer chain would multiply the price. */
const MOST_PAID_IN_A_CHAIN = 2;

/** Makes HTTP requests, and pays for each at most once: on a tab where that pays off, or else by itself. */
export class Buyer {
  #payer;
  #limits;
  #transport;
  #seesRedirects;
  #singles;

  /** @type {Map<string, SellerAccount>} by origin */
  #sellers = new Map();

  /**
   * @param {Payer} payer
   * @param {Limits & {fetch?: typeof fetch, seesRedirects?: boolean}} options Amounts are in base units. Set
   *   `seesRedirects` outside a browser, where fetch shows a redirect to its caller.
   */
  constructor(payer, { fetch: transport = fetch, seesRedirects = false, ...limits }) {
    this.#payer = payer;
    this.#limits = limits;
    /** @type {typeof fetch} a browser's fetch refuses to be called as a method */
    this.#transport = (input, init) => transport(input, init);
    this.#seesRedirects = seesRedirects;
    this.#singles = new SinglePayments(payer);
  }

  /**
   * Works as fetch does. A 402 with no offer in the buyer's asset is given back as it came.
   *
   * @param {string | URL | Request} input
   * @param {BuyInit} [init] its `maxPrice`, such as "0.05 TST", replaces the buyer's for this request
   * @returns {Promise<Response>}
   */
  fetch = async (input, { maxPrice, ...init } = {}) => {
    const limits = maxPrice === undefined ? this.#limits : { ...this.#limits, maxPrice: parseAmount("maxPrice", maxPrice, this.#limits.unit) };
    return this.fetchWithin(limits, input, init);
  };

  /**
   * The same, with limits for this request alone.
   *
   * @param {Limits} limits in the buyer's asset
   * @param {string | URL | Request} input
   * @param {RequestInit} init
   * @returns {Promise<Response>}
   */
  async fetchWithin(limits, input, init) {
    let request = new Request(input, init);
    const signal = init.signal ?? (input instanceof Request ? input : request).signal;
    const follows = this.#seesRedirects && request.redirect === "follow";
    for (let hops = 0, paid = 0; hops <= MOST_REDIRECTS; hops++) {
      const response = await this.#buy(this.#callOf(request, { ...init, signal, redirect: follows ? "manual" : request.redirect }, limits));
      const isPriced = response.redirected && offersIn(response, limits.unit) !== undefined;
      paid += mayHaveCost(response) || isPriced ? 1 : 0;
      const target = isPriced ? targetAfterHiddenRedirect(request, response) : follows && redirectIn(request, response);
      if (!target || paid >= MOST_PAID_IN_A_CHAIN) {
        return hops > 0 ? withFields(response, { redirected: true }) : response;
      }
      discard(response);
      request = await redirected(request, target);
    }
    throw new TypeError(`more than ${MOST_REDIRECTS} redirects led to ${request.url}`);
  }

  /**
   * Closes the tabs, and waits a moment for their rests. A later request may open another.
   *
   * @returns {Promise<bigint>} what has not been seen to come back yet, in base units
   */
  async close() {
    const awaited = await Promise.all([...this.#sellers.values()].map((seller) => seller.close()));
    return awaited.reduce((sum, one) => sum + one, 0n);
  }

  /**
   * @param {Request} request
   * @param {RequestInit & {signal: AbortSignal}} init may hold options that a Request drops, such as Node's dispatcher
   * @param {Limits} limits
   * @returns {Call}
   */
  #callOf(request, init, limits) {
    const { method, referrer, referrerPolicy } = request;
    const send = async (/** @type {string | undefined} */ payment) => {
      const headers = new Headers(request.headers);
      if (payment) {
        headers.set(SIGNATURE, payment);
      }
      return this.#transport(request.clone(), { ...init, method, referrer, referrerPolicy, headers, body: undefined });
    };
    return { request, limits, signal: init.signal, send };
  }

  /** @param {Call} call */
  async #buy(call) {
    const { request, limits, signal } = call;
    if (request.headers.has(SIGNATURE)) {
      // A client around this one is paying with another scheme.
      return call.send();
    }
    const { origin } = new URL(request.url);
    let response = (await this.#singles.sendKept(call)) ?? (await this.#sellers.get(origin)?.sendUnasked(call)) ?? (await call.send());
    /** @type {(string | undefined)[]} */
    const refusals = [];
    while (true) {
      const offers = response.redirected ? undefined : offersIn(response, limits.unit);
      const refusal = offers && receiptIn(response)?.errorReason;
      const isRepeated = refusals.includes(refusal);
      if (!offers || mayHaveCost(response)) {
        return response;
      }
      discard(response);
      if (offers.price > limits.maxPrice) {
        const [price, limit] = [offers.price, limits.maxPrice].map((units) => formatAmount(units, limits.unit));
        throw new SluiceError("LIMIT_EXCEEDED", `${request.url} costs ${price}, which is above the limit of ${limit}`);
      }
      refusals.push(refusal);
      if (isRepeated) {
        await unlessAborted(backOff(refusals.length - 1), signal);
      }
      let next = refusals.length <= MOST_KEPT_PROOFS_TRIED ? await this.#singles.sendKept(call) : undefined;
      const mayUseTab = refusals.length <= MOST_TRIES_ON_TABS && !(isRepeated && ["invalid_proof", "tab_closed"].includes(refusal ?? ""));
      if (!next && offers.tab && mayUseTab) {
        const terms = termsOf(request, offers.tab, offers.resource);
        next = await this.#sellerAt(origin, terms).sendOffered(call, terms);
      }
      if (next) {
        response = next;
      } else if (offers.single && (!offers.tab?.extra.metered || limits.maxTab === 0n)) {
        return this.#singles.payAndSend(call, offers.single, offers.resource);
      } else {
        const why = refusal ? `refuses the tab with ${JSON.stringify(refusal)}` : "sells only by tab, and none can be used";
        throw new SluiceError("SELLER_FAILED", `${request.url} ${why}`);
      }
    }
  }

  /**
   * @param {string} origin
   * @param {import("./tab.js").Terms} terms
   */
  #sellerAt(origin, terms) {
    const seller = this.#sellers.get(origin) ?? new SellerAccount(this.#payer, this.#transport, terms);
    if (this.#sellers.size >= MOST_SELLERS) {
      this.#sellers.forEach((other, name) => other.isEmpty && this.#sellers.delete(name));
    }
    this.#sellers.set(origin, seller);
    return seller;
  }
}

/** @param {Request} request */
function isSafe({ method }) {
  return method === "GET" || method === "HEAD";
}

/**
 * A browser follows a redirect by itself, and does not say whether it kept the method.
 *
 * @param {Request} request
 * @param {Response} response
 */
function targetAfterHiddenRedirect(request, response) {
  if (!isSafe(request)) {
    throw new SluiceError("SELLER_FAILED", `${request.url} redirects to ${response.url}, which has a price; ask for that URL`);
  }
  return { url: new URL(response.url), method: request.method };
}

import { watchTraffic } from "#traffic";

/**
 * @typedef {{network: string, asset: string, amount: string, extra?: Record<string, unknown>}} Requirements
 * @typedef {import("./traffic.js").Route} Route
 * @typedef {{invoice: string, paymentId: string, fromChainId: string, fromAssetId: string, maxFee: string, maxAmount: string}} Order
 *   the parameters of pay_send
 */

const MOST_KEPT = 10_000;
const MOST_UNPAID_OFFERS = 1_000;

/** @type {Set<Purchase>} */
const kept = new Set();

let isWatching = false;

/** Watching costs every request of the process a little, so it begins only when a program uses the plug-in. */
export function watchProofs() {
  if (!isWatching) {
    isWatching = true;
    watchTraffic((preImage, route) => [...kept].find((one) => one.preImage === preImage)?.onSent(route));
  }
}

/** A payment, from before it starts until its proof is known to be spent or useless. */
export class Purchase {
  /** @type {string | undefined} once it is paid */
  preImage;

  /** Whether its proof last went to the target of a redirect. If that refuses it, it is still good for its own route. */
  redirected = false;

  /** @type {Requirements[]} the offers of the requests that took this proof in place of paying */
  unpaidOffers = [];

  /** How many requests are paying it or showing its proof. */
  #users = 1;

  /** Whether the request that last paid or took it has sent its proof. */
  #sent = false;

  /** @type {((sent: boolean) => void)[] | undefined} the requests that wait for that one; undefined after release() */
  #waiting = [];

  #buyer;

  /**
   * The caller is its first user. A purchase with no route is not kept, since no later request could be matched to it.
   *
   * @param {object} buyer
   * @param {Route | undefined} route
   * @param {Order} order
   * @param {string} ticket
   */
  constructor(buyer, route, order, ticket) {
    this.#buyer = buyer;
    this.route = route;
    this.order = order;
    this.ticket = ticket;
    if (route) {
      kept.add(this);
    }
    if (kept.size > MOST_KEPT) {
      const [oldest] = kept;
      oldest.forget();
    }
  }

  /**
   * Finds a kept purchase for this route that no request is using. The caller becomes its user.
   *
   * @param {object} buyer
   * @param {Route | undefined} route
   * @param {Requirements} offer the one that the caller now need not pay
   */
  static take(buyer, route, offer) {
    const found = [...kept].find((one) => one.#buyer === buyer && one.route === route && one.#users === 0);
    if (found) {
      found.#users++;
      found.#sent = false;
      found.#waiting = [];
      found.unpaidOffers = [...found.unpaidOffers, offer].slice(-MOST_UNPAID_OFFERS);
    }
    return found;
  }

  /**
   * Waits for the latest request that is paying for this route, or is about to send a proof there.
   *
   * @param {object} buyer
   * @param {Route | undefined} route
   * @returns {Promise<boolean> | undefined} whether that request has used the payment; undefined if there is none
   */
  static awaitUse(buyer, route) {
    const found = [...kept].reverse().find((one) => one.#buyer === buyer && one.route === route && one.#waiting);
    return found && new Promise((resolve) => found.#waiting?.push(resolve));
  }

  /** Ends the use by the request that paid or took it. */
  release() {
    this.#users--;
    this.#wake();
  }

  forget() {
    kept.delete(this);
    this.#wake();
  }

  #wake() {
    this.#waiting?.forEach((resolve) => resolve(this.#sent));
    this.#waiting = undefined;
  }

  /**
   * Notes that a request has sent the proof.
   *
   * @param {Route} route
   * @returns {(spent: boolean) => void} to call when that request ends
   */
  onSent(route) {
    this.#users++;
    this.#sent = true;
    // A proof is first sent to the URL that the application asked for. If the stored route has
    // redirects before that URL, they were another request's and not followed, so they are cut off.
    if (this.route?.includes(`\n${route}`) && !this.route.startsWith(route)) {
      this.route = this.route.slice(this.route.indexOf(`\n${route}`) + 1);
    }
    this.redirected = route !== this.route;
    return (spent) => (spent ? this.forget() : void this.#users--);
  }
}

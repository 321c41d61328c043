import { watchTraffic } from "./traffic.js";

/**
 * @typedef {{network: string, asset: string, amount: string, extra?: Record<string, unknown>}} Requirements
 * @typedef {import("./traffic.js").Route} Route
 */

const MOST_KEPT = 10_000;
const MOST_UNPAID_OFFERS = 1_000;

/** @type {Set<Purchase>} */
const kept = new Set();

watchTraffic((preImage, route) => [...kept].find((one) => one.preImage === preImage)?.onSent(route));

/** A payment, from before it starts until its proof is known to be spent or useless. */
export class Purchase {
  /** @type {string | undefined} once it is paid */
  preImage;

  /** Whether its proof was last sent on by a redirect. A refusal there leaves it good for its own request. */
  redirected = false;

  /** @type {Requirements[]} the offers of the requests that took this proof in place of paying */
  unpaidOffers = [];

  /** How many requests are paying it or showing its proof. */
  #users = 1;

  /** Whether the request that last paid or took it has sent its proof. */
  #sent = false;

  /** @type {((sent: boolean) => void)[] | undefined} who waits for that request; undefined once it has released it */
  #waiting = [];

  #buyer;

  /**
   * The caller is its first user. With no route it is not kept, as nothing could tell who may have it.
   *
   * @param {object} buyer
   * @param {Route | undefined} route
   * @param {{paymentId: string}} order the parameters of pay_send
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
   * One for this route that no request is using. The caller becomes its user.
   *
   * @param {object} buyer
   * @param {Route | undefined} route
   * @param {Requirements} offer which the caller will not pay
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

  /** For the request that paid or took it. */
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
   * @param {Route} route
   * @returns {(spent: boolean) => void} for the end of that request
   */
  onSent(route) {
    this.#users++;
    this.#sent = true;
    // The proof goes where its request began. Any redirect that was noted before that was not followed.
    if (this.route?.includes(`\n${route}`) && !this.route.startsWith(route)) {
      this.route = this.route.slice(this.route.indexOf(`\n${route}`) + 1);
    }
    this.redirected = route !== this.route;
    return (spent) => (spent ? this.forget() : void this.#users--);
  }
}

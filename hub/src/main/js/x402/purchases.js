import { watchTraffic } from "./traffic.js";

/**
 * @typedef {{network: string, asset: string, amount: string, extra?: Record<string, unknown>}} Requirements
 * @typedef {import("./traffic.js").Route} Route
 */

const MOST_KEPT = 10_000;
const MOST_UNPAID_OFFERS = 100;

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
      found.unpaidOffers = [...found.unpaidOffers, offer].slice(-MOST_UNPAID_OFFERS);
    }
    return found;
  }

  release() {
    this.#users--;
  }

  forget() {
    kept.delete(this);
  }

  /**
   * @param {Route} route
   * @returns {(spent: boolean) => void} for the end of that request
   */
  onSent(route) {
    this.#users++;
    this.redirected = route !== this.route;
    return (spent) => (spent ? this.forget() : this.release());
  }
}

import { SluiceError } from "../errors.js";
import { least, most } from "../formats/amounts.js";
import { EndedTabs } from "./ended-tabs.js";
import { orderFor } from "./payer.js";
import { Tab } from "./tab.js";
import { backOff } from "./waiting.js";

/**
 * @typedef {import("./payer.js").Limits} Limits
 * @typedef {object} Demand
 * @property {import("./tab.js").Terms} terms
 * @property {Limits} limits
 * @property {bigint} price what a request is expected to cost
 * @property {bigint} waiting the prices of the requests that wait for funds
 */

const FIRST_REQUESTS = 10n;
const DEFAULT_CAP_IN_PRICES = 10_000n;

/** A tab costs a payment and a refund, so it pays off from this many requests. */
const WORTHWHILE_REQUESTS = 3n;

/** A tab doubles if it needs a top-up within this time, and otherwise halves. */
const GROWING_MILLIS = 30_000;

/** A smaller payment may get through where these stopped a larger one. */
const TOO_MUCH = ["INSUFFICIENT_FUNDS", "NO_CAPACITY", "NO_ROUTE", "BUDGET_EXCEEDED", "LIMIT_EXCEEDED"];

const TRIES_FOR_CREDIT = 6;
const TRIES_FOR_REST = 8;

/** @param {Limits} limits */
export function capOf({ maxTab, maxPrice }) {
  return maxTab ?? maxPrice * DEFAULT_CAP_IN_PRICES;
}

/** Opens, tops up and closes the tabs with one seller. Its caller runs one `step` or `close` at a time. */
export class TabFunding {
  /** @type {Tab | undefined} */
  tab;

  /** How many tabs it has paid into. */
  opened = 0;

  #payer;
  #transport;

  /** What the tab was last filled up to, and when. */
  #size = 0n;
  #paidAt = 0;

  /**
   * @param {import("./payer.js").Payer} payer
   * @param {typeof fetch} transport
   */
  constructor(payer, transport) {
    this.#payer = payer;
    this.#transport = transport;
    this.ended = new EndedTabs(payer);
  }

  /**
   * Whether the tab is half empty, and may be filled.
   *
   * @param {Demand} demand
   */
  isTopUpDue(demand) {
    return this.tab !== undefined && this.tab.count.free * 2n < this.#size && this.#amountFor(demand) > 0n;
  }

  /**
   * Takes one step toward a tab with funds. False if the limits, or the seller's, leave no room for one.
   *
   * @param {Demand} demand
   */
  async step(demand) {
    const { tab } = this;
    if (tab?.pending) {
      return this.#finishPayment(tab, tab.pending).then((failure) => (failure ? Promise.reject(failure) : true));
    }
    if (!tab || this.#amountFor(demand) === 0n) {
      // The count may lag behind the seller's.
      await Promise.all([this.ended.lookForRefunds(), tab && this.#ask(tab, "status")]);
    }
    let amount = tab === this.tab ? this.#amountFor(demand) : 0n;
    while (amount > 0n) {
      const failure = await this.#payIn(amount, demand);
      if (!(failure instanceof SluiceError)) {
        return failure !== "no invoice" || tab !== this.tab;
      } else if (!TOO_MUCH.includes(failure.reason) || amount <= demand.price) {
        throw failure;
      }
      amount = most(demand.price, amount / 4n - ((amount / 4n) % demand.price));
    }
    return tab !== this.tab;
  }

  /** Asks for the rest, and waits a moment for it. A seller that cannot be reached closes the tab after its idle time. */
  async close() {
    const { tab } = this;
    if (!tab) {
      await this.ended.lookForRefunds();
      return;
    }
    this.end(tab, false);
    let answer = await tab.tell("close").catch(() => undefined);
    for (let tries = 1; answer && tries <= TRIES_FOR_REST; tries++) {
      await this.ended.lookForRefunds();
      if (!this.ended.isAwaited(tab)) {
        return;
      }
      await backOff(tries);
      answer = answer.status === "closing" ? await tab.tell("status").catch(() => undefined) : answer;
    }
  }

  /**
   * A repeat changes nothing.
   *
   * @param {Tab} tab
   * @param {boolean} wasCutShort
   */
  end(tab, wasCutShort) {
    if (tab === this.tab) {
      this.tab = undefined;
      this.#size = 0n;
      this.ended.add(tab, wasCutShort);
    }
  }

  /**
   * What to pay in now. Only the buyer's own count and its own requests make a tab grow, whatever the seller claims.
   *
   * @param {Demand} demand
   */
  #amountFor({ terms, limits, price, waiting }) {
    const { spent = 0n, atRisk = 0n, reserved = 0n, free = 0n } = this.tab?.count ?? {};
    const byUse = least(performance.now() - this.#paidAt < GROWING_MILLIS ? this.#size * 2n : this.#size / 2n, spent * 2n);
    const cap = least(capOf(limits) - this.ended.total, BigInt(String(terms.offer.extra.maxTab)));
    const room = least(cap, most(byUse, price * FIRST_REQUESTS, (reserved + waiting) * 2n)) - atRisk;
    const missing = waiting > 0n && free < price ? price - free : price;
    if (!this.tab) {
      const worthwhile = terms.offer.extra.metered === true ? price : price * WORTHWHILE_REQUESTS;
      return this.ended.allowAnother && room >= worthwhile ? room - (room % price) : 0n;
    }
    // Many small payments would cost more in fees than waiting does, unless a request is stuck.
    const isWorthIt = room * 4n >= this.#size || waiting > free;
    return room >= missing && isWorthIt ? most(missing, room - (room % price)) : 0n;
  }

  /**
   * @param {bigint} amount
   * @param {Demand} demand
   */
  async #payIn(amount, { terms, limits, price }) {
    const before = this.tab;
    const { tab, invoice } = before
      ? { tab: before, invoice: (await this.#ask(before, "topUp", { amount: String(amount) })).invoice }
      : await Tab.open(this.#transport, terms, amount);
    const order = invoice && (await orderFor(this.#payer, invoice, terms.offer, { amount, limits, refundable: true }));
    if (!order || order.amount < least(amount, price) || before !== this.tab) {
      return "no invoice";
    }
    this.opened += before ? 0 : 1;
    this.tab = tab;
    tab.count.paid += order.amount;
    tab.pending = order;
    this.#size = tab.count.atRisk;
    this.#paidAt = performance.now();
    return this.#finishPayment(tab, order);
  }

  /**
   * Gives the failure of a payment that has ended so. If it throws, the payment stays pending for the next step.
   *
   * @param {Tab} tab
   * @param {import("./payer.js").Order} order
   */
  async #finishPayment(tab, order) {
    if (!tab.payments.includes(order)) {
      const { failure } = await this.#payer.pay(order);
      if (failure) {
        tab.pending = undefined;
        tab.count.paid -= failure.data.mayHaveHappened ? 0n : order.amount;
        if (tab.payments.length === 0) {
          tab.isOver = true;
          this.end(tab, false);
        }
        return failure;
      }
      tab.notePayment(order);
    }
    for (let tries = 1; !(await this.#ask(tab, "status", { lockHash: order.lockHash })).credited && !tab.isOver; tries++) {
      if (tries === TRIES_FOR_CREDIT) {
        throw new SluiceError("NOT_SETTLED", `the seller has not yet credited payment ${order.paymentId} to its tab`, { mayHaveHappened: true });
      }
      await backOff(tries);
    }
    tab.pending = undefined;
    return undefined;
  }

  /**
   * @param {Tab} tab
   * @param {"topUp" | "status"} action
   * @param {{amount?: string, lockHash?: string}} [fields]
   */
  async #ask(tab, action, fields) {
    const answer = await tab.tell(action, fields);
    if (tab.isOver) {
      this.end(tab, true);
    }
    return answer;
  }
}

import { parseAmount, unitsIn } from "../formats/amounts.js";
import { targetOf } from "../formats/headers.js";
import { Refusal } from "./refusal.js";

/**
 * The parts of @x402/core's types that are used here. The package imports no version of it, so it works with the
 * one that the application's middleware brings.
 *
 * @typedef {import("../formats/headers.js").Offer} Offer
 * @typedef {import("../formats/headers.js").Receipt} Receipt
 * @typedef {{getHeader(name: string): string | undefined, getMethod(): string, getUrl(): string}} Adapter
 * @typedef {{request: {adapter: Adapter}}} Transport
 * @typedef {{x402Version: number, accepted?: Partial<Offer>, payload?: Record<string, unknown>}} Payment
 * @typedef {{paymentPayload: Payment, requirements: Offer, phase: string, transportContext: Transport}} SettleContext
 */

/**
 * @typedef {import("./refusal.js").Reservation} Reservation
 * @typedef {{reserve(request: import("./refusal.js").PaidRequest): Promise<Reservation>}} Sales
 */

/** A scheme for x402's resource server. It reserves the price before the handler, and charges or frees it after. */
export class ServerScheme {
  defaultAssetTransferMethod = "default";

  /** The flow in which the resource server calls a scheme both before and after the handler. */
  paymentFlows = { default: { supported: ["escrow"], default: "escrow" } };

  #sales;
  #unit;
  #terms;

  /** @type {WeakMap<Payment, {reservation: Reservation, expiry: NodeJS.Timeout}>} */
  #open = new WeakMap();

  /**
   * @param {string} scheme
   * @param {Sales} sales
   * @param {import("../formats/amounts.js").Unit} unit
   * @param {(price: bigint) => object} terms what the offer has in `extra`
   */
  constructor(scheme, sales, unit, terms) {
    this.scheme = scheme;
    this.#sales = sales;
    this.#unit = unit;
    this.#terms = terms;
  }

  schemeHooks = {
    onBeforeSettle: async (/** @type {SettleContext} */ context) => ({ skip: true, result: await this.#settle(context) }),
  };

  /** @param {unknown} price */
  async parsePrice(price) {
    return { amount: String(priceOf(price, this.#unit)), asset: this.#unit.asset };
  }

  getAssetDecimals() {
    return this.#unit.decimals;
  }

  /** @param {Offer} offer */
  async enhancePaymentRequirements(offer) {
    return { ...offer, extra: { ...offer.extra, ...this.#terms(BigInt(offer.amount)) } };
  }

  /**
   * Asks the resource server to settle after a failed handler too.
   *
   * @param {SettleContext} context
   */
  settleOnCancel({ requirements }) {
    return requirements;
  }

  /**
   * Frees what is still reserved for a request. It gives undefined if that has ended before.
   *
   * @param {Payment} payment
   */
  giveBack(payment) {
    return this.#take(payment)?.giveBack();
  }

  /**
   * @param {SettleContext} context
   * @returns {Promise<Receipt>}
   */
  async #settle(context) {
    const { network } = this.#unit;
    try {
      const { transaction, cost, charged } = await (context.phase === "before-handler" ? this.#reserve(context) : this.#end(context));
      if (cost === undefined) {
        throw new Refusal("upstream_failed", "the answer is not charged", charged);
      }
      return { success: true, transaction, network, amount: String(cost), extra: extraOf(charged) };
    } catch (error) {
      if (!(error instanceof Refusal)) {
        throw error;
      }
      return { success: false, transaction: "", network, errorReason: error.errorReason, errorMessage: error.message, extra: extraOf(error.charged) };
    }
  }

  /** @param {SettleContext} context */
  async #reserve({ paymentPayload, requirements, transportContext }) {
    const price = BigInt(requirements.amount);
    const reservation = await this.#sales.reserve({ ...requestIn(transportContext), price, payload: paymentPayload.payload ?? {} });
    // The middleware says nothing of a handler that never answers, or whose body breaks off.
    const expiry = setTimeout(() => this.giveBack(paymentPayload), requirements.maxTimeoutSeconds * 1000).unref();
    this.#open.set(paymentPayload, { reservation, expiry });
    return { transaction: reservation.transaction, cost: price, charged: undefined };
  }

  /** @param {SettleContext} context */
  async #end({ paymentPayload, requirements: { amount }, phase }) {
    const cost = phase === "cancel" ? undefined : (unitsIn(amount) ?? parseAmount("the handler's settlement override", amount, this.#unit));
    const reservation = this.#take(paymentPayload);
    if (!reservation) {
      throw new Refusal("upstream_failed", "the handler took longer than maxTimeoutSeconds");
    }
    return { transaction: reservation.transaction, ...(await (cost === undefined ? reservation.giveBack() : reservation.charge(cost))) };
  }

  /** @param {Payment} payment */
  #take(payment) {
    const open = this.#open.get(payment);
    this.#open.delete(payment);
    clearTimeout(open?.expiry);
    return open?.reservation;
  }
}

/**
 * @param {unknown} text
 * @param {import("../formats/amounts.js").Unit} unit
 */
export function priceOf(text, unit) {
  const price = parseAmount("a price", text, unit);
  if (price === 0n) {
    throw new RangeError("a price must be above zero; leave a free route out of the middleware's routes");
  }
  return price;
}

/** @param {Transport} transport */
export function requestIn({ request: { adapter } }) {
  return { method: adapter.getMethod(), target: targetOf(adapter.getUrl()) };
}

/** @param {bigint | undefined} charged */
function extraOf(charged) {
  return charged === undefined ? undefined : { charged: String(charged) };
}

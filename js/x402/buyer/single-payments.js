import { encodeHeader } from "../formats/headers.js";
import { orderFor } from "./payer.js";
import { redirectIn } from "./redirects.js";
import { receiptIn, watchBody } from "./responses.js";
import { unlessAborted } from "./waiting.js";

/**
 * @typedef {import("./buyer.js").Call} Call
 * @typedef {object} Purchase
 * @property {import("./payer.js").Order} order
 * @property {import("../formats/headers.js").Offer} offer
 * @property {object} [resource]
 * @property {Set<string>} routes the requests that its proof is good for
 * @property {string} [preImage] once it is paid
 */

const MOST_KEPT = 1_000;

/** The scheme "sluice": one payment for one request. A payment is kept until it is known to be spent. */
export class SinglePayments {
  #payer;

  /** @type {Set<Purchase>} those that no request is using */
  #kept = new Set();

  /** @param {import("./payer.js").Payer} payer */
  constructor(payer) {
    this.#payer = payer;
  }

  /**
   * Sends the request with a kept payment. Undefined if there is none.
   *
   * @param {Call} call
   */
  async sendKept(call) {
    const route = routeOf(call.request);
    for (const purchase of this.#kept) {
      if (purchase.routes.has(route)) {
        this.#kept.delete(purchase);
        if (!(await this.#pay(purchase, call.signal))) {
          return this.#show(purchase, call);
        }
      }
    }
    return undefined;
  }

  /**
   * @param {Call} call
   * @param {import("../formats/headers.js").Offer} offer
   * @param {object} [resource]
   */
  async payAndSend(call, offer, resource) {
    const asked = { amount: BigInt(offer.amount), limits: call.limits, refundable: false };
    const order = await orderFor(this.#payer, String(offer.extra.invoice), offer, asked);
    call.signal.throwIfAborted();
    const purchase = { order, offer, resource, routes: new Set([routeOf(call.request)]) };
    const failure = await this.#pay(purchase, call.signal);
    if (failure) {
      throw failure;
    }
    return this.#show(purchase, call);
  }

  /**
   * Gives the failure of a payment that has ended so. If it throws, the same request will wait for the same payment.
   *
   * @param {Purchase} purchase
   * @param {AbortSignal} signal
   */
  async #pay(purchase, signal) {
    if (purchase.preImage) {
      return undefined;
    }
    const outcome = await this.#keepingOnError(purchase, unlessAborted(this.#payer.pay(purchase.order), signal));
    if (!outcome.failure) {
      purchase.preImage = outcome.preImage;
    }
    return outcome.failure;
  }

  /**
   * @param {Purchase} purchase
   * @param {Call} call
   */
  async #show(purchase, { request, send }) {
    const { offer, resource, preImage } = purchase;
    const proof = encodeHeader({ x402Version: 2, resource, accepted: offer, payload: { preImage, ticket: offer.extra.ticket } });
    const response = await this.#keepingOnError(purchase, send(proof));
    const receipt = receiptIn(response);
    if (receipt?.success) {
      // A body that breaks off leaves the proof good.
      return watchBody(response, (whole) => whole || this.#keep(purchase));
    }
    const reason = receipt?.errorReason ?? (response.status === 402 ? "invalid_proof" : undefined);
    if (reason === "invalid_proof" && !response.redirected) {
      purchase.routes.delete(routeOf(request));
    }
    const next = redirectIn(request, response);
    if (next?.url.origin === new URL(request.url).origin) {
      purchase.routes.add(routeOf(next));
    }
    if (reason !== "proof_spent" && purchase.routes.size > 0) {
      this.#keep(purchase);
    }
    return response;
  }

  /**
   * @template T
   * @param {Purchase} purchase
   * @param {Promise<T>} work
   */
  #keepingOnError(purchase, work) {
    return work.catch((error) => {
      this.#keep(purchase);
      throw error;
    });
  }

  /** @param {Purchase} purchase */
  #keep(purchase) {
    this.#kept.add(purchase);
    if (this.#kept.size > MOST_KEPT) {
      const [oldest] = this.#kept;
      this.#kept.delete(oldest);
    }
  }
}

/** @param {{method: string, url: string | URL}} request */
function routeOf({ method, url }) {
  return `${method} ${String(url).split("#")[0]}`;
}

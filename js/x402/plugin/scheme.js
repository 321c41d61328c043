import { takeRouteOf } from "#traffic";
import { Purchase, watchProofs } from "./purchases.js";

/**
 * @typedef {import("./purchases.js").Requirements} Requirements
 * @typedef {import("./traffic.js").Route} Route
 * @typedef {{preImage: string, ticket: string}} Proof
 * @typedef {{status: string, preImage?: string, failure?: {reason: string, message: string}}} Payment
 * @typedef {import("./purchases.js").Order} ProofOrder
 * @typedef {object} Payments a node, or a peer in the same program
 * @property {(order: ProofOrder) => Promise<Payment>} send A repeat pays nothing, and waits a while for the payment's end.
 * @property {(order: ProofOrder) => Promise<Payment | undefined>} find Starts no payment.
 */

/** How long one request waits for its payment. The next such request waits on for the same payment. */
const PAYMENT_TIMEOUT_MILLIS = 10 * 60_000;

/** The x402 scheme "sluice". It buys a proof for each request. */
export class ProofScheme {
  scheme = "sluice";

  #payments;
  #maxFee;

  /** @type {WeakMap<object, Purchase>} by the proof that the client was given */
  #purchases = new WeakMap();

  /** @type {WeakMap<Requirements, {offer: Requirements, route?: Route}>} what to pay after a refused proof */
  #secondTries = new WeakMap();

  /**
   * @param {Payments} payments
   * @param {string | bigint} [maxFee] what hubs may charge for a request, in base units; by default 1%
   */
  constructor(payments, maxFee) {
    this.#payments = payments;
    watchProofs();
    this.#maxFee = maxFee === undefined ? undefined : BigInt(maxFee);
  }

  schemeHooks = {
    /**
     * @param {object} context
     * @param {{payload: object}} context.paymentPayload
     * @param {Requirements} context.requirements
     * @param {{success: boolean, errorReason?: string}} [context.settleResponse]
     * @param {object} [context.paymentRequired] of a 402 that gives no reason
     * @returns {Promise<{recovered: true} | undefined>}
     */
    onPaymentResponse: async ({ paymentPayload, requirements, settleResponse, paymentRequired }) => {
      const purchase = this.#purchases.get(paymentPayload.payload);
      const reason = paymentRequired ? "invalid_proof" : settleResponse?.errorReason;
      if (!purchase || !(reason === "proof_spent" || (reason === "invalid_proof" && !purchase.redirected))) {
        return undefined;
      }
      purchase.forget();
      // A request that took a kept proof has not paid its own offer. It pays that now, so it still pays only once.
      const offer = purchase.unpaidOffers.pop();
      if (!offer) {
        return undefined;
      }
      this.#secondTries.set(requirements, { offer, route: purchase.route });
      return { recovered: true };
    },
  };

  /**
   * @param {number} x402Version
   * @param {Requirements} requirements
   * @returns {Promise<{x402Version: number, payload: Proof}>}
   */
  async createPaymentPayload(x402Version, requirements) {
    const purchase = await this.#purchaseFor(requirements);
    if (purchase.route) {
      // By the next turn of the event loop, the client has sent the proof or given up.
      setImmediate(() => purchase.release());
    }
    const payload = { preImage: String(purchase.preImage), ticket: purchase.ticket };
    this.#purchases.set(payload, purchase);
    return { x402Version, payload };
  }

  /** @param {Requirements} requirements */
  async #purchaseFor(requirements) {
    const secondTry = this.#secondTries.get(requirements);
    if (secondTry) {
      this.#secondTries.delete(requirements);
      return this.#pay(secondTry.offer, secondTry.route);
    }
    const route = takeRouteOf(String(requirements.extra?.ticket));
    const deadline = performance.now() + PAYMENT_TIMEOUT_MILLIS;
    // An earlier request for this route may have been aborted while its payment goes on. That shows only when it
    // does not send its proof, so this request waits for it, and takes the proof if it is left over. If the earlier
    // request does send it, all that have waited pay for themselves at once.
    let used = false;
    while (performance.now() < deadline) {
      const earlier = Purchase.take(this, route, requirements);
      if (earlier) {
        if (earlier.preImage || (await this.#resume(earlier))) {
          return earlier;
        }
        continue;
      }
      /** @type {Promise<boolean> | undefined} */
      const use = used ? undefined : Purchase.awaitUse(this, route);
      if (!use) {
        return this.#pay(requirements, route);
      }
      used = await use;
    }
    throw new Error("an earlier payment for the same request took too long; this one has paid nothing");
  }

  /**
   * The client's spend controls have seen the requirements and not the invoice, so the node is
   * told to pay no more than they name, and in no other asset.
   *
   * @param {Requirements} requirements
   * @param {Route | undefined} route
   */
  async #pay({ network, asset, amount, extra }, route) {
    const chain = /^eip155:(\d+)$/.exec(network);
    if (!chain || !/^\d+$/.test(amount) || typeof extra?.invoice !== "string" || typeof extra.ticket !== "string") {
      throw new Error("the server's 402 is not of the scheme sluice");
    }
    const maxFee = this.#maxFee ?? (BigInt(amount) + 99n) / 100n;
    const order = {
      invoice: extra.invoice,
      paymentId: `x402-${crypto.randomUUID()}`,
      fromChainId: chain[1],
      fromAssetId: asset,
      maxFee: String(maxFee),
      maxAmount: String(BigInt(amount) + maxFee),
    };
    const purchase = new Purchase(this, route, order, extra.ticket);
    const started = await this.#payments.send(order).catch((error) => {
      if (error.data?.mayHaveHappened === false) {
        purchase.forget();
      }
      purchase.release();
      throw error;
    });
    const payment = await this.#awaitEnd(purchase, started);
    if (!purchase.preImage) {
      throw new Error(`${payment.failure?.message} (${payment.failure?.reason})`);
    }
    return purchase;
  }

  /**
   * Finds out whether the payment of a kept purchase has succeeded. It starts no payment.
   *
   * @param {Purchase} purchase
   */
  async #resume(purchase) {
    const known = await this.#payments.find(purchase.order).catch((error) => {
      purchase.release();
      throw error;
    });
    if (!known) {
      purchase.forget();
    }
    return known !== undefined && (await this.#awaitEnd(purchase, known)).status === "succeeded";
  }

  /**
   * Waits until the payment has succeeded or failed. If it throws, the purchase stays for the next request.
   *
   * @param {Purchase} purchase
   * @param {Payment} payment
   */
  async #awaitEnd(purchase, payment) {
    const deadline = performance.now() + PAYMENT_TIMEOUT_MILLIS;
    try {
      while (payment.status === "pending") {
        if (performance.now() > deadline) {
          throw new Error(`payment ${purchase.order.paymentId} is still pending; the same request will not pay again`);
        }
        payment = await this.#payments.send(purchase.order);
      }
    } catch (error) {
      purchase.release();
      throw error;
    }
    if (payment.status === "succeeded") {
      purchase.preImage = payment.preImage;
    } else {
      purchase.forget();
    }
    return payment;
  }
}

import { Buyer } from "./buyer/buyer.js";
import { reasonOf, SluiceError } from "./errors.js";
import { parseAmount } from "./formats/amounts.js";
import { NodeApi } from "./node-api.js";

/**
 * @typedef {import("./buyer/payer.js").Payer} Payer
 * @typedef {import("./buyer/payer.js").Order} Order
 * @typedef {import("./buyer/payer.js").Outcome} Outcome
 */

const PAYMENT_TIMEOUT_MILLIS = 10 * 60_000;

/** After these, a failed payment may have cost something. */
const NOT_SURELY_UNPAID = ["HISTORY_LOST", "PARTLY_PAID"];

/**
 * A buyer that pays through a node. Amounts are written as in "0.05 TST".
 *
 * @param {object} options
 * @param {string} options.url such as http://127.0.0.1:7421/rpc
 * @param {string} options.token best one with the scope "pay" and a budget
 * @param {string} options.maxPrice the most that a request may cost, in the asset to pay in
 * @param {string} [options.maxTab] the most that a seller may hold in advance
 * @param {string} [options.maxFee] what hubs may charge for a request
 * @param {number} [options.chainId]
 * @param {typeof globalThis.fetch} [options.fetch] sends the requests to sellers
 */
export async function connectBuyer({ url, token, maxPrice, maxTab, maxFee, chainId, fetch }) {
  const node = new NodeApi({ url, token });
  const symbol = /^\s*[\d.]+\s+(\S.*?)\s*$/.exec(String(maxPrice))?.[1];
  if (!symbol) {
    throw new TypeError('connectBuyer needs a maxPrice with its asset, such as "0.05 USDC"');
  }
  const { unit } = await node.lookUp(symbol, chainId);
  return new Buyer(new NodePayer(node), {
    unit,
    maxPrice: parseAmount("maxPrice", maxPrice, unit),
    maxTab: maxTab === undefined ? undefined : parseAmount("maxTab", maxTab, unit),
    maxFee: maxFee === undefined ? undefined : parseAmount("maxFee", maxFee, unit),
    fetch,
    seesRedirects: true,
  });
}

/** @implements {Payer} */
class NodePayer {
  #node;

  /** @type {WeakSet<Order>} those that the node may have started */
  #sent = new WeakSet();

  /** @param {NodeApi} node */
  constructor(node) {
    this.#node = node;
  }

  /** @param {string} invoice */
  async termsOf(invoice) {
    const { payee, chainId, assetId, amount, lockHash, holdSeconds } = await this.#node.call("invoice_decode", { invoice });
    return { payee, network: `eip155:${chainId}`, asset: assetId, amount: BigInt(amount ?? 0), lockHash, hold: Boolean(holdSeconds) };
  }

  /**
   * @param {Order} order
   * @returns {Promise<Outcome>}
   */
  async pay(order) {
    const deadline = performance.now() + PAYMENT_TIMEOUT_MILLIS;
    while (performance.now() < deadline) {
      const { status, preImage, failure } = await this.#send(order);
      if (status === "succeeded") {
        return { preImage };
      } else if (status === "failed") {
        const mayHaveHappened = NOT_SURELY_UNPAID.includes(failure.reason);
        return { failure: failure instanceof SluiceError ? failure : new SluiceError(failure.reason, failure.message, { mayHaveHappened }) };
      }
    }
    throw new SluiceError("PAYMENT_PENDING", `payment ${order.paymentId} is still pending; the same request will not pay again`, {
      mayHaveHappened: true,
    });
  }

  async refunds() {
    /** @type {{paymentId: string, refundOf: string, chainId: number, assetId: string, amount: string}[]} */
    const refunds = await this.#node.call("pay_listRefunds", {});
    return refunds.map(({ paymentId, refundOf, chainId, assetId, amount }) => ({
      id: paymentId,
      refundOf,
      network: `eip155:${chainId}`,
      asset: assetId,
      amount: BigInt(amount),
    }));
  }

  /**
   * With the same id this pays nothing more, and waits up to a minute.
   *
   * @param {Order} order
   */
  async #send(order) {
    const { paymentId, invoice, maxFee, refundable } = order;
    const isRepeat = this.#sent.has(order);
    this.#sent.add(order);
    try {
      return await this.#node.call("pay_send", { paymentId, invoice, maxFee: String(maxFee), refundable });
    } catch (failure) {
      if (!(failure instanceof SluiceError) || failure.data.mayHaveHappened) {
        throw failure;
      }
      // The refusal of a repeat says nothing of the first call.
      const earlier =
        isRepeat &&
        (await this.#node.call("pay_get", { paymentId }).catch((error) => {
          if (reasonOf(error) !== "UNKNOWN_PAYMENT") {
            throw error;
          }
        }));
      if (earlier?.status === "pending") {
        throw failure;
      }
      return earlier || { status: "failed", failure };
    }
  }
}

import { setTimeout as pause } from "node:timers/promises";
import { reasonOf } from "../errors.js";
import { bytesOf, hexOf, isBytes32 } from "../formats/headers.js";
import { nodeUnavailable, Refusal } from "./refusal.js";

const LEND_SECONDS = 15;
const RENEW_MILLIS = 5_000;
const RETRY_MILLIS = 1_000;

/** @type {Record<string, [string, string]>} */
const REFUSALS = {
  INVALID_PROOF: ["invalid_proof", "the proof is not for this request"],
  PROOF_SPENT: ["proof_spent", "the proof is spent"],
  PROOF_IN_USE: ["node_unavailable", "another request is using the proof"],
  NOT_SETTLED: ["node_unavailable", "the payment is not settled yet; try again with the same proof"],
};

/** Sells with the scheme "sluice": the node lends a proof to a request, which then spends or releases it. */
export class ProofSales {
  #node;

  /** @type {Set<string>} the hashes of the proofs that are spent, of which the node has yet to hear */
  #unconfirmed = new Set();

  /** @param {import("./seller.js").SellersNode} node */
  constructor(node) {
    this.#node = node;
  }

  /**
   * @param {{method: string, target: string}} request
   * @param {import("../formats/headers.js").Offer} offer
   * @returns {Promise<{invoice: string, ticket: string}>}
   */
  async offer({ method, target }, { amount, maxTimeoutSeconds }) {
    const resource = `${method} ${target}`;
    // A query may hold secrets, and hubs do not need it.
    const memo = resource.split("?")[0];
    const { invoice, ticket } = await this.#node.callForAsset("paywall_offer", { resource, amount, memo, expirySeconds: maxTimeoutSeconds });
    return { invoice, ticket };
  }

  /**
   * @param {import("./refusal.js").PaidRequest} request
   * @returns {Promise<import("./refusal.js").Reservation>}
   */
  async reserve({ method, target, price, payload: { preImage, ticket } }) {
    if (!isBytes32(preImage) || !isBytes32(ticket)) {
      throw new Refusal("invalid_payload", "the payload needs a preImage and a ticket of 32 bytes each");
    }
    const lockHash = hexOf(await crypto.subtle.digest("SHA-256", bytesOf(preImage)));
    if (this.#unconfirmed.has(lockHash)) {
      throw new Refusal(...REFUSALS.PROOF_SPENT);
    }
    const loan = { lockHash, requestId: crypto.randomUUID() };
    const redemption = { resource: `${method} ${target}`, amount: String(price), preImage, ticket, requestId: loan.requestId };
    const borrow = () => this.#node.callForAsset("paywall_redeem", { ...redemption, lendSeconds: LEND_SECONDS });
    const { last } = await borrow().catch((error) => {
      const known = REFUSALS[reasonOf(error) ?? ""];
      throw known ? new Refusal(...known) : nodeUnavailable();
    });
    // A renewal that came after the loan's end would begin another.
    let renewed = Promise.resolve();
    const renewals = setInterval(() => (renewed = renewed.then(borrow).catch(() => {})), RENEW_MILLIS).unref();
    const end = async (/** @type {boolean} */ isSpent) => {
      clearInterval(renewals);
      if (isSpent) {
        this.#unconfirmed.add(lockHash);
      }
      await renewed;
      // A loan that is not released runs out.
      await (isSpent ? this.#confirm(loan) : this.#node.call("paywall_release", loan).catch(() => {}));
      return isSpent ? { cost: price } : {};
    };
    return { transaction: lockHash, charge: () => end(true), giveBack: () => end(last) };
  }

  /**
   * Returns after one try. While the node is away, the tries go on in the background.
   *
   * @param {{lockHash: string, requestId: string}} loan
   */
  async #confirm(loan) {
    try {
      await this.#node.call("paywall_confirm", loan);
      this.#unconfirmed.delete(loan.lockHash);
    } catch {
      void pause(RETRY_MILLIS, undefined, { ref: false }).then(() => this.#confirm(loan));
    }
  }
}

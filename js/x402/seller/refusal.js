/**
 * What a scheme holds for a request while its handler runs.
 *
 * @typedef {object} Reservation
 * @property {string} transaction
 * @property {(cost: bigint) => Promise<Ending>} charge
 * @property {() => Promise<Ending>} giveBack
 *
 * @typedef {{cost?: bigint, charged?: bigint}} Ending `cost` is missing if nothing is spent; `charged` is a tab's total before
 * @typedef {{method: string, target: string, price: bigint, payload: Record<string, unknown>}} PaidRequest
 */

/** Why a request is not served, as an `errorReason` of x402. */
export class Refusal extends Error {
  /**
   * @param {string} errorReason
   * @param {string} message
   * @param {bigint} [charged] the tab's total, for a buyer whose MAC is right
   */
  constructor(errorReason, message, charged) {
    super(message);
    this.errorReason = errorReason;
    this.charged = charged;
  }
}

export function nodeUnavailable() {
  return new Refusal("node_unavailable", "the seller's node cannot decide now; try again with the same payment");
}

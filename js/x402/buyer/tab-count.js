import { least, most } from "../formats/amounts.js";

/**
 * @typedef {{number: number, ended: bigint}} Mark the moment when something was sent, and the costs known by then
 * @typedef {{limit: bigint, price: bigint, sent: Mark}} Try `price` is what the seller is expected to reserve
 */

/** A buyer's own count of a tab. A seller that claims more than the requests allowed gets no more top-ups. */
export class TabCount {
  /** Each payment, from before it starts until it has surely failed. */
  paid = 0n;

  /** The expected price of the requests that are under way. */
  reserved = 0n;

  #allowed = 0n;
  #told = 0n;

  // The rest only estimates what is free, so that a top-up comes in time. No limit depends on it.
  #credited = 0n;
  #ended = 0n;
  #marks = 0;
  #newest = { number: 0, ended: 0n, charged: 0n };

  get spent() {
    return least(this.#allowed, this.#told, this.paid);
  }

  /** What the seller could keep. */
  get atRisk() {
    return this.paid - this.spent;
  }

  /** What the seller must return even if it has charged all that was allowed. */
  get surelyLeft() {
    return most(0n, this.paid - this.#allowed);
  }

  get free() {
    const charged = most(this.#told, this.#newest.charged + this.#ended - this.#newest.ended);
    return most(0n, this.#credited - charged - this.reserved);
  }

  /** @returns {Mark} */
  mark() {
    return { number: ++this.#marks, ended: this.#ended };
  }

  /**
   * @param {bigint} limit
   * @param {bigint} price
   * @returns {Try}
   */
  begin(limit, price) {
    this.#allowed += limit;
    this.reserved += price;
    return { limit, price, sent: this.mark() };
  }

  /**
   * @param {Try} ended
   * @param {bigint | undefined} cost undefined if it may be anything up to the limit
   */
  end({ limit, price }, cost) {
    this.reserved -= price;
    this.#allowed -= limit - least(cost ?? limit, limit);
    this.#ended += least(cost ?? price, limit);
  }

  /**
   * The seller has named the tab's total, in the answer to what was sent then.
   *
   * @param {Mark} sent
   * @param {bigint} charged
   */
  onTold(sent, charged) {
    this.#told = most(this.#told, charged);
    if (sent.number > this.#newest.number) {
      this.#newest = { ...sent, charged };
    }
  }

  /** @param {bigint} total */
  onCredited(total) {
    this.#credited = most(this.#credited, least(total, this.paid));
  }
}

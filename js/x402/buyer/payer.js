import { SluiceError } from "../errors.js";
import { isSameAddress, least, most } from "../formats/amounts.js";

/**
 * How a buyer's payments are made: through a node, or by a peer in the same program.
 *
 * @typedef {object} Payer
 * @property {(invoice: string) => Promise<InvoiceTerms>} termsOf Checks the payee's signature.
 * @property {(order: Order) => Promise<Outcome>} pay Waits for the payment's end, and pays an order once however often
 *   it is called. It throws only if the outcome is not known yet.
 * @property {() => Promise<{id: string, refundOf: string, network: string, asset: string, amount: bigint}[]>} refunds The newest
 *   that have arrived, each with the lockHash of the payment that its sender says it refunds.
 */

/**
 * @typedef {{payee: string, network: string, asset: string, amount: bigint, lockHash: string, hold: boolean}} InvoiceTerms
 *   `amount` is 0 if the payer is to pick it
 * @typedef {{paymentId: string, invoice: string, lockHash: string, amount: bigint, maxFee: bigint, refundable: boolean}} Order
 * @typedef {{preImage: string, failure?: undefined} | {failure: SluiceError}} Outcome
 *   After a failure nothing was paid, unless its `data.mayHaveHappened` is true.
 * @typedef {{unit: import("../formats/amounts.js").Unit, maxPrice: bigint, maxTab?: bigint, maxFee?: bigint}} Limits
 */

/**
 * The order for a seller's invoice. The buyer's limits have seen only the offer, so the invoice must keep to that.
 *
 * @param {Payer} payer
 * @param {string} invoice
 * @param {import("../formats/headers.js").Offer} offer
 * @param {{amount: bigint, limits: Limits, refundable: boolean}} asked `amount` is the most that it may be for
 * @returns {Promise<Order>}
 */
export async function orderFor(payer, invoice, offer, { amount: highest, limits, refundable }) {
  const { payee, network, asset, amount, lockHash, hold } = await payer.termsOf(invoice);
  if (!isSameAddress(payee, offer.payTo) || network !== offer.network || !isSameAddress(asset, offer.asset) || hold || !amount || amount > highest) {
    throw new SluiceError("INVALID_INVOICE", "the seller's invoice is not for the amount, asset and payee of its offer");
  }
  const usual = (amount + 99n) / 100n;
  // A tab may be spent by few requests. So a limit above the usual counts once, and a lower one for each request that the payment covers.
  const maxFee = limits.maxFee === undefined ? usual : most(limits.maxFee, least(usual, limits.maxFee * (amount / BigInt(offer.amount))));
  return { paymentId: `x402-${crypto.randomUUID()}`, invoice, lockHash, amount, maxFee, refundable };
}

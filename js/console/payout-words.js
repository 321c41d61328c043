// Describes the settings of automatic payouts.
import { asPercent, formatAmount } from "./money.js";
import { fullId } from "./widgets.js";

/**
 * @import { Child } from "./dom.js"
 * @import { Asset, PayoutValues } from "./types.js"
 */

/** @type {Record<keyof PayoutValues, string>} */
export const LABELS = {
  beneficiary: "Beneficiary",
  payoutThreshold: "Threshold",
  payoutExhaustedPercent: "Exhausted at",
  payoutMaxFeePpm: "Highest fee",
  coinPrice: "Price of the coin",
};

export const CREDITED =
  "The transfer was refused. The ledger keeps it as a credit of the recipient's, until it is claimed.";

export const NAMES = /** @type {(keyof PayoutValues)[]} */ (Object.keys(LABELS));

/**
 * @param {PayoutValues} values
 * @param {Asset} asset
 * @returns {Record<keyof PayoutValues, Child>}
 */
export function describePayouts(values, asset) {
  const { beneficiary, payoutThreshold, payoutExhaustedPercent: percent } = values;
  return {
    beneficiary: beneficiary ? fullId(beneficiary) : "None: payouts are off",
    payoutThreshold:
      payoutThreshold === "0" ? "None" : `${formatAmount(payoutThreshold, asset)} in a channel`,
    payoutExhaustedPercent: percent === 0 ? "Never" : `${percent}% of a channel on this side`,
    payoutMaxFeePpm: `${asPercent(values.payoutMaxFeePpm)} of the payout`,
    coinPrice:
      values.coinPrice === "0"
        ? "Not set: gas is weighed by the reveal cost, and without one, payouts wait"
        : formatAmount(values.coinPrice, asset),
  };
}

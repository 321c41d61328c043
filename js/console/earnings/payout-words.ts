// Describes the settings of automatic payouts.
import { asPercent, formatAmount } from "../../ui/amounts.ts";
import type { Asset, PayoutValues } from "../store/api.ts";

export const LABELS: Record<keyof PayoutValues, string> = {
  beneficiary: "Beneficiary",
  payoutThreshold: "Threshold",
  payoutExhaustedPercent: "Exhausted at",
  payoutMaxFeePpm: "Highest fee",
  coinPrice: "Price of the coin",
};

export const NAMES = Object.keys(LABELS) as (keyof PayoutValues)[];

export function describePayouts(values: PayoutValues, asset: Asset) {
  const { beneficiary, payoutThreshold, payoutExhaustedPercent: percent } = values;
  return {
    beneficiary: beneficiary || "None: payouts are off",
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

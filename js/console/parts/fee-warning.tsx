// Warns of a fee above the share that the node would pay without being told to.
import { percentOf } from "../../ui/amounts.ts";
import { Callout } from "./text.tsx";

export const isHighFee = (fee: string, amount: string, usualPercent: number) =>
  BigInt(fee) > (BigInt(amount) * BigInt(usualPercent) + 99n) / 100n;

/** What the node allows a route by default: 1% of the amount, rounded up. */
export const usualMaxFee = (amount: string) => ((BigInt(amount) + 99n) / 100n).toString();

export const ROUTE_PERCENT = 1;
export const HUB_SERVICE_PERCENT = 5;

export const FeeWarning = (props: { fee?: string; amount: string; usualPercent: number }) =>
  props.fee && props.amount !== "0" && isHighFee(props.fee, props.amount, props.usualPercent) ? (
    <Callout tone="warning">
      <strong>High fee</strong> It is {percentOf(BigInt(props.fee), BigInt(props.amount))}% of the
      amount. The usual limit is {props.usualPercent}%.
    </Callout>
  ) : null;

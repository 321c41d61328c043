// Says how a payment stands, and what a failed one has cost.
import type { Tone } from "../parts/text.tsx";
import type { Payment } from "../store/api.ts";

type Outcome = Pick<Payment, "status" | "failure"> & { kind?: string };

/** A rebalance has no parts, so this reason says that it went out and never came back. */
const isLost = ({ kind, failure }: Outcome) =>
  kind === "rebalance" && failure?.reason === "PARTLY_PAID";

export function whatWasPaid(payment: Outcome) {
  if (isLost(payment)) {
    return "The amount and the fee are spent.";
  }
  switch (payment.failure?.reason) {
    case "HISTORY_LOST":
      return "The node lost data, so only the payee knows whether it was paid.";
    case "PARTLY_PAID":
      return "Some of its parts were paid, and that money is spent.";
    default:
      return "Nothing was paid.";
  }
}

export function statusOf(payment: Outcome): [string, Tone] {
  const { status, failure } = payment;
  if (status !== "failed") {
    return status === "pending" ? ["Pending", "warning"] : ["Succeeded", "good"];
  }
  const labels: Record<string, string> = { PARTLY_PAID: "Partly paid", HISTORY_LOST: "Unknown" };
  return [isLost(payment) ? "Lost" : (labels[failure?.reason ?? ""] ?? "Failed"), "bad"];
}

export function nounOf({ kind, refundOf }: Payment) {
  const nouns: Record<string, string> = { withdrawal: "Withdrawal", rebalance: "Rebalance" };
  return refundOf ? "Refund" : (nouns[kind] ?? "Payment");
}

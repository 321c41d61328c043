// Says how a payment stands, and what a failed one has cost.
import type { Tone } from "../parts/text.tsx";
import type { Failure, Payment } from "../store/api.ts";

export function whatWasPaid(failure?: Failure) {
  switch (failure?.reason) {
    case "HISTORY_LOST":
      return "The node lost data, so only the payee knows whether it was paid.";
    case "PARTLY_PAID":
      return "Some of its parts were paid, and that money is spent.";
    default:
      return "Nothing was paid.";
  }
}

export function statusOf({ status, failure }: Pick<Payment, "status" | "failure">): [string, Tone] {
  if (status !== "failed") {
    return status === "pending" ? ["Pending", "warning"] : ["Succeeded", "good"];
  }
  const labels: Record<string, string> = { PARTLY_PAID: "Partly paid", HISTORY_LOST: "Unknown" };
  return [labels[failure?.reason ?? ""] ?? "Failed", "bad"];
}

export function nounOf({ kind, refundOf }: Payment) {
  const nouns: Record<string, string> = { withdrawal: "Withdrawal", rebalance: "Rebalance" };
  return refundOf ? "Refund" : (nouns[kind] ?? "Payment");
}

// Says how an invoice stands.
import { Badge, type Tone } from "../parts/text.tsx";
import type { Invoice } from "../store/api.ts";

export const STATUSES: Record<Invoice["status"], string> = {
  open: "Not paid yet",
  held: "Held",
  paid: "Paid",
  expired: "Expired",
  cancelled: "Cancelled",
  unknown: "Unknown",
};

const TONES: Partial<Record<Invoice["status"], Tone>> = {
  held: "warning",
  paid: "good",
  unknown: "bad",
};

export function InvoiceBadge({ invoice }: { invoice: Invoice }) {
  const { status, amount = "0", refundedAmount = "0" } = invoice;
  if (refundedAmount !== "0") {
    const isWhole = BigInt(refundedAmount) >= BigInt(amount);
    return <Badge tone="plain">{isWhole ? "Refunded" : "Partly refunded"}</Badge>;
  }
  return <Badge tone={TONES[status] ?? "plain"}>{STATUSES[status]}</Badge>;
}

// Describes a stream's terms and state, from this node's side.
import { Badge } from "../parts/text.tsx";
import type { Stream } from "../store/api.ts";
import type { exact } from "../store/node.ts";

const REASONS: Record<string, string> = {
  overcharge: "A bill was higher than the consumer's own count allows",
  budget: "The consumer's budget ran out",
  fee: "The hubs' fee was above the consumer's limit",
  late: "A bill was not paid in time",
  silent: "One side heard nothing from the other for too long",
  restored: "A node was restored from a backup",
};

export const directionOf = ({ role }: Stream) => (role === "provider" ? "to" : "from");

export const unpaidOf = ({ billed, paid }: Stream) => BigInt(billed) - BigInt(paid);

export function whyClosed({ closeReason = "", role }: Stream) {
  if (closeReason === "consumer" || closeReason === "provider") {
    return closeReason === role ? "This node closed it" : `The ${closeReason} closed it`;
  }
  return REASONS[closeReason] ?? closeReason;
}

export const pricesOf = (stream: Stream, format: typeof exact) =>
  Object.entries({ hour: stream.pricePerHour, GiB: stream.pricePerGiB })
    .filter(([, price]) => price !== "0")
    .map(([unit, price]) => `${format(price, stream)} per ${unit}`);

/** To the node, "settled" only means that nothing more will be paid. */
export function StreamBadge({ stream }: { stream: Stream }) {
  if (stream.status === "open") {
    return <Badge tone="good">Open</Badge>;
  }
  if (!stream.settled) {
    return <Badge tone="warning">Settling</Badge>;
  }
  return unpaidOf(stream) > 0n ? (
    <Badge tone="bad">Closed unpaid</Badge>
  ) : (
    <Badge tone="plain">Closed</Badge>
  );
}

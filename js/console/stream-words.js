// Describes a stream's terms and state, from this node's side.
import { badge } from "./widgets.js";

/** @import { Stream } from "./types.js" */

/** @type {Record<string, string>} */
const REASONS = {
  overcharge: "A bill was higher than the consumer's own count allows",
  budget: "The consumer's budget ran out",
  fee: "The hubs' fee was above the consumer's limit",
  late: "A bill was not paid in time",
  silent: "One side heard nothing from the other for too long",
  restored: "A node was restored from a backup",
};

/** @param {Stream} stream */
export const directionOf = ({ role }) => (role === "provider" ? "to" : "from");

/** @param {Stream} stream */
export const unpaidOf = ({ billed, paid }) => BigInt(billed) - BigInt(paid);

/** @param {Stream} stream */
export function whyClosed({ closeReason = "", role }) {
  if (closeReason === "consumer" || closeReason === "provider") {
    return closeReason === role ? "This node closed it" : `The ${closeReason} closed it`;
  }
  return REASONS[closeReason] ?? closeReason;
}

/**
 * @param {Stream} stream
 * @param {(units: string) => string} format
 */
export function pricesOf({ pricePerHour, pricePerGiB }, format) {
  return [
    [pricePerHour, "hour"],
    [pricePerGiB, "GiB"],
  ]
    .filter(([price]) => price !== "0")
    .map(([price, unit]) => `${format(price)} per ${unit}`);
}

/**
 * To the node, "settled" only means that nothing more will be paid.
 *
 * @param {Stream} stream
 */
export function streamBadge(stream) {
  if (stream.status === "open") {
    return badge("Open", "good");
  }
  if (!stream.settled) {
    return badge("Settling", "warning");
  }
  return unpaidOf(stream) > 0n ? badge("Closed unpaid", "bad") : badge("Closed", "plain");
}

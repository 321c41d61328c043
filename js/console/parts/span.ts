// The stretch of time that a plot shows, cut into whole hours or days of UTC.
import { info } from "../store/node.ts";
import { Choice } from "./fields.tsx";

export interface Span {
  period: "hour" | "day";
  count: number;
}

const PERIODS = {
  hour: { length: 3_600_000, format: inUtc({ timeStyle: "short" }) },
  day: { length: 86_400_000, format: inUtc({ day: "numeric", month: "short" }) },
};

function inUtc(options: Intl.DateTimeFormatOptions) {
  return new Intl.DateTimeFormat("en-GB", { ...options, timeZone: "UTC" });
}

export const spanChoice = (days: number) =>
  new Choice<Span>("Span", [
    ["24 hours", { period: "hour", count: 24 }],
    [`${days} days`, { period: "day", count: days }],
  ]);

/** Oldest first, up to the node's present. */
export function slotsOf({ period, count }: Span) {
  const { length, format } = PERIODS[period];
  const first = (Math.floor(Date.parse(info().time) / length) - count + 1) * length;
  return Array.from({ length: count }, (_, index) => {
    const start = first + index * length;
    const [from, until] = [start, start + length].map((time) => new Date(time).toISOString());
    return { start, from, until, label: format.format(start) };
  });
}

// Formats ids, counts, sizes and times.

const DURATION_UNITS = Object.entries({ day: 86_400, hour: 3_600, minute: 60 });
const BYTE_UNITS = ["KiB", "MiB", "GiB", "TiB", "PiB"];

export const shorten = (hex: string) => `${hex.slice(0, 6)}…${hex.slice(-4)}`;

export const formatCount = (count: number) => count.toLocaleString("en-US");

export const counted = (count: number, noun: string) =>
  `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;

/** Turns a name such as `NO_ROUTE` or `deposit_fee` into words. */
export const asWords = (name: string) =>
  name.charAt(0).toUpperCase() + name.slice(1).toLowerCase().replaceAll("_", " ");

export function formatDuration(seconds: number): string {
  const [unit, size] = DURATION_UNITS.find(([, size]) => seconds % size === 0) ?? ["second", 1];
  return counted(seconds / size, unit);
}

/** A length of time as a stopwatch shows it. */
export function formatClock(seconds: number): string {
  const rest = [Math.floor(seconds / 60) % 60, seconds % 60];
  const padded = rest.map((part) => String(part).padStart(2, "0"));
  return [formatCount(Math.floor(seconds / 3_600)), ...padded].join(":");
}

/** Cut to two decimals, never rounded up. */
export function formatBytes(bytes: number): string {
  const power = BYTE_UNITS.filter((_, index) => bytes >= 1024 ** (index + 1)).length;
  const size = Math.floor((bytes / 1024 ** power) * 100) / 100;
  return power === 0 ? counted(bytes, "byte") : `${formatCount(size)} ${BYTE_UNITS[power - 1]}`;
}

export const formatTime = (time: string | number) =>
  new Date(time).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "long" });

/** An expiry or a deadline, which the API gives in seconds. */
export const formatDeadline = (seconds: string) => formatTime(Number(seconds) * 1000);

/** The time of day, with the date if it is not today. */
export function briefTime(time: string, now: string): string {
  const date = new Date(time);
  return date.toDateString() === new Date(now).toDateString()
    ? date.toLocaleTimeString("en-GB")
    : date.toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });
}

// Formats ids, counts, sizes and times.

const DURATION_UNITS = Object.entries({ day: 86_400, hour: 3_600, minute: 60 });
const BYTE_UNITS = ["KiB", "MiB", "GiB", "TiB", "PiB"];

/** @param {string} hex */
export const shorten = (hex) => `${hex.slice(0, 6)}…${hex.slice(-4)}`;

/** @param {number} count */
export const formatCount = (count) => count.toLocaleString("en-US");

/** @type {(count: number, noun: string) => string} */
export const counted = (count, noun) => `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;

/** @param {number} seconds */
export function formatDuration(seconds) {
  const [unit, size] = DURATION_UNITS.find(([, size]) => seconds % size === 0) ?? ["second", 1];
  return counted(seconds / size, unit);
}

/**
 * A length of time as a stopwatch shows it.
 *
 * @param {number} seconds
 */
export function formatClock(seconds) {
  const rest = [Math.floor(seconds / 60) % 60, seconds % 60];
  const padded = rest.map((part) => String(part).padStart(2, "0"));
  return [formatCount(Math.floor(seconds / 3_600)), ...padded].join(":");
}

/**
 * Cut to two decimals, never rounded up.
 *
 * @param {number} bytes
 */
export function formatBytes(bytes) {
  const power = BYTE_UNITS.filter((_, index) => bytes >= 1024 ** (index + 1)).length;
  const size = Math.floor((bytes / 1024 ** power) * 100) / 100;
  return power === 0 ? counted(bytes, "byte") : `${formatCount(size)} ${BYTE_UNITS[power - 1]}`;
}

/** @param {string | number} time */
export function formatTime(time) {
  return new Date(time).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "long" });
}

/**
 * The time of day, or the date if it is not today.
 *
 * @param {string} time
 * @param {string} now
 */
export function briefTime(time, now) {
  const date = new Date(time);
  return date.toDateString() === new Date(now).toDateString()
    ? date.toLocaleTimeString("en-GB")
    : date.toLocaleDateString("en-GB", { day: "numeric", month: "short" });
}

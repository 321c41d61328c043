// Ids, counts and times in words.

const DURATION_UNITS = Object.entries({ day: 86_400, hour: 3_600, minute: 60 });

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

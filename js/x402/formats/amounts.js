/**
 * An asset as x402 names it, and how people write it.
 *
 * @typedef {{network: string, asset: string, symbol: string, decimals: number}} Unit
 */

const BASE_UNITS = /^(0|[1-9]\d{0,38})$/;

/**
 * @param {unknown} text
 * @returns {bigint | undefined} undefined unless it is a decimal string in base units
 */
export function unitsIn(text) {
  return typeof text === "string" && BASE_UNITS.test(text) ? BigInt(text) : undefined;
}

/**
 * Reads "1.5 TST". A bare number is refused, as it could mean whole units or base units.
 *
 * @param {string} name of the option, for the error
 * @param {unknown} text
 * @param {Unit} unit
 */
export function parseAmount(name, text, { symbol, decimals }) {
  if (String(text).trim() === "0") {
    return 0n;
  }
  const [, whole, fraction = "", named] = /^\s*(\d+)(?:\.(\d+))?\s+(\S.*?)\s*$/.exec(String(text)) ?? [];
  if (named?.toLowerCase() !== symbol.toLowerCase()) {
    throw new TypeError(`${name} must be an amount such as "1.5 ${symbol}", not ${JSON.stringify(String(text))}`);
  }
  if (/[1-9]/.test(fraction.slice(decimals))) {
    throw new RangeError(`${name} is finer than the ${decimals} decimals of ${symbol}`);
  }
  return BigInt(whole + fraction.slice(0, decimals).padEnd(decimals, "0"));
}

/**
 * @param {bigint} units
 * @param {Unit} unit
 */
export function formatAmount(units, { symbol, decimals }) {
  const one = 10n ** BigInt(decimals);
  const fraction = String(units % one).padStart(decimals, "0").replace(/0+$/, "");
  return `${units / one}${fraction && `.${fraction}`} ${symbol}`;
}

/** @param {bigint[]} amounts */
export const least = (...amounts) => amounts.reduce((a, b) => (a < b ? a : b));

/** @param {bigint[]} amounts */
export const most = (...amounts) => amounts.reduce((a, b) => (a > b ? a : b));

/**
 * @param {unknown} one
 * @param {unknown} other
 */
export function isSameAddress(one, other) {
  return typeof one === "string" && typeof other === "string" && one.toLowerCase() === other.toLowerCase();
}

// Reads and writes amounts, which are always exact base units.

export interface Denomination {
  symbol: string;
  decimals: number;
}

/** Base units, as a number or as the API's decimal string. */
export type Units = bigint | string;

const BRIEF_DIGITS = 4;
const PPM_DECIMALS_AS_PERCENT = 4;

/** Takes an amount as people type it, with or without its symbol. */
export function parseAmount(text: string, { symbol, decimals }: Denomination): bigint {
  const hasSymbol = text.toLowerCase().endsWith(symbol.toLowerCase());
  const digits = (hasSymbol ? text.slice(0, -symbol.length) : text).trim();
  const [, whole, fraction = ""] = /^(\d*)(?:\.(\d+))?$/.exec(digits) ?? [];
  if (!whole && !fraction) {
    throw new Error("Write the amount in digits, with a point and no commas, such as 1250.5.");
  }
  if (/[1-9]/.test(fraction.slice(decimals))) {
    throw new Error(`${symbol} has only ${decimals} decimals.`);
  }
  return BigInt(whole + fraction.slice(0, decimals).padEnd(decimals, "0"));
}

export function formatUnits(units: Units, decimals: number): string {
  const signed = BigInt(units);
  const size = signed < 0n ? -signed : signed;
  const one = 10n ** BigInt(decimals);
  const fraction = (size % one).toString().padStart(decimals, "0").replace(/0+$/, "");
  const whole = (size / one).toLocaleString("en-US");
  return `${signed < 0n ? "−" : ""}${whole}${fraction && "."}${fraction}`;
}

/** For a field or a file, where a program reads it back. */
export const plainUnits = (units: Units, decimals: number) =>
  formatUnits(units, decimals).replaceAll(",", "").replace("−", "-");

/** For lists: a long fraction is cut, never rounded, and ends in an ellipsis. */
export function briefUnits(units: Units, decimals: number): string {
  const text = formatUnits(units, decimals);
  const start = /^−?0\.0*|^.*\./.exec(text)?.[0] ?? text;
  const end = start.length + BRIEF_DIGITS;
  return text.length > end + 1 ? `${text.slice(0, end)}…` : text;
}

export const formatAmount = (units: Units, { decimals, symbol }: Denomination) =>
  `${formatUnits(units, decimals)} ${symbol}`;

export const briefAmount = (units: Units, { decimals, symbol }: Denomination) =>
  `${briefUnits(units, decimals)} ${symbol}`;

export const asPercent = (ppm: number) => `${formatUnits(BigInt(ppm), PPM_DECIMALS_AS_PERCENT)}%`;

/** A percentage that is cut to two decimals. */
export const percentOf = (part: bigint, whole: bigint) =>
  whole > 0n ? Number((part * 10_000n) / whole) / 100 : 0;

export const sumOf = (all: Units[]) => all.reduce<bigint>((sum, units) => sum + BigInt(units), 0n);

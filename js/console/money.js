// Amounts as exact base units, and the assets that they are in.
import { shorten } from "./format.js";

/** @import { Asset, AssetName, NodeInfo } from "./types.js" */

const BRIEF_DIGITS = 4;
const PPM_DECIMALS_AS_PERCENT = 4;

/**
 * @param {NodeInfo} info
 * @returns {Asset[]}
 */
export function assetsOf(info) {
  return info.chains.flatMap(({ chainId, assets }) =>
    assets.map(({ assetId, symbol, decimals }) => ({ chainId, assetId, symbol, decimals })),
  );
}

/** @type {(a: AssetName, b: AssetName) => boolean} */
export const isSameAsset = (a, b) => a.chainId === b.chainId && a.assetId === b.assetId;

/**
 * An asset that the node does not list is shown in base units.
 *
 * @param {NodeInfo} info
 * @param {AssetName} name
 * @returns {Asset}
 */
export function findAsset(info, { chainId, assetId }) {
  const known = assetsOf(info).find((asset) => isSameAsset(asset, { chainId, assetId }));
  return known ?? { chainId, assetId, symbol: `units of ${shorten(assetId)}`, decimals: 0 };
}

/**
 * @param {string} text
 * @param {Asset} asset
 */
export function parseAmount(text, { symbol, decimals }) {
  const [, whole, fraction = ""] = /^(\d*)(?:\.(\d+))?$/.exec(text) ?? [];
  if (!whole && !fraction) {
    throw new Error("Write the amount in digits, with a point and no commas, such as 1250.5.");
  }
  if (/[1-9]/.test(fraction.slice(decimals))) {
    throw new Error(`${symbol} has only ${decimals} decimals.`);
  }
  return BigInt(whole + fraction.slice(0, decimals).padEnd(decimals, "0"));
}

/**
 * @param {bigint | string} units
 * @param {number} decimals
 */
export function formatUnits(units, decimals) {
  const signed = BigInt(units);
  const size = signed < 0n ? -signed : signed;
  const one = 10n ** BigInt(decimals);
  const fraction = (size % one).toString().padStart(decimals, "0").replace(/0+$/, "");
  const whole = (size / one).toLocaleString("en-US");
  return `${signed < 0n ? "−" : ""}${whole}${fraction && "."}${fraction}`;
}

/**
 * For lists: a long fraction is cut, never rounded, and ends in an ellipsis.
 *
 * @param {bigint | string} units
 * @param {number} decimals
 */
export function briefUnits(units, decimals) {
  const text = formatUnits(units, decimals);
  const start = /^−?0\.0*|^.*\./.exec(text)?.[0] ?? text;
  const end = start.length + BRIEF_DIGITS;
  return text.length > end + 1 ? `${text.slice(0, end)}…` : text;
}

/** @type {(units: bigint | string, asset: Asset) => string} */
export const formatAmount = (units, asset) =>
  `${formatUnits(units, asset.decimals)} ${asset.symbol}`;

/** @type {(units: bigint | string, asset: Asset) => string} */
export const briefAmount = (units, asset) => `${briefUnits(units, asset.decimals)} ${asset.symbol}`;

/** @param {number} ppm */
export const asPercent = (ppm) => `${formatUnits(BigInt(ppm), PPM_DECIMALS_AS_PERCENT)}%`;

/**
 * A rounded percentage, for drawing only.
 *
 * @type {(part: bigint, whole: bigint) => number}
 */
export const percentOf = (part, whole) => (whole > 0n ? Number((part * 10_000n) / whole) / 100 : 0);

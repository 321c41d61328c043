// Amounts as people type them.
import { formatUnits } from "viem";
import type { Amount, AssetInfo } from "../api.ts";
import { SluiceError } from "../errors.ts";
import { AMOUNT_LIMIT } from "../rules/values.ts";

const plain = (symbol: string) => symbol.replace(/[^a-z0-9]/gi, "").toLowerCase();

/** By its address, or by its symbol in any case and without its odd signs. */
export function assetNamed<T extends AssetInfo>(assets: readonly T[], name: string): T {
  const exact = assets.filter((one) => one.symbol === name || one.assetId === name.toLowerCase());
  const found =
    exact.length > 0 ? exact : assets.filter((one) => plain(one.symbol) === plain(name));
  if (found.length !== 1) {
    const symbols = assets.map((one) => one.symbol).join(", ");
    throw new SluiceError("UNKNOWN_ASSET", `"${name}" names no one asset of these: ${symbols}`);
  }
  return found[0];
}

export function readAmount<T extends AssetInfo>(
  assets: readonly T[],
  given: Amount,
): { asset: T; units: bigint } {
  const invalid = (why: string) => new SluiceError("INVALID_AMOUNT", why);
  let asset;
  let digits;
  if (typeof given === "object" && typeof given?.assetId === "string") {
    asset = assetNamed(assets, given.assetId);
    digits = String(given.amount);
    if (!/^\d+$/.test(digits)) {
      throw invalid(`${digits} is not a whole number of base units`);
    }
  } else {
    const parts = /^\s*(\d+|(?=\.\d))(?:\.(\d+))?(?:\s+(?![\d.,]+\s)|(?=\p{L}))(\S.*?)\s*$/u.exec(
      String(given),
    );
    if (!parts) {
      throw invalid(
        `Write an amount with a point and its asset, as in "1.5 ${assets[0].symbol}", and not "${String(given)}"`,
      );
    }
    asset = assetNamed(assets, parts[3]);
    const fraction = (parts[2] ?? "").replace(/0+$/, "");
    if (fraction.length > asset.decimals) {
      throw invalid(`${asset.symbol} has only ${asset.decimals} decimals`);
    }
    digits = parts[1] + fraction.padEnd(asset.decimals, "0");
  }
  const units = BigInt(digits);
  if (units >= AMOUNT_LIMIT) {
    throw invalid("The amount is too large");
  }
  return { asset, units };
}

export function writeAmount(asset: AssetInfo, units: bigint): string {
  return `${formatUnits(units, asset.decimals)} ${asset.symbol}`;
}

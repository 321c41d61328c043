// Which of the channels that the chain shows in our name a recovery takes on.
import { NO_ACCOUNT, fundedAssets, holdingsOf, unpaidAssets } from "./state.ts";
import type { Hex } from "../api.ts";
import type { Facts } from "./values.ts";

/** Anyone can log a channel in this key's name, for the gas and a deposit. */
const MOST_OF_A_KIND = 8;

export const hasEnded = (facts: Facts): boolean =>
  facts.concluded && unpaidAssets(facts).length === 0;

const ownDeposits = (facts: Facts, asset: Hex) =>
  (facts.accounts[asset] ?? NO_ACCOUNT).deposited[0];

/**
 * The largest of each asset, by what they hold and by what was deposited for us. A hub gets back what
 * it deposits for itself, and a token may be its own, so no one order would keep ours among them.
 */
export function worthRecovering<T extends { facts: Facts; atHead: Facts }>(all: readonly T[]): T[] {
  const live = all.filter(({ facts }) => !hasEnded(facts));
  const assets = new Set(live.flatMap(({ atHead }) => fundedAssets(atHead)));
  const largest = (asset: Hex, measure: typeof holdingsOf) =>
    live
      .filter(({ facts }) => !facts.accounts[asset]?.paidOut)
      .filter(({ atHead }) => holdingsOf(atHead, asset) > 0n && measure(atHead, asset) > 0n)
      .toSorted((one, other) => Number(measure(other.atHead, asset) - measure(one.atHead, asset)))
      .slice(0, MOST_OF_A_KIND);
  const chosen = [...assets].flatMap((asset) => [
    ...largest(asset, ownDeposits),
    ...largest(asset, holdingsOf),
  ]);
  return [...new Set(chosen)];
}

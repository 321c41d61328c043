// The balances, as the screens need them.
import type { AssetInfo, Peer } from "sluice-peer";
import { isCoin } from "../parts/words.ts";
import { status } from "./session.ts";

export const balanceOf = ({ assetId }: AssetInfo) =>
  status.value!.balances.find((balance) => balance.assetId === assetId)!;

export const spendable = (asset: AssetInfo): bigint => BigInt(balanceOf(asset).spendable);

/** Those with funds first, and tokens before the coin, since they need no gas. */
export function assetsInOrder(peer: Peer): AssetInfo[] {
  const rank = (asset: AssetInfo) => (spendable(asset) > 0n ? 0 : 2) + Number(isCoin(asset));
  return peer.assets.toSorted((one, other) => rank(one) - rank(other));
}

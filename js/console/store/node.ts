// What every view needs to know of the node: its assets, its role, and what the token may do.
import { computed } from "@preact/signals";
import { briefAmount, formatAmount, type Units } from "../../ui/amounts.ts";
import { shorten } from "../../ui/format.ts";
import type { Asset, AssetName, Method, NodeInfo } from "./api.ts";
import { live } from "./live.ts";

/** The frame shows no view before this has loaded. */
export const info = () => live("node_info").data as NodeInfo;

/** A signal of its own for each part, so that a new block does not draw the whole page again. */
function steady<Part>(pick: (node: NodeInfo) => Part): () => Part {
  const text = computed(() => JSON.stringify(pick(info())));
  const part = computed<Part>(() => JSON.parse(text.value));
  return () => part.value;
}

export const ownAddress = steady((node) => node.address);
export const isHub = steady((node) => node.role === "hub");
export const chainIds = steady((node) => node.chains.map((chain) => chain.chainId));

export const assets = steady<Asset[]>((node) =>
  node.chains.flatMap(({ chainId, assets }) =>
    assets.map(({ assetId, symbol, decimals }) => ({ chainId, assetId, symbol, decimals })),
  ),
);

export const can = (method: Method) => live("token_getOwn").data?.methods.includes(method) ?? false;

export const isReadOnly = () => live("token_getOwn").data?.scopes.join() === "read";

export const hasGas = (chainId: number, node: NodeInfo) =>
  node.chains.some((chain) => chain.chainId === chainId && chain.hasGas);

export const isSameAsset = (a: AssetName, b: AssetName) =>
  a.chainId === b.chainId && a.assetId === b.assetId;

/** Only the two fields, as a call takes them. */
export const nameOf = ({ chainId, assetId }: AssetName) => ({ chainId, assetId });

/** The coin that pays for gas on an asset's chain. */
export const coinOf = ({ chainId }: AssetName) => ({ chainId, assetId: `0x${"0".repeat(40)}` });

export const isCoin = (name: AssetName) => isSameAsset(name, coinOf(name));

/** A token that the node does not list is shown in base units. */
export function assetOf(name: AssetName): Asset {
  const unlisted = isCoin(name)
    ? { symbol: "coins", decimals: 18 }
    : { symbol: `units of ${shorten(name.assetId)}`, decimals: 0 };
  return assets().find((asset) => isSameAsset(asset, name)) ?? { ...nameOf(name), ...unlisted };
}

/** Nothing unless the chain has the setting `explorerUrl`. */
export function explorerLink(chainId: number, transactionHash: string) {
  const explorer = live("settings_get", { chainId }).data?.values.explorerUrl?.replace(/\/+$/, "");
  return explorer && `${explorer}/tx/${transactionHash}`;
}

export const onChain = (chainId: number) => (chainIds().length > 1 ? ` on chain ${chainId}` : "");
export const assetLabel = ({ symbol, chainId }: Asset) => symbol + onChain(chainId);

export const exact = (units: Units, name: AssetName) => formatAmount(units, assetOf(name));
export const brief = (units: Units, name: AssetName) => briefAmount(units, assetOf(name));

// The hub that this page is for, and its chains.
import { decodeLink } from "sluice-peer";
import { arbitrum, base, baseSepolia, mainnet, optimism, polygon, sepolia } from "viem/chains";

const PUBLIC_CHAINS = [mainnet, sepolia, base, baseSepolia, optimism, arbitrum, polygon];

/** The file hub.json, beside the page. */
export interface Description {
  joinLink: string;
  /** By chain id. */
  rpcUrls?: Record<string, string>;
}

export async function readDescription(millis: number): Promise<Description | undefined> {
  try {
    const answer = await fetch("hub.json", { signal: AbortSignal.timeout(millis) });
    const description: Description = await answer.json();
    decodeLink(description.joinLink);
    return description;
  } catch {
    return undefined;
  }
}

const publicChain = (chainId: number) => PUBLIC_CHAINS.find(({ id }) => id === chainId);

export const chainName = (chainId: number) => publicChain(chainId)?.name ?? `chain ${chainId}`;

/** The provider is what checks the hub, so on a public chain the hub does not name it. */
export const usualProvider = (chainId: number, description?: Description): string =>
  publicChain(chainId)?.rpcUrls.default.http[0] ?? description?.rpcUrls?.[chainId] ?? "";

import type { Hex } from "./api.ts";
import { readJoinLink } from "./formats/join-link.ts";

/** What a page shows of a join link before it opens a peer. */
export function decodeLink(link: string): { hub: Hex; chainIds: number[] } {
  const { hub, chains } = readJoinLink(link);
  return { hub, chainIds: chains.map(({ chainId }) => chainId) };
}

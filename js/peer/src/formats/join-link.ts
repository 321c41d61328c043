// docs/reference/join-link.md
import { SluiceError } from "../errors.ts";
import type { Hex, Reader } from "./bytes.ts";
import { readChecked } from "./checked-text.ts";

/** In seconds, but for the poll. */
export interface ChainTimes {
  /** A number of blocks, or a tag. */
  confirmations: string;
  pollMillis: number;
  margin: number;
  confirmation: number;
  staleness: number;
  inclusion: number;
  lockTime: number;
}

export interface LinkedAsset {
  token: Hex;
  symbol: string;
  decimals: number;
  revealCost: bigint;
}

export interface LinkedChain {
  chainId: number;
  ledger: Hex;
  startBlock: number;
  disputeTimeout: number;
  assets: LinkedAsset[];
  /** Only on a local chain. */
  times?: ChainTimes;
}

export interface JoinLink {
  hub: Hex;
  endpoints: string[];
  chains: LinkedChain[];
}

export function readJoinLink(text: string): JoinLink {
  try {
    const from = readChecked("sluicejoin1", text);
    if (from.number(1) !== 1) {
      throw new RangeError("it is of a newer version");
    }
    const link = {
      hub: from.bytes(20),
      endpoints: from.list(() => from.text()),
      chains: from.list(() => readChain(from)),
    };
    from.end();
    return link;
  } catch (cause) {
    throw new SluiceError("INVALID_LINK", `This is not a join link: ${(cause as Error).message}`);
  }
}

function readChain(from: Reader): LinkedChain {
  return {
    chainId: from.number(8),
    ledger: from.bytes(20),
    startBlock: from.number(8),
    disputeTimeout: from.number(4),
    assets: from.list(() => ({
      token: from.bytes(20),
      symbol: from.text(),
      decimals: from.number(1),
      revealCost: from.bigint(from.number(2)),
    })),
    times: from.number(1) === 0 ? undefined : readTimes(from),
  };
}

function readTimes(from: Reader): ChainTimes {
  return {
    confirmations: from.text(),
    pollMillis: from.number(4),
    margin: from.number(4),
    confirmation: from.number(4),
    staleness: from.number(4),
    inclusion: from.number(4),
    lockTime: from.number(4),
  };
}

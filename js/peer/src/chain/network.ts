// What a peer believes of a join link, which anyone can write: docs/reference/join-link.md.
import { getContractAddress } from "viem";
import type { AssetInfo } from "../api.ts";
import { SluiceError } from "../errors.ts";
import { type Hex, ZERO_ADDRESS, keccak, lower } from "../formats/bytes.ts";
import type { ChainTimes, JoinLink, LinkedAsset, LinkedChain } from "../formats/join-link.ts";
import { type Ledger, MOST_ASSETS } from "../rules/values.ts";
import {
  LEDGER_CREATION_HASH,
  LEDGER_RUNTIME_HASH,
  TOKEN,
  standardLedger,
  viewsOf,
} from "./contracts.ts";
import { type Provider, quantity } from "./provider.ts";

export interface CarriedAsset extends AssetInfo {
  /** What a reveal is worth in it, where that is fixed. Otherwise 0. */
  revealCost: bigint;
  /** What one whole coin is worth in it, in base units. 0 if that is unknown. */
  coinPrice: bigint;
}

export interface Network {
  hub: Hex;
  ledger: Ledger;
  startBlock: number;
  disputeTimeout: number;
  /** A devnet, whose clock may have been moved. */
  isLocal: boolean;
  times: ChainTimes;
  assets: CarriedAsset[];
}

export const ONE_COIN = 10n ** 18n;
const MINUTE = 60;
const DAY = 86_400;
const DISPUTE_TIMEOUT = 2 * DAY;
const LONGEST_DISPUTE_TIMEOUT = 14 * DAY;
const LOCAL_CHAINS = [31337, 31338, 1337];

/** In minutes, as in docs/reference/chains.md. */
function timesOf(
  confirmations: string,
  ...[confirmation, inclusion, margin, lockTime]: number[]
): ChainTimes {
  return {
    confirmations,
    pollMillis: 2000,
    staleness: 2 * MINUTE,
    confirmation: confirmation * MINUTE,
    inclusion: inclusion * MINUTE,
    margin: margin * MINUTE,
    lockTime: lockTime * MINUTE,
  };
}

const ETHEREUM = { coin: "ETH", usdcForACoin: 5000n, times: timesOf("finalized", 20, 15, 60, 480) };
const OP_STACK = { ...ETHEREUM, times: timesOf("safe", 15, 8, 110, 720) };
const ARBITRUM = { ...ETHEREUM, times: timesOf("safe", 18, 8, 110, 720) };
const POLYGON = { coin: "POL", usdcForACoin: 1n, times: timesOf("finalized", 3, 8, 110, 720) };
const OTHER_TIMES = timesOf("12", 3, 15, 30, 240);

export const PRESETS: Record<number, (typeof ETHEREUM & { usdc: Hex }) | undefined> = {
  1: { ...ETHEREUM, usdc: "0xa0b86991c6218b36c1d19d4a2e9eb0ce3606eb48" },
  11155111: { ...ETHEREUM, usdc: "0x1c7d4b196cb0c7b01d743fbc6116a902379c7238" },
  8453: { ...OP_STACK, usdc: "0x833589fcd6edb6e08f4c7c32d4f71b54bda02913" },
  84532: { ...OP_STACK, usdc: "0x036cbd53842c5426634e7929541ec2318f3dcf7e" },
  10: { ...OP_STACK, usdc: "0x0b2c639c533813f4aa9d7837caf62653d097ff85" },
  42161: { ...ARBITRUM, usdc: "0xaf88d065e77c8cc2239327c5edb3a432268e5831" },
  137: { ...POLYGON, usdc: "0x3c499c542cef5e3811e1192ce70d8cc03d5c3359" },
};

const refusal = (why: string) => new SluiceError("INVALID_LINK", `The link is refused: ${why}`);

/** The provider's chain id picks the chain. */
export async function chainIn(link: JoinLink, provider: Provider): Promise<LinkedChain> {
  const chainId = await provider.chainId();
  const chain = link.chains.find((one) => one.chainId === chainId);
  if (!chain) {
    const named = link.chains.map((one) => one.chainId).join(", ");
    throw new SluiceError(
      "CHAIN_MISMATCH",
      `The provider serves chain ${chainId}, and the hub is on ${named}`,
    );
  }
  return chain;
}

export async function checkLedger(
  { chainId, ledger, startBlock }: LinkedChain,
  provider: Provider,
): Promise<void> {
  if (keccak(await provider.codeAt(ledger)) !== LEDGER_RUNTIME_HASH) {
    throw refusal(`${ledger} does not have the ledger's code`);
  }
  if (ledger === standardLedger() || LOCAL_CHAINS.includes(chainId)) {
    return;
  }
  // The right code with rigged storage could take deposits.
  type Sent = { to: Hex | null; from: Hex; nonce: Hex; input: Hex };
  const block = await provider.request<{ transactions: Sent[] } | null>(
    "eth_getBlockByNumber",
    quantity(startBlock),
    true,
  );
  const makesLedger = ({ to, from, nonce, input }: Sent) =>
    !to &&
    keccak(input) === LEDGER_CREATION_HASH &&
    lower(getContractAddress({ from, nonce: BigInt(nonce) })) === ledger;
  if (!block?.transactions.some(makesLedger)) {
    throw refusal(
      `${ledger} is not the standard ledger, and was not deployed unchanged in block ${startBlock}`,
    );
  }
}

/** What the peer has carried before, it carries still: its channel may hold some. */
export async function networkOf(
  hub: Hex,
  chain: LinkedChain,
  provider: Provider,
  known: readonly CarriedAsset[],
  wanted: readonly string[],
): Promise<Network> {
  const { chainId, startBlock } = chain;
  const isLocal = LOCAL_CHAINS.includes(chainId) && chain.times !== undefined;
  if (chain.disputeTimeout > LONGEST_DISPUTE_TIMEOUT) {
    throw refusal("its dispute timeout is above 14 days");
  }
  const assets = [...known];
  for (const asset of chain.assets) {
    if (assets.length < MOST_ASSETS && !assets.some(({ assetId }) => assetId === asset.token)) {
      const { token: assetId, symbol, decimals, revealCost } = asset;
      const taken = isLocal
        ? {
            assetId,
            symbol,
            decimals,
            revealCost,
            coinPrice: assetId === ZERO_ADDRESS ? ONE_COIN : 0n,
          }
        : await checkAsset(chain, asset, provider, wanted.map(lower).includes(assetId));
      if (
        taken &&
        !assets.some((other) => other.symbol.toLowerCase() === taken.symbol.toLowerCase())
      ) {
        assets.push(taken);
      }
    }
  }
  if (assets.length === 0) {
    throw refusal("it names no asset that this peer would carry");
  }
  return {
    hub,
    ledger: { chainId, contract: chain.ledger },
    startBlock,
    disputeTimeout: Math.max(chain.disputeTimeout, isLocal ? 0 : DISPUTE_TIMEOUT),
    isLocal,
    times: isLocal ? chain.times! : (PRESETS[chainId]?.times ?? OTHER_TIMES),
    assets,
  };
}

async function checkAsset(
  chain: LinkedChain,
  { token: assetId }: LinkedAsset,
  provider: Provider,
  isWanted: boolean,
): Promise<CarriedAsset | undefined> {
  const preset = PRESETS[chain.chainId];
  const coin = preset?.coin ?? "ETH";
  if (assetId === ZERO_ADDRESS) {
    return { assetId, symbol: coin, decimals: 18, revealCost: 0n, coinPrice: ONE_COIN };
  }
  if (assetId === preset?.usdc) {
    return {
      assetId,
      symbol: "USDC",
      decimals: 6,
      revealCost: 0n,
      coinPrice: preset.usdcForACoin * 10n ** 6n,
    };
  }
  const view = viewsOf(provider, TOKEN, assetId);
  const [symbol, decimals] = await Promise.all([view("symbol", []), view("decimals", [])]);
  const name = symbol.toUpperCase();
  if (
    preset &&
    name === "USDC" &&
    !isWanted &&
    !chain.assets.some(({ token }) => token === preset.usdc)
  ) {
    throw refusal(`its USDC at ${assetId} is not the real one`);
  }
  const mayDeceive =
    !/^[\w.-]{1,32}$/.test(symbol) || /USD|EUR|GBP|DAI|ETH|BTC|MATIC/.test(name) || name === coin;
  return mayDeceive && !isWanted
    ? undefined
    : { assetId, symbol, decimals, revealCost: 0n, coinPrice: 0n };
}

// What a peer stores of itself, and how it gets its key.
import { hashMessage } from "viem";
import type { PeerOptions } from "../api.ts";
import type { CarriedAsset } from "../chain/network.ts";
import type { Wallet } from "../chain/wallet.ts";
import { SluiceError } from "../errors.ts";
import { type Hex, join, lower, randomWord, sha256, sizeOf, utf8 } from "../formats/bytes.ts";
import { isSignedBy, signerOf, withLowS } from "../formats/keys.ts";
import type { Ledger } from "../rules/values.ts";

export const PROFILE_KEY = "peer";
export const FORMAT = 1;

/** Its times are in milliseconds. */
export type Profile = Readonly<{
  format: number;
  /** Names the chain, the ledger, the hub and the wallet. */
  name: string;
  signer: Hex;
  /** Not stored where the wallet gives it again with nobody there. */
  key?: Hex;
  /** The store's, when it was last opened. */
  place: string;
  /** When it last started with no funds. What was done before then, only the search can tell. */
  createdAt: number;
  assets: readonly CarriedAsset[];
  /** Those that the chain has not paid out. */
  channels: readonly Hex[];
  /** Whether the search for the key's earlier channels is over. */
  searched: boolean;
  /** Each channel that was opened before this block is known, or has ended. */
  searchFrom?: number;
  /** Until then the key may have done what this store does not show. */
  lostAt: number;
  /** The ids of the deposits that are under way. */
  deposits: readonly string[];
  /** By asset, the locks that the hub left unpaid after it had their secrets. */
  defaults: Readonly<Record<Hex, bigint | undefined>>;
  watchtower?: string;
}>;

/** Any change to this text gives every wallet another key. */
function requestFor(hub: Hex, { chainId, contract }: Ledger): string {
  return [
    "Open my Sluice payment channel.",
    "",
    "Whoever gets this signature can spend all that the channel holds. Sign it only for a Sluice wallet that you trust.",
    "",
    `Hub: ${hub}`,
    `Chain: ${chainId}`,
    `Ledger: ${contract}`,
    "Version: 1",
  ].join("\n");
}

/** The key that signs the halves. `isDerived` says that the wallet can give it again. */
export async function keyFor(
  wallet: Wallet,
  hub: Hex,
  ledger: Ledger,
  { key, saveKey }: PeerOptions,
): Promise<{ key: Hex; isDerived: boolean }> {
  if (key !== undefined) {
    try {
      signerOf(key);
    } catch {
      throw new SluiceError(
        "INVALID_KEY",
        "key must be 0x and the 64 digits that saveKey was given",
      );
    }
    return { key: lower(key), isDerived: false };
  }
  const text = requestFor(hub, ledger);
  const sign = async () => {
    const signature = lower(await wallet.signText(text));
    // A contract's signature depends on its owners, who may change.
    const plain = sizeOf(signature) === 65 ? withLowS(signature) : undefined;
    return plain && isSignedBy(wallet.address, hashMessage(text), plain) ? plain : undefined;
  };
  const signature = await sign();
  if (signature && signature === (await sign())) {
    return { key: sha256(join(utf8("Sluice peer key"), signature)), isDerived: true };
  }
  if (!saveKey) {
    throw new SluiceError(
      "KEY_NOT_REPEATABLE",
      "This wallet does not sign the same way twice, so it could not find its channel again. Give saveKey, or the key that was saved",
    );
  }
  const random = randomWord();
  await saveKey(random);
  return { key: random, isDerived: false };
}

// What a peer needs before it can run: its link, provider, wallet, data and key.
import type { PeerOptions } from "../api.ts";
import { type Network, chainIn, checkLedger, networkOf } from "../chain/network.ts";
import { Provider } from "../chain/provider.ts";
import { type Wallet, walletOf } from "../chain/wallet.ts";
import { SluiceError } from "../errors.ts";
import { readJoinLink } from "../formats/join-link.ts";
import { type Signer, signerOf } from "../formats/keys.ts";
import { platform } from "../platform.ts";
import type { Store } from "../store/store.ts";
import { socketUrls } from "../wire/link.ts";
import { FORMAT, PROFILE_KEY, type Profile, keyFor } from "./profile.ts";
import { readTower } from "./tower.ts";

export interface Parts {
  network: Network;
  provider: Provider;
  wallet: Wallet;
  signer: Signer;
  store: Store;
  profile: Profile;
  urls: string[];
}

export async function gatherParts(options: PeerOptions): Promise<Parts> {
  const link = readJoinLink(options.link);
  const urls = socketUrls(link.endpoints);
  if (urls.length === 0) {
    throw new SluiceError(
      "INVALID_LINK",
      "The link names no WebSocket endpoint. The hub's operator must set wire.listen-web",
    );
  }
  if (options.watchtower !== undefined) {
    readTower(options.watchtower);
  }
  const provider = new Provider(options.rpcUrl);
  const chain = await chainIn(link, provider);
  const wallet = await walletOf(options.wallet, provider, chain.chainId);
  const name = `sluice ${chain.chainId} ${chain.ledger} ${link.hub} ${wallet.address}`;
  const store = await platform.openStore(name, options.directory, options.takeOver === true);
  try {
    const stored = await store.get<Profile>(PROFILE_KEY);
    if (stored && (stored.name !== name || stored.format > FORMAT)) {
      const whose =
        stored.name === name
          ? "a newer release"
          : `another chain, ledger, hub or wallet (${stored.name})`;
      throw new SluiceError(
        "INVALID_CONFIGURATION",
        `The data in ${options.directory ?? "this browser"} is that of ${whose}`,
      );
    }
    if (!stored) {
      await checkLedger(chain, provider);
    }
    const network = await networkOf(
      link.hub,
      chain,
      provider,
      stored?.assets ?? [],
      options.tokens ?? [],
    );
    const { key, isDerived } =
      stored?.key && !options.key
        ? { key: stored.key, isDerived: false }
        : await keyFor(wallet, link.hub, network.ledger, options);
    const signer = signerOf(key);
    if (stored && stored.signer !== signer.address) {
      throw new SluiceError(
        "INVALID_KEY",
        "That is another key than the one with which this data was made",
      );
    }
    const profile = stored ?? {
      format: FORMAT,
      name,
      signer: signer.address,
      key: isDerived && wallet.isUnattended ? undefined : key,
      place: store.place,
      createdAt: 0,
      assets: network.assets,
      channels: [],
      searched: false,
      lostAt: 0,
      deposits: [],
      defaults: {},
    };
    return { network, provider, wallet, signer, store, profile, urls };
  } catch (error) {
    await store.close();
    throw error;
  }
}

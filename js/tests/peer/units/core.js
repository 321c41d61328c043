// The peer's real engine on a store in memory, for tests that add the services that they need.
import { load } from "../internals.js";

export const peer = await load(
  ...["bids", "channel-logs", "contracts", "network", "provider", "wallet"].map((name) => `chain/${name}`),
  ..."backing engine history offers opening outbox paying receiving tower watcher"
    .split(" ")
    .map((name) => `node/${name}`),
  ...["channel", "draft", "duties", "half", "recovering", "state"].map((name) => `rules/${name}`),
  ..."bytes digests invoice keys sealed-payment sealing".split(" ").map((name) => `formats/${name}`),
  "errors",
  "wire/link",
);

export const [signer, hub, tower] = [1, 2, 3].map((key) => peer.signerOf(peer.fixed(key, 32)));
export const [asset, otherAsset] = [7, 8].map((last) => peer.fixed(last, 20));
export const ledger = { chainId: 1, contract: peer.fixed(9, 20) };
const party = ({ address }) => ({ signer: address, payout: address });
export const newChannel = (recovered = false) =>
  peer.newChannel(
    { ledger, alice: party(signer), bob: party(hub), disputeTimeout: 900, salt: peer.randomWord() },
    signer.address,
    recovered,
  );
export const holding = (deposited, token = asset) => ({
  accounts: { [token]: { deposited, withdrawn: [0n, 0n] } },
  concluded: false,
});
export const times = { margin: 9, staleness: 120, confirmation: 60, inclusion: 60, confirmations: "0" };
export const context = {
  signer,
  timing: times,
  now: 1,
  confirmedTime: 1,
  fresh: true,
  connected: true,
  dust: new Map([[asset, 1n]]),
  unknownWorth: new Set(),
  revealed: new Map(),
};

export function newCore(more = {}) {
  const values = new Map();
  const store = {
    get: async (key) => values.get(key),
    write: async (entries) => entries.forEach((value, key) => values.set(key, value)),
  };
  const around = {
    context: () => context,
    onReport() {},
    onEffect() {},
    onRound() {},
    onHalt() {},
  };
  const core = {
    signer,
    store,
    engine: new peer.Engine(store, around),
    history: new peer.History(store),
    network: {
      hub: hub.address,
      ledger,
      times,
      startBlock: 0,
      assets: [{ assetId: asset, symbol: "USDC", decimals: 6, revealCost: 1n }],
    },
    wallet: { address: signer.address },
    watcher: { clock: 5000, dust: context.dust, head: { time: 1 }, isFresh: true, hurry() {} },
    profile: { createdAt: 1, lostAt: 0, searched: true, channels: [], deposits: [], defaults: {} },
    context: () => context,
    changeProfile: (_, change) => Object.assign(core.profile, change),
    ...more,
  };
  return core;
}

// What the peer's services share.
import type { Network } from "../chain/network.ts";
import type { Provider } from "../chain/provider.ts";
import type { Wallet } from "../chain/wallet.ts";
import { SluiceError } from "../errors.ts";
import { writeAmount } from "../formats/amounts.ts";
import type { Hex } from "../formats/bytes.ts";
import type { Signer } from "../formats/keys.ts";
import type { SealingKeys } from "../formats/sealing.ts";
import type { Context } from "../rules/draft.ts";
import { type ChannelState, balanceOf, heldOf, statusOf } from "../rules/state.ts";
import type { Store } from "../store/store.ts";
import { type Link, PATIENCE_MILLIS } from "../wire/link.ts";
import type { Backing } from "./backing.ts";
import type { Engine, Round } from "./engine.ts";
import type { History } from "./history.ts";
import type { Profile } from "./profile.ts";
import type { Tower } from "./tower.ts";
import type { Watcher } from "./watcher.ts";

export interface Core {
  readonly network: Network;
  readonly provider: Provider;
  readonly wallet: Wallet;
  readonly signer: Signer;
  readonly sealingKeys: SealingKeys;
  /** Random for each start. */
  readonly instance: Hex;
  readonly store: Store;
  readonly engine: Engine;
  readonly history: History;
  readonly hub: Link;
  readonly watcher: Watcher;
  readonly tower: Tower;
  readonly backing: Backing;
  readonly profile: Profile;
  changeProfile(round: Round, change: Partial<Profile>): void;
  context(): Context;
  /** Notes that the data has turned out to be old, and freezes every channel. */
  freezeAll(round: Round): void;
}

export const openChannelOf = ({ engine }: Core): ChannelState | undefined =>
  engine.states.find((state) => statusOf(state) === "open");

export const stateOf = ({ engine }: Core, id: Hex): ChannelState => engine.channels.get(id)!.state;

export const isSynced = ({ engine }: Core, id: Hex): boolean =>
  engine.channels.get(id)?.memory.synced ?? false;

export const spendableOf = (state: ChannelState, asset: Hex): bigint =>
  balanceOf(state, state.own, asset) - heldOf(state, asset);

export function inWords({ network }: Core, asset: Hex, units: bigint): string {
  return writeAmount(
    network.assets.find(({ assetId }) => assetId === asset)!,
    units,
  );
}

export function shortOfFunds(
  core: Core,
  state: ChannelState,
  asset: Hex,
  needed: bigint,
): SluiceError {
  const missing = needed - spendableOf(state, asset);
  const more = missing > 0n ? `${inWords(core, asset, missing)} more` : "more";
  return new SluiceError(
    "INSUFFICIENT_FUNDS",
    `You need ${more} in the channel. Deposit it, or choose a smaller amount`,
  );
}

export const staleChain = ({ watcher }: Core): SluiceError =>
  new SluiceError("CHAIN_STALE", `The peer's view of the chain is not current. ${watcher.trouble}`);

/** Waits a while for the hub and a current view of the chain. */
export async function whenOnline(core: Core): Promise<void> {
  if (
    !(await core.engine.until(() => core.hub.connected && core.watcher.isFresh, PATIENCE_MILLIS))
  ) {
    throw core.hub.connected ? staleChain(core) : core.hub.silence();
  }
}

export function notOpen({ engine }: Core): SluiceError {
  const status = engine.states.map(statusOf).find((one) => one !== "closed");
  const advice = {
    frozen: "The channel was recovered, and can only be closed. Close it, and deposit again",
    closing: "The channel is closing. Deposit again once it has closed",
    disputed: "The channel is in a dispute. A deposit opens another",
    open: "The channel was not open. Try again",
  };
  return new SluiceError(
    "CHANNEL_NOT_OPEN",
    status ? advice[status] : "There is no channel. A deposit opens one",
  );
}

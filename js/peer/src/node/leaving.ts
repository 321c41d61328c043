// Takes funds out: a withdrawal, a close that the hub signs too, or a dispute.
import type { Amount, CloseOptions, FundsOptions, Payment } from "../api.ts";
import { SluiceError } from "../errors.ts";
import { readAmount } from "../formats/amounts.ts";
import type { Hex } from "../formats/bytes.ts";
import type { Input } from "../rules/draft.ts";
import {
  type ChannelState,
  NO_ACCOUNT,
  fundedAssets,
  higher,
  isEmpty,
  statusOf,
} from "../rules/state.ts";
import { PATIENCE_MILLIS } from "../wire/link.ts";
import {
  type Core,
  isSynced,
  notOpen,
  openChannelOf,
  shortOfFunds,
  spendableOf,
  staleChain,
  stateOf,
  whenOnline,
} from "./core.ts";
import { askFee, faultOfFee, giveOnce } from "./giving.ts";
import { type Entry, idOrNew, reused } from "./history.ts";
import type { Outbox } from "./outbox.ts";
import { errorOf } from "./words.ts";

/** How long one channel waits for the Sync of another, which the hub may not know. */
const SYNC_MILLIS = 5000;

export const payoutId = (channel: Hex, asset: Hex): string => `payout ${channel} ${asset}`;

type Fee = { asset: Hex; amount: bigint };

export class Leaving {
  readonly #core: Core;
  readonly #outbox: Outbox;

  constructor(core: Core, outbox: Outbox) {
    this.#core = core;
    this.#outbox = outbox;
  }

  async withdraw(given: Amount, options: FundsOptions): Promise<Payment> {
    const core = this.#core;
    const {
      asset: { assetId: asset },
      units: amount,
    } = readAmount(core.network.assets, given);
    const id = idOrNew(options.paymentId);
    const mayGive = (entry?: Entry) => {
      if (
        entry &&
        (entry.payment.kind !== "withdrawal" ||
          entry.payment.assetId !== asset ||
          entry.payment.amount !== String(amount))
      ) {
        throw reused(id);
      }
      return (
        !entry ||
        (entry.payment.status === "failed" && entry.payment.failure?.reason !== "HISTORY_LOST")
      );
    };
    if (amount === 0n) {
      throw new SluiceError("INVALID_AMOUNT", "A withdrawal must be of more than zero");
    }
    if (mayGive(await core.history.get(id))) {
      await whenOnline(core);
      const channel = openChannelOf(core)?.id;
      if (!channel) {
        throw notOpen(core);
      }
      const fee = await this.#withdrawalFee(channel, asset, amount, options.maxFee);
      const give = {
        type: "withdraw",
        payment: id,
        asset,
        amount,
        fee,
        recipient: core.wallet.address,
      } as const;
      const payment = this.#payment(id, "withdrawal", channel, { asset, amount }, fee);
      const refusal = await giveOnce(core, channel, give, { payment }, mayGive);
      if (refusal) {
        throw refusal.reason === "INSUFFICIENT_FUNDS"
          ? shortOfFunds(core, stateOf(core, channel), asset, amount + (fee ?? 0n))
          : errorOf(refusal);
      }
    }
    core.watcher.hurry();
    const { payment } = await core.history.outcomeOf(id);
    if (payment.failure) {
      throw new SluiceError(payment.failure.reason, payment.failure.message, {
        mayHaveHappened: payment.failure.reason === "HISTORY_LOST",
      });
    }
    return payment;
  }

  /** Every channel of the peer's, which is one unless others were recovered. Gives the payouts. */
  async close(options: CloseOptions): Promise<Payment[]> {
    const core = this.#core;
    const { engine, watcher, history } = core;
    await engine.until(() => core.profile.searched);
    await watcher.poll();
    await watcher.readGas();
    const ids = await this.#channelsToClose(options);
    this.#outbox.retryNow();
    for (const id of ids) {
      await (options.force ? this.#dispute(id) : this.#close(id, options.maxFee));
    }
    watcher.hurry();
    await engine.until(() => ids.every((id) => statusOf(stateOf(core, id)) === "closed"));
    const payouts = ids.flatMap((id) =>
      fundedAssets(stateOf(core, id).facts).map((asset) => history.get(payoutId(id, asset))),
    );
    return (await Promise.all(payouts)).flatMap((entry) => entry?.payment ?? []);
  }

  /** Missing if the wallet is to send it. */
  async #withdrawalFee(
    channel: Hex,
    asset: Hex,
    amount: bigint,
    maxFee?: Amount,
  ): Promise<bigint | undefined> {
    const core = this.#core;
    const fee = await askFee(core, channel, asset, "withdrawal");
    if (typeof fee === "bigint") {
      const fault = faultOfFee(core, asset, fee, amount, maxFee);
      if (fault) {
        throw fault;
      }
      return fee;
    }
    await core.watcher.readGas();
    if (!core.watcher.hasGas) {
      throw new SluiceError(
        "NO_GAS",
        `The wallet needs gas for this withdrawal, as the hub does not send it: ${fee.detail}`,
      );
    }
    return undefined;
  }

  async #channelsToClose({ force }: CloseOptions): Promise<Hex[]> {
    const core = this.#core;
    const { engine, hub, watcher, tower } = core;
    const live = () => engine.states.filter((state) => statusOf(state) !== "closed");
    const needsHub = () => live().some((state) => ["open", "frozen"].includes(statusOf(state)));
    if (!force && needsHub()) {
      await whenOnline(core).catch((error: SluiceError) => {
        throw error.reason === "PEER_OFFLINE"
          ? new SluiceError(error.reason, `${error.message}. If it stays away, close by force`)
          : error;
      });
      await engine.until(() => core.profile.deposits.length === 0);
    }
    if (!watcher.isFresh) {
      throw staleChain(core);
    }
    const isArriving = ({ id, facts }: ChannelState) =>
      isEmpty(facts) && !isEmpty(watcher.atHead.get(id) ?? facts);
    await engine.until(() => !live().some(isArriving));
    // Old data gets the newest halves first, from whoever has them.
    const frozen = () => live().filter((state) => state.frozen);
    await engine.until(() => frozen().every(({ id }) => isSynced(core, id)), SYNC_MILLIS);
    const isClosable = (state: ChannelState) =>
      force || statusOf(state) !== "frozen" || isSynced(core, state.id);
    await engine.until(() => live().length === 0 || live().some(isClosable), PATIENCE_MILLIS);
    const isHeard = () =>
      !tower.isNamed || frozen().every(({ id, facts }) => isEmpty(facts) || tower.hasAnswered(id));
    if (!(await engine.until(isHeard, PATIENCE_MILLIS)) && !force) {
      throw new SluiceError(
        "PEER_UNREACHABLE",
        "The watchtower has not said whether it has newer halves. Try again, or close by force",
      );
    }
    // Anyone can log a channel in our name, and the hub closes only those that it knows.
    const chosen = live().filter(isClosable);
    if (chosen.length === 0 && live().length > 0) {
      throw new SluiceError(
        "UNKNOWN_CHANNEL",
        `${hub.silence().message} about this channel. Try again, or close by force`,
      );
    }
    return chosen.map(({ id }) => id);
  }

  async #dispute(id: Hex): Promise<void> {
    const core = this.#core;
    const { engine, tower, watcher, wallet } = core;
    const { facts, dispute } = stateOf(core, id);
    if (fundedAssets(facts).length === 0 && !dispute) {
      await this.#tell(id, { type: "resume" });
      return this.#tell(id, { type: "close", feePaid: false });
    }
    const isGuarded =
      tower.isNamed &&
      (await engine.until(() => tower.guards(id), watcher.hasGas ? 0 : PATIENCE_MILLIS));
    if (!dispute && !facts.concluded && !isGuarded && !watcher.hasGas) {
      throw new SluiceError(
        "NO_GAS",
        `Leaving without the hub takes gas, or a watchtower. Send ${wallet.address} some of the chain's coin`,
      );
    }
    await this.#tell(id, { type: "resume" });
    await this.#tell(id, { type: "dispute" });
  }

  async #close(id: Hex, maxFee?: Amount): Promise<void> {
    const core = this.#core;
    const state = stateOf(core, id);
    if (statusOf(state) === "disputed" || state.facts.concluded) {
      return this.#tell(id, { type: "dispute" });
    }
    if (statusOf(state) === "closing" && state.closing?.submitter !== "undecided") {
      return;
    }
    const feeId = `closing-fee ${id}`;
    const isUnpaid = (entry?: Entry) => !entry || entry.payment.status === "failed";
    const fee = isUnpaid(await core.history.get(feeId))
      ? await this.#closingFee(state, maxFee)
      : "paid";
    await this.#tell(id, { type: "resume" });
    let feePaid = fee !== undefined;
    if (fee && fee !== "paid" && fee.amount > 0n) {
      const payment = this.#payment(feeId, "direct", id, fee);
      feePaid = !(await giveOnce(
        core,
        id,
        { type: "pay", payment: feeId, ...fee },
        { payment },
        isUnpaid,
      ));
    }
    // The Close waits for the fee to be co-signed, and a hub that does not answer ends in a dispute.
    await this.#tell(id, { type: "close", feePaid });
  }

  /** Missing if the hub is not to be paid for sending the close. */
  async #closingFee(state: ChannelState, maxFee?: Amount): Promise<Fee | undefined> {
    const core = this.#core;
    let tooHigh;
    for (const asset of isEmpty(state.facts) ? [] : fundedAssets(state.facts)) {
      const isLimited =
        maxFee === undefined || readAmount(core.network.assets, maxFee).asset.assetId === asset;
      const amount = isLimited ? await askFee(core, state.id, asset, "close") : undefined;
      const balance = spendableOf(state, asset);
      if (typeof amount === "bigint" && amount <= balance) {
        const deposited = (state.facts.accounts[asset] ?? NO_ACCOUNT).deposited[state.side];
        const fault = faultOfFee(core, asset, amount, higher(balance, deposited), maxFee);
        if (!fault) {
          return { asset, amount };
        }
        tooHigh = fault;
      }
    }
    if (tooHigh && !core.watcher.hasGas) {
      throw tooHigh;
    }
    return undefined;
  }

  async #tell(id: Hex, input: Input): Promise<void> {
    const refusal = await this.#core.engine.ask(id, input);
    if (refusal && !["closed", "disputed"].includes(statusOf(stateOf(this.#core, id)))) {
      throw errorOf(refusal);
    }
  }

  #payment(
    paymentId: string,
    kind: Payment["kind"],
    channelAddress: Hex,
    { asset, amount }: Fee,
    fee = 0n,
  ): Payment {
    const sums = { assetId: asset, amount: String(amount), fee: String(fee) };
    const memo = kind === "direct" ? { memo: "The hub's fee for sending the close" } : {};
    return {
      paymentId,
      kind,
      direction: "sent",
      status: "pending",
      ...sums,
      channelAddress,
      createdAt: this.#core.watcher.clock,
      ...memo,
    };
  }
}

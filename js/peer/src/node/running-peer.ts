// Puts the parts together, starts them and stops them.
import type { Payment, PeerOptions } from "../api.ts";
import type { Network } from "../chain/network.ts";
import type { Provider } from "../chain/provider.ts";
import type { Wallet } from "../chain/wallet.ts";
import { SluiceError } from "../errors.ts";
import { type Hex, randomWord } from "../formats/bytes.ts";
import type { Signer } from "../formats/keys.ts";
import { SealingKeys } from "../formats/sealing.ts";
import { type Context, type Effect, type Input, NO_MEMORY, type Report } from "../rules/draft.ts";
import { type ChannelState, isEmpty, statusOf } from "../rules/state.ts";
import { failure } from "../rules/values.ts";
import type { Store } from "../store/store.ts";
import { readChannelMessage, writeChannelMessage } from "../wire/channel-messages.ts";
import { Link } from "../wire/link.ts";
import { type Incoming, writeFailure } from "../wire/values.ts";
import { Backing } from "./backing.ts";
import { type Core, isSynced } from "./core.ts";
import { Depositing } from "./depositing.ts";
import { Engine, type Round, channelKey } from "./engine.ts";
import { type Parts, gatherParts } from "./gathering.ts";
import { History } from "./history.ts";
import { KeyRequests } from "./key-requests.ts";
import { Leaving, payoutId } from "./leaving.ts";
import { Offers } from "./offers.ts";
import { Opening } from "./opening.ts";
import { Outbox } from "./outbox.ts";
import { Paying } from "./paying.ts";
import { PROFILE_KEY, type Profile } from "./profile.ts";
import { Receiving } from "./receiving.ts";
import { Tower } from "./tower.ts";
import { Watcher } from "./watcher.ts";

const TICK_MILLIS = 1000;
/** A peer opens without its hub too, since it may have to leave without it. */
const START_MILLIS = 3000;
const STOP_MILLIS = 5000;
/** The hub repeats what we drop. */
const MOST_WAITING_MESSAGES = 256;

export class RunningPeer implements Core {
  readonly instance = randomWord();
  readonly network: Network;
  readonly provider: Provider;
  readonly wallet: Wallet;
  readonly signer: Signer;
  readonly sealingKeys: SealingKeys;
  readonly store: Store;
  readonly engine: Engine;
  readonly history: History;
  readonly hub: Link;
  readonly watcher: Watcher;
  readonly tower: Tower;
  readonly backing = new Backing(this);
  readonly outbox: Outbox;
  readonly opening: Opening;
  readonly paying: Paying;
  readonly receiving: Receiving;
  readonly depositing: Depositing;
  readonly leaving: Leaving;
  profile: Profile;
  /** After each round, and at a halt. */
  onChange: () => void = () => {};
  readonly #keyRequests = new KeyRequests(this);
  readonly #offers: Offers;
  #ticker?: ReturnType<typeof setInterval>;
  #stopping?: Promise<void>;
  #waitingMessages = 0;

  static async open(options: PeerOptions): Promise<RunningPeer> {
    const parts = await gatherParts(options);
    let peer;
    try {
      peer = new RunningPeer(parts, options);
      await peer.#start(options);
      return peer;
    } catch (error) {
      await peer?.engine.stop();
      await parts.store.close();
      throw error;
    }
  }

  private constructor(parts: Parts, options: PeerOptions) {
    this.network = parts.network;
    this.provider = parts.provider;
    this.wallet = parts.wallet;
    this.signer = parts.signer;
    this.store = parts.store;
    this.profile = parts.profile;
    this.sealingKeys = new SealingKeys(this.signer);
    this.history = new History(this.store);
    this.engine = new Engine(this.store, {
      context: () => this.context(),
      onReport: (round, channel, report) => this.#onReport(round, channel, report),
      onEffect: (channel, effect) => this.#onEffect(channel, effect),
      onRound: () => {
        this.tower.handOver();
        this.onChange();
      },
      onHalt: () => this.#onHalt(),
    });
    this.hub = new Link(
      { signer: this.signer, instance: this.instance, listener: this.network.hub },
      parts.urls,
    );
    this.hub.onChange = (connected) =>
      this.engine.post((round) => connected && this.#tellAll(round, { type: "connected" }));
    this.hub.onMessage = (message) => this.#onMessage(message);
    this.watcher = new Watcher(this);
    this.tower = new Tower(this);
    this.outbox = new Outbox(this);
    this.opening = new Opening(this);
    this.paying = new Paying(this);
    this.receiving = new Receiving(this);
    this.#offers = new Offers(this, options.maxUnsecured ?? []);
    this.depositing = new Depositing(this, this.outbox);
    this.leaving = new Leaving(this, this.outbox);
  }

  context(): Context {
    const { head, confirmed, isFresh, dust, unknownWorth, reveals } = this.watcher;
    return {
      signer: this.signer,
      timing: this.network.times,
      now: head?.time ?? 0,
      confirmedTime: confirmed?.time ?? 0,
      fresh: isFresh,
      connected: this.hub.connected,
      dust,
      unknownWorth,
      revealed: reveals.secrets,
    };
  }

  changeProfile(round: Round, change: Partial<Profile>): void {
    this.profile = { ...this.profile, ...change };
    round.put(PROFILE_KEY, this.profile);
  }

  freezeAll(round: Round): void {
    this.changeProfile(round, { lostAt: this.watcher.clock, searched: false });
    this.#tellAll(round, { type: "freeze" });
  }

  async useWatchtower(watchtower: string): Promise<void> {
    this.tower.use(watchtower);
    await this.engine.run((round) => this.changeProfile(round, { watchtower }));
  }

  /** It first gives the hub and the watchtower a moment to take what is in flight. */
  stop(): Promise<void> {
    const isAtRest = () =>
      !this.hub.connected ||
      this.engine.states.every(
        ({ offer, claims }) => !offer && ![...claims.values()].some(({ outcome }) => outcome),
      );
    const isGuarded = () => !this.tower.isNamed || this.tower.trouble || this.tower.isCurrent;
    this.#stopping ??= this.engine
      .until(() => isAtRest() && isGuarded(), STOP_MILLIS)
      .catch(() => {})
      .then(() => this.engine.stop())
      .then(() => this.store.close());
    return this.#stopping;
  }

  async #start(options: PeerOptions): Promise<void> {
    const { engine, watcher, store } = this;
    await this.history.load();
    await this.backing.load();
    for (const id of this.profile.channels) {
      const state = (await store.get<ChannelState>(channelKey(id)))!;
      if (!state.facts.concluded || statusOf(state) !== "closed") {
        engine.channels.set(id, { state, memory: NO_MEMORY });
        await watcher.load(id);
      }
    }
    // It signs nothing before the hub is dialled.
    await watcher.poll();
    if (!watcher.head) {
      throw new SluiceError("CHAIN_UNREACHABLE", watcher.trouble);
    }
    await engine.run((round) => {
      const isCopy = this.profile.place !== store.place;
      // With no funds here, the wallet may have opened a channel on another device meanwhile.
      const holdsNothing = engine.states.every(
        (state) => statusOf(state) === "closed" || isEmpty(state.facts),
      );
      this.changeProfile(round, {
        channels: [...engine.channels.keys()],
        assets: this.network.assets,
        place: store.place,
        ...(holdsNothing && { searched: false, createdAt: watcher.clock }),
      });
      if (isCopy) {
        this.freezeAll(round);
      }
      this.#tellAll(round, { type: "woke" });
    });
    const watchtower = options.watchtower ?? this.profile.watchtower;
    if (watchtower !== undefined) {
      await this.useWatchtower(watchtower);
    }
    this.#ticker = setInterval(() => this.#tick(), TICK_MILLIS);
    this.#searchIfDue();
    this.hub.dial();
    this.profile.deposits.forEach((id) => this.depositing.follow(id));
    const isSettledIn = ({ id }: ChannelState) =>
      isSynced(this, id) || statusOf(engine.channels.get(id)!.state) === "closed";
    await engine.until(
      () => this.profile.searched && this.hub.connected && engine.states.every(isSettledIn),
      START_MILLIS,
    );
  }

  #tick(): void {
    this.engine.post((round) => this.#tellAll(round, { type: "tick" }));
    this.receiving.onTick();
    this.backing.onTick();
    this.#searchIfDue();
  }

  #searchIfDue(): void {
    if (!this.profile.searched && !this.opening.isSearching) {
      // The empty round tells those who wait that it is over.
      void this.opening.search().then(() => this.engine.post(() => {}));
    }
  }

  #tellAll(round: Round, input: Input): void {
    this.engine.channels.forEach((_, id) => round.tell(id, input));
  }

  #onMessage(incoming: Incoming): void {
    const read = readChannelMessage(incoming);
    if (incoming.case === "proposal") {
      const why = writeFailure(failure("COUNTERPARTY_REFUSED", "this peer opens its own channels"));
      this.hub.send({
        case: "proposalRejected",
        value: { proposalNonce: incoming.value.nonce, failure: why },
      });
    } else if (!read) {
      this.depositing.onMessage(incoming);
      this.#keyRequests.onMessage(incoming);
    } else if (!this.engine.channels.has(read.channel)) {
      if (read.message.type === "Sync") {
        this.opening.onUnknownChannel(read.channel, read.message).catch(() => {});
      }
    } else if (this.#waitingMessages < MOST_WAITING_MESSAGES) {
      this.#waitingMessages++;
      this.engine.post((round) => {
        this.#waitingMessages--;
        round.tell(read.channel, { type: "message", message: read.message });
      });
    }
  }

  #onEffect(channel: ChannelState, effect: Effect): void {
    if (this.engine.halted) {
      return;
    }
    switch (effect.type) {
      case "send":
        // A payment may be spending a deposit that we have not seen yet.
        if (effect.message.type === "Reject" && effect.message.retryable) {
          this.watcher.hurry();
        }
        return this.hub.send(writeChannelMessage(channel.id, effect.message));
      case "submit":
        return this.outbox.submit(channel, effect.call);
      case "readReveals":
        return this.watcher.want(channel.id, effect.hashes);
      case "offered":
        return this.#offers.onOffered(channel.id, effect.lock, effect.note);
    }
  }

  async #onReport(round: Round, channel: ChannelState, report: Report): Promise<void> {
    const record = (
      paymentId: string,
      kind: Payment["kind"],
      direction: Payment["direction"],
      { asset, amount }: { asset: Hex; amount: bigint },
    ) => {
      const sums = { assetId: asset, amount: String(amount), fee: "0" };
      return this.history.put(round, {
        payment: {
          paymentId,
          kind,
          direction,
          status: "succeeded",
          ...sums,
          channelAddress: channel.id,
          createdAt: this.watcher.clock,
        },
      });
    };
    switch (report.type) {
      case "succeeded":
      case "failed":
        return this.history.end(round, report.payment, report);
      case "received":
      case "unpaid":
        return this.receiving.onEnded(round, channel, report);
      case "receivedDirectly":
        return record(`direct ${channel.id} ${report.id}`, "direct", "received", report);
      case "paidOut":
        return report.amount > 0n
          ? record(payoutId(channel.id, report.asset), "payout", "sent", report)
          : undefined;
      case "froze":
        return this.freezeAll(round);
      case "lostTimeEnded":
        return this.changeProfile(round, { lostAt: this.watcher.clock });
    }
  }

  #onHalt(): void {
    const why = this.engine.halted!;
    clearInterval(this.#ticker);
    [this.hub, this.tower, this.watcher, this.provider].forEach((part) => part.stop());
    this.history.halt(why);
    this.receiving.halt(why);
    this.onChange();
  }
}

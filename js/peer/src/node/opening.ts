// Where channels come from: a proposal to the hub, or a search of the chain for this key's own.
import { decodeEventLog, encodeEventTopics } from "viem";
import type { Reading } from "../chain/channel-logs.ts";
import { LEDGER } from "../chain/contracts.ts";
import { type Log, quantity } from "../chain/provider.ts";
import { SluiceError } from "../errors.ts";
import {
  type Hex,
  ZERO_ADDRESS,
  join,
  keccak,
  lower,
  randomWord,
  toBytes,
  toHex,
} from "../formats/bytes.ts";
import { halfDigest } from "../formats/digests.ts";
import { addressOf, isSignedBy } from "../formats/keys.ts";
import { hasEnded, worthRecovering } from "../rules/recovering.ts";
import { type ChannelState, isEmpty, newChannel, statusOf } from "../rules/state.ts";
import type { Sync } from "../rules/values.ts";
import { readAddress, readFailure, readKey, readWord, writeLedger } from "../wire/values.ts";
import { type Core, isSynced, notOpen, openChannelOf, whenOnline } from "./core.ts";
import { channelKey } from "./engine.ts";
import { errorOf } from "./words.ts";

const MILLIS_BETWEEN_SEARCHES = 10_000;
const BLOCKS_BETWEEN_WRITES = 200_000;
const SEARCH_KEY = "search";

/** Of a search that has not ended: the logs that it has found from `first` to before `next`. */
type Progress = Readonly<{ first: number; next: number; openings: readonly Log[] }>;

/** Marks a channel that is not ours to run, so that it counts as a sign of old data only once. */
const seenKey = (id: Hex) => `seen/${id}`;

export class Opening {
  readonly #core: Core;
  readonly #unknown = new Set<Hex>();
  #proposing?: Promise<ChannelState>;
  #searching?: Promise<void>;

  constructor(core: Core) {
    this.#core = core;
  }

  get isSearching(): boolean {
    return this.#searching !== undefined;
  }

  /** The open channel, which it proposes if there is none. */
  async channel(): Promise<ChannelState> {
    return (
      openChannelOf(this.#core) ??
      (this.#proposing ??= this.#propose().finally(() => (this.#proposing = undefined)))
    );
  }

  /** It tries until it has succeeded, or the peer stops. */
  search(): Promise<void> {
    this.#searching ??= this.#keepSearching()
      .catch(() => {})
      .finally(() => (this.#searching = undefined));
    return this.#searching;
  }

  /** Our signature on a channel that we do not know shows that our data is old. */
  async onUnknownChannel(id: Hex, { senderHalf, recipientHalf }: Sync): Promise<void> {
    const { network, signer, engine, store } = this.#core;
    const signed = [
      [recipientHalf.half, recipientHalf.payerSignature],
      [senderHalf.half, senderHalf.payeeSignature],
    ] as const;
    const bound = { id, params: { ledger: network.ledger } };
    if (
      this.#unknown.has(id) ||
      !signed.some(([half, signature]) =>
        isSignedBy(signer.address, halfDigest(bound, half), signature),
      )
    ) {
      return;
    }
    this.#unknown.add(id);
    const wasSearching = this.isSearching;
    await this.#searching;
    // A new store's search finds such a channel, and what it has opened since is sound.
    if ((await store.get(channelKey(id))) || (await store.get(seenKey(id)))) {
      return;
    }
    await engine.run((round) => {
      round.put(seenKey(id), true);
      this.#core.changeProfile(round, { searched: false, searchFrom: 0 });
      if (!wasSearching) {
        this.#core.freezeAll(round);
      }
    });
  }

  async #propose(): Promise<ChannelState> {
    const core = this.#core;
    const { network, signer, wallet, hub, engine, watcher } = core;
    await whenOnline(core);
    // A channel that the hub does not know may be a stranger's, and must not stand in the way.
    const isEnding = (state: ChannelState) =>
      ["closing", "frozen"].includes(statusOf(state)) &&
      !isEmpty(state.facts) &&
      (!state.recovered || isSynced(core, state.id));
    if (engine.states.some(isEnding)) {
      throw notOpen(core);
    }
    const nonce = randomWord();
    const proposal = {
      nonce: toBytes(nonce),
      ledger: writeLedger(network.ledger),
      key: toBytes(signer.publicKey),
      payout: toBytes(wallet.address),
      disputeTimeoutSeconds: network.disputeTimeout,
      assets: network.assets.map(({ assetId }) => toBytes(assetId)),
    };
    const answer = await hub.ask({ case: "proposal", value: proposal }, ({ case: kind, value }) => {
      if (kind === "proposalAccepted" && toHex(value.proposalNonce) === nonce) {
        return {
          nonce: readWord(value.nonce),
          signer: addressOf(readKey(value.key)),
          payout: readAddress(value.payout),
        };
      }
      return kind === "proposalRejected" && toHex(value.proposalNonce) === nonce
        ? readFailure(value.failure)
        : undefined;
    });
    if ("reason" in answer) {
      throw errorOf({ ...answer, detail: `the hub opens no channel: ${answer.detail}` });
    }
    if (
      answer.signer !== network.hub ||
      [ZERO_ADDRESS, network.ledger.contract].includes(answer.payout)
    ) {
      throw new SluiceError(
        "INVALID_PROPOSAL",
        "The hub has answered with another key, or a payout address that cannot be",
      );
    }
    const params = {
      ledger: network.ledger,
      alice: { signer: signer.address, payout: wallet.address },
      bob: { signer: answer.signer, payout: answer.payout },
      disputeTimeout: network.disputeTimeout,
      salt: keccak(join(nonce, answer.nonce)),
    };
    const state = newChannel(params, signer.address, false);
    await engine.run((round) => {
      const first = watcher.confirmed!.number;
      round.add(state);
      watcher.follow(round, state.id, { first, next: first });
      core.changeProfile(round, { channels: [...core.profile.channels, state.id] });
    });
    return state;
  }

  async #keepSearching(): Promise<void> {
    const { engine } = this.#core;
    while (!this.#core.profile.searched) {
      await this.#search().catch(() => engine.until(() => false, MILLIS_BETWEEN_SEARCHES));
    }
  }

  async #search(): Promise<void> {
    const core = this.#core;
    const { engine, watcher, store } = core;
    const unknown: (Reading & { state: ChannelState })[] = [];
    const confirmed = watcher.confirmed!.number;
    let isNews = false;
    for (const log of await this.#openings()) {
      const state = this.#channelIn(log);
      if (state && !(await store.get(channelKey(state.id)))) {
        const first = Number(log.blockNumber);
        // A reorg may move a new channel's first deposit to an earlier block.
        const start = Math.min(first, watcher.confirmed!.number);
        const reading = await watcher.read(state, { first: start, next: start });
        unknown.push({ ...reading, state: { ...state, facts: reading.facts } });
        isNews ||= !(await store.get(seenKey(state.id)));
      }
    }
    const found = worthRecovering(unknown);
    // The next search must come upon one that is left out, as it may get funds or a place.
    const searchFrom = unknown
      .filter((one) => !found.includes(one) && !hasEnded(one.facts))
      .reduce((block, { cursor }) => Math.min(block, cursor.first), confirmed);
    await engine.run((round) => {
      round.put(SEARCH_KEY, null);
      unknown.forEach(({ state }) => round.put(seenKey(state.id), true));
      for (const { state, cursor } of found) {
        round.add(state);
        round.tell(state.id, { type: "facts", facts: state.facts });
        watcher.follow(round, state.id, cursor);
      }
      const { channels, lostAt, createdAt } = core.profile;
      core.changeProfile(round, {
        searched: true,
        searchFrom,
        channels: [...channels, ...found.map(({ state }) => state.id)],
        lostAt: isNews || found.length > 0 ? Math.max(lostAt, createdAt) : lostAt,
      });
    });
  }

  async #openings(): Promise<Log[]> {
    const { provider, network, signer, watcher, profile } = this.#core;
    const address = network.ledger.contract;
    const args = { aliceSigner: signer.address, bobSigner: network.hub };
    const topics = encodeEventTopics({ abi: LEDGER, eventName: "Opened", args });
    const last = watcher.head!.number;
    const first = Math.min(profile.searchFrom ?? 0, last);
    return provider
      .request<Log[]>("eth_getLogs", {
        address,
        topics,
        fromBlock: quantity(first),
        toBlock: quantity(last),
      })
      .catch(() => this.#openingsInPages(topics, first, last));
  }

  /** It stores its progress, since a page may close, or the provider fail, before the end. */
  async #openingsInPages(topics: unknown[], first: number, head: number): Promise<Log[]> {
    const { provider, network, watcher, store, engine } = this.#core;
    const confirmed = watcher.confirmed!.number;
    const stored = await store.get<Progress | null>(SEARCH_KEY);
    const earlier = stored?.first === first ? stored : undefined;
    // The link's start block is the hub's word, so it counts only if the provider needs one.
    let next = earlier?.next ?? Math.max(first, network.startBlock);
    const openings = [...(earlier?.openings ?? [])];
    for await (const { logs, last } of provider.logPages(network.ledger.contract, topics, next, head)) {
      openings.push(...logs.filter((log) => this.#channelIn(log)));
      if (last <= confirmed && last >= next + BLOCKS_BETWEEN_WRITES) {
        next = last + 1;
        const progress: Progress = { first, next, openings: [...openings] };
        await engine.run((round) => round.put(SEARCH_KEY, progress));
      }
    }
    return openings;
  }

  #channelIn(log: Log): ChannelState | undefined {
    const { network, signer, wallet } = this.#core;
    const { args } = decodeEventLog({ abi: LEDGER, eventName: "Opened", ...log });
    const params = {
      ledger: network.ledger,
      alice: { signer: signer.address, payout: wallet.address },
      bob: { signer: network.hub, payout: lower(args.bobPayout) },
      disputeTimeout: args.disputeTimeout,
      salt: args.salt,
    };
    // With another payout address it is not this wallet's, and has another id.
    const state = newChannel(params, signer.address, true);
    return state.id === args.channelId ? state : undefined;
  }
}

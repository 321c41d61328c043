// Hands each funded channel to the watchtower after each change, and takes its newer halves.
import type { PeerStatus } from "../api.ts";
import { SluiceError } from "../errors.ts";
import { type Hex, lower, toBytes } from "../formats/bytes.ts";
import { claimsToSecure } from "../rules/claims.ts";
import { type ChannelState, fundedAssets, inOrder, statusOf } from "../rules/state.ts";
import { type Failure, failure as failureOf } from "../rules/values.ts";
import { Link, socketUrls } from "../wire/link.ts";
import {
  type Incoming,
  type Outgoing,
  atMost,
  readFailure,
  readHalf,
  readWord,
  writeHalf,
  writeLedger,
} from "../wire/values.ts";
import type { Core } from "./core.ts";

const REPEAT_MILLIS = 3000;
/** A tower's gas may run out while nothing changes. */
const RENEW_MILLIS = 60_000;
const SILENCE_MILLIS = 10_000;
const SILENT = failureOf("TIMED_OUT", "it does not answer");

interface Handed {
  /** When the oldest Guard that lacks an answer was sent. */
  waitsSince: number;
  serial: bigint;
  sentAt: number;
  sent: string;
  /** What the tower has said that it has, and can act on. */
  confirmed?: string;
  answered?: bigint;
  failure?: Failure;
}

function troubleOf(handed: Handed | undefined): Failure | undefined {
  const isSilent =
    handed && handed.answered !== handed.serial && Date.now() > handed.waitsSince + SILENCE_MILLIS;
  return isSilent ? SILENT : handed?.failure;
}

export function readTower(text: string): { listener: Hex; urls: string[] } {
  const [, address, url = ""] = /^(0x[0-9a-f]{40})@(\S+)$/i.exec(String(text).trim()) ?? [];
  const urls = socketUrls([url]);
  if (urls.length === 0) {
    throw new SluiceError(
      "INVALID_CONFIGURATION",
      "Name a watchtower as 0xADDRESS@wss://host/, with its wire.listen-web",
    );
  }
  return { listener: lower(address), urls };
}

export class Tower {
  readonly #core: Core;
  readonly #handed = new Map<Hex, Handed>();
  #link?: Link;
  #serial = 0n;

  constructor(core: Core) {
    this.#core = core;
  }

  get isNamed(): boolean {
    return this.#link !== undefined;
  }

  /** Why it cannot be counted on. */
  get trouble(): Failure | undefined {
    return this.#link?.connected
      ? this.#channels()
          .map(({ id }) => troubleOf(this.#handed.get(id)))
          .find(Boolean)
      : this.#link?.trouble;
  }

  get standing(): PeerStatus["watchtower"] {
    if (!this.isNamed || this.trouble) {
      return this.isNamed ? "unreachable" : "none";
    }
    const all = this.#channels();
    const isReady = all.length > 0 && all.every(({ id }) => this.guards(id)) && this.isCurrent;
    return isReady ? "ready" : "connected";
  }

  /** Whether it has every channel as it is now. */
  get isCurrent(): boolean {
    return this.#channels().every(
      (state) => this.#handed.get(state.id)?.confirmed === this.#summaryOf(state),
    );
  }

  guards(id: Hex): boolean {
    const handed = this.#handed.get(id);
    return Boolean(this.#link?.connected && handed?.confirmed && !troubleOf(handed));
  }

  /** Whether any newer halves that it has are stored. */
  hasAnswered(id: Hex): boolean {
    const handed = this.#handed.get(id);
    return Boolean(handed?.confirmed ?? handed?.failure);
  }

  use(tower: string): void {
    const { listener, urls } = readTower(tower);
    const { signer, instance, network } = this.#core;
    if (listener === network.hub) {
      throw new SluiceError("INVALID_CONFIGURATION", "A hub cannot guard a channel against itself");
    }
    this.stop();
    this.#handed.clear();
    this.#link = new Link({ signer, instance, listener }, urls);
    this.#link.onChange = () => {
      this.#handed.clear();
      this.#core.engine.post(() => {});
    };
    this.#link.onMessage = (message) => this.#onMessage(message);
    this.#link.dial();
  }

  stop(): void {
    this.#link?.stop();
  }

  /** After each round. One Guard is in flight for a channel, so no payment waits for the tower. */
  handOver(): void {
    if (!this.#link?.connected) {
      return;
    }
    for (const state of this.#channels()) {
      const last = this.#handed.get(state.id);
      const age = Date.now() - (last?.sentAt ?? 0);
      const isTaken = last && last.answered === last.serial && !last.failure;
      if (
        isTaken ? last.sent !== this.#summaryOf(state) || age > RENEW_MILLIS : age > REPEAT_MILLIS
      ) {
        const serial = ++this.#serial;
        this.#handed.set(state.id, {
          ...last,
          waitsSince: last && last.answered !== last.serial ? last.waitsSince : Date.now(),
          serial,
          sentAt: Date.now(),
          sent: this.#summaryOf(state),
        });
        this.#link.send(this.#guardOf(state, serial));
      }
    }
  }

  #channels(): ChannelState[] {
    return this.#core.engine.states.filter(
      (state) => fundedAssets(state.facts).length > 0 && statusOf(state) !== "closed",
    );
  }

  #secretsOf(state: ChannelState): Hex[] {
    return claimsToSecure(state, this.#core.watcher.dust).map(({ secret }) => secret);
  }

  #summaryOf(state: ChannelState): string {
    const { own, theirs, facts, dispute } = state;
    return [
      own.half.version,
      theirs.half.version,
      dispute?.request,
      fundedAssets(facts),
      this.#secretsOf(state),
    ].join();
  }

  #guardOf(state: ChannelState, serial: bigint): Outgoing {
    const { ledger, alice, bob, disputeTimeout, salt } = state.params;
    const [aliceHalf, bobHalf] = inOrder(state, state.own, state.theirs).map(writeHalf);
    const value = {
      serial,
      ledger: writeLedger(ledger),
      aliceSigner: toBytes(alice.signer),
      alicePayout: toBytes(alice.payout),
      bobSigner: toBytes(bob.signer),
      bobPayout: toBytes(bob.payout),
      disputeTimeoutSeconds: disputeTimeout,
      salt: toBytes(salt),
      aliceHalf,
      bobHalf,
      assets: fundedAssets(state.facts).map(toBytes),
      secrets: this.#secretsOf(state).map(toBytes),
      disputeRequest: toBytes(state.dispute?.request ?? "0x"),
    };
    return { case: "guard", value };
  }

  #onMessage({ case: kind, value }: Incoming): void {
    if (kind !== "guardAnswer") {
      return;
    }
    const id = readWord(value.channel);
    const last = this.#handed.get(id);
    const halves = atMost(2, value.newerHalves).map(readHalf);
    const failure = value.failure && readFailure(value.failure);
    if (last?.serial === value.serial && last.answered !== last.serial) {
      last.answered = last.serial;
      this.#core.engine.post((round) => {
        round.tell(id, { type: "towerHalves", halves });
        round.whenStored.push(() => {
          Object.assign(this.#handed.get(id) ?? {}, {
            failure,
            confirmed: failure ? undefined : last.sent,
          });
        });
      });
    }
  }
}

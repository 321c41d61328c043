// Answers the locks that come for our invoices and refunds, whole or in parts.
import type { Amount } from "../api.ts";
import { readAmount } from "../formats/amounts.ts";
import { type Hex, ZERO_ADDRESS } from "../formats/bytes.ts";
import { openRefund } from "../formats/sealed-payment.ts";
import { claimsToSecure } from "../rules/claims.ts";
import { type Context, isDust } from "../rules/draft.ts";
import { dutiesOf, roomForReveals } from "../rules/duties.ts";
import { type Receivable, faultOfOffer, faultOfWhole } from "../rules/invoices.ts";
import { type Tag, faultOfPart, partsThatCover, tagIn } from "../rules/parts.ts";
import { type ChannelState, statusOf } from "../rules/state.ts";
import { type Failure, type Lock, type Note, failure } from "../rules/values.ts";
import { type Core, stateOf } from "./core.ts";
import type { Round } from "./engine.ts";

const USUAL_TRUST_IN_TOKENS = 100n;
const UNKNOWN_INVOICE = failure("UNKNOWN_INVOICE", "the payee has no such invoice");
const UNBACKED = failure("ASSET_UNBACKED", "the ledger holds less of this token than it owes");
const NO_ROOM = failure("NO_GAS", "the payee has no gas or watchtower, and trusts its hub with less");

export const invoiceKey = (hash: Hex): string => `invoice/${hash}`;

/** Names a lock among those of all channels. */
export const nameOfLock = (channel: Hex, { id }: Lock): string => `${channel} ${id}`;

/** With the secrets that a round has given out so far. */
interface Exposure {
  /** By asset, what the hub owes us. */
  owed: Map<Hex, bigint>;
  /** How many more reveals the wallet's gas allows. */
  reveals: number;
}

export class Offers {
  readonly #core: Core;
  readonly #trust: Map<Hex, bigint>;
  readonly #exposures = new WeakMap<Round, Exposure>();
  /** A part that waits is offered at each tick, and its seal is costly to open. */
  readonly #refunds = new WeakMap<Note, Receivable | undefined>();

  constructor(core: Core, maxUnsecured: readonly Amount[]) {
    const { assets } = core.network;
    this.#core = core;
    this.#trust = new Map([
      ...assets.map(
        ({ assetId, decimals }) =>
          [
            assetId,
            (assetId === ZERO_ADDRESS ? 1n : USUAL_TRUST_IN_TOKENS) * 10n ** BigInt(decimals),
          ] as const,
      ),
      ...maxUnsecured
        .map((given) => readAmount(assets, given))
        .map(({ asset, units }) => [asset.assetId, units] as const),
    ]);
  }

  /** The channel asks again while it has no answer. */
  onOffered(channel: Hex, lock: Lock, note: Note): void {
    this.#core.engine.post(async (round) => {
      const state = stateOf(this.#core, channel);
      const claim = state.claims.get(lock.id);
      const name = nameOfLock(channel, lock);
      if (claim && !claim.outcome && !round.taken.has(name) && this.#core.watcher.isFresh) {
        const fault = await this.#judge(round, state, lock, note);
        if (fault) {
          round.taken.add(name);
          round.tell(channel, { type: "resolve", lockId: lock.id, outcome: { failure: fault } });
        }
      }
    });
  }

  /** With no fault, the lock has got the secret or waits for other parts. */
  async #judge(
    round: Round,
    state: ChannelState,
    lock: Lock,
    note: Note,
  ): Promise<Failure | undefined> {
    const core = this.#core;
    const invoice =
      note.purpose === "INVOICE" &&
      ((await round.get<Receivable>(invoiceKey(lock.hash))) ?? this.#refundIn(lock, note));
    if (!invoice) {
      return UNKNOWN_INVOICE;
    }
    const context = core.context();
    const { now, timing } = context;
    const tag = lock.amount < invoice.amount ? tagIn(note.meta) : undefined;
    const canSecure =
      now + timing.margin < lock.expiry && ["open", "closing"].includes(statusOf(state));
    const fault =
      faultOfOffer(invoice, { now, canSecure, lostAt: core.profile.lostAt }) ??
      (tag ? faultOfPart(context, invoice, tag, lock) : faultOfWhole(invoice, lock)) ??
      (core.backing.short.includes(lock.asset) ? UNBACKED : undefined);
    if (fault) {
      return fault;
    }
    const locks = tag ? coveringParts(round, state, context, invoice, lock.hash, tag) : [lock];
    if (!locks || !this.#takeRoom(round, state, context, locks)) {
      return tag ? undefined : NO_ROOM;
    }
    giveSecret(round, state.id, invoice, locks);
    return undefined;
  }

  /** For all of a payment's locks at once, since a hub that sees the secret can collect on each. */
  #takeRoom(round: Round, state: ChannelState, context: Context, locks: readonly Lock[]): boolean {
    const { tower, profile } = this.#core;
    const [{ asset }] = locks;
    const atRisk = locks.filter((lock) => !isDust(context.dust, lock));
    if (atRisk.length === 0) {
      return true;
    }
    const exposure = this.#exposureIn(round, context);
    const owed = atRisk.reduce((sum, { amount }) => sum + amount, exposure.owed.get(asset) ?? 0n);
    const isEnforceable = tower.guards(state.id) || exposure.reveals >= 1;
    if (!isEnforceable && owed + (profile.defaults[asset] ?? 0n) > (this.#trust.get(asset) ?? 0n)) {
      return false;
    }
    exposure.owed.set(asset, owed);
    exposure.reveals--;
    return true;
  }

  #exposureIn(round: Round, context: Context): Exposure {
    let exposure = this.#exposures.get(round);
    if (!exposure) {
      const { engine, wallet, watcher } = this.#core;
      const owed = new Map<Hex, bigint>();
      for (const { lock } of engine.states.flatMap((one) => claimsToSecure(one, context.dust))) {
        owed.set(lock.asset, (owed.get(lock.asset) ?? 0n) + lock.amount);
      }
      // A wallet with a user may not be there when a reveal is due.
      const reveals =
        wallet.isUnattended && watcher.hasGas
          ? roomForReveals(dutiesOf(engine.states, context), watcher.gas)
          : 0;
      this.#exposures.set(round, (exposure = { owed, reveals }));
    }
    return exposure;
  }

  #refundIn({ asset: token, hash }: Lock, note: Note): Receivable | undefined {
    if (!this.#refunds.has(note)) {
      const { sealingKeys, network } = this.#core;
      const refund = openRefund(sealingKeys, { ledger: network.ledger, token }, hash, note.meta);
      // Its payer has picked the secret, so it needs no date: a repeat could only pay us twice.
      this.#refunds.set(
        note,
        refund && {
          secret: refund.secret,
          asset: token,
          amount: refund.total,
          memo: refund.memo,
          refundOf: refund.of,
          expiry: Infinity,
          createdAt: Infinity,
        },
      );
    }
    return this.#refunds.get(note);
  }
}

/** Only those of one channel, so that one decision gives the secret to all of them or to none. */
function coveringParts(
  round: Round,
  { id, claims }: ChannelState,
  context: Context,
  invoice: Receivable,
  hash: Hex,
  tag: Tag,
): Lock[] | undefined {
  const payment = `parts ${id} ${hash} ${tag.text}`;
  if (round.taken.has(payment)) {
    return undefined;
  }
  round.taken.add(payment);
  const waiting = [...claims.values()]
    .filter(
      ({ lock, note, outcome, verdict }) =>
        lock.hash === hash &&
        !outcome &&
        !verdict &&
        !round.taken.has(nameOfLock(id, lock)) &&
        note?.purpose === "INVOICE" &&
        tagIn(note.meta)?.text === tag.text &&
        !faultOfPart(context, invoice, tag, lock),
    )
    .map(({ lock }) => lock);
  return partsThatCover(invoice.amount, waiting);
}

function giveSecret(round: Round, channel: Hex, invoice: Receivable, locks: readonly Lock[]): void {
  const key = invoiceKey(locks[0].hash);
  const open = locks.map((lock) => nameOfLock(channel, lock));
  const outcome = { secret: invoice.secret };
  // The head has gone stale within the round. The locks will be offered again.
  const undoIfStale = (why?: Failure) => why?.reason === "CHAIN_STALE" && round.put(key, invoice);
  round.put(key, { ...invoice, taken: { open, paid: 0n } });
  open.forEach((name) => round.taken.add(name));
  for (const { id: lockId } of locks) {
    round.tell(channel, { type: "resolve", lockId, outcome }, undoIfStale);
  }
}

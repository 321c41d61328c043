// Makes invoices, and answers the locks that come for them and for refunds.
import type { Amount, Bill, Payment } from "../api.ts";
import { SluiceError } from "../errors.ts";
import { readAmount } from "../formats/amounts.ts";
import { type Hex, ZERO_ADDRESS, lower, randomWord, sha256 } from "../formats/bytes.ts";
import { issuedAt, writeInvoice } from "../formats/invoice.ts";
import { openRefund } from "../formats/sealed-payment.ts";
import { claimsToSecure } from "../rules/claims.ts";
import { type Report, isDust } from "../rules/draft.ts";
import { type Receivable, faultOfOffer } from "../rules/invoices.ts";
import { type ChannelState, statusOf } from "../rules/state.ts";
import { type Lock, type Note, type Outcome, failure } from "../rules/values.ts";
import { type Core, staleChain, stateOf } from "./core.ts";
import type { Round } from "./engine.ts";
import { checkText } from "./paying.ts";

const USUAL_EXPIRY_SECONDS = 3600;
const LONGEST_EXPIRY_SECONDS = 365 * 86_400;
const USUAL_TRUST_IN_TOKENS = 100n;

const keyOf = (hash: Hex) => `invoice/${hash}`;
const idOf = (hash: Hex) => `received ${hash}`;

interface Awaited {
  expiry: number;
  paid: Promise<Payment>;
  resolve(payment: Payment): void;
  reject(error: SluiceError): void;
}

export class Receiving {
  readonly #core: Core;
  readonly #trust: Map<Hex, bigint>;
  readonly #awaited = new Map<Hex, Awaited>();
  /** By asset, what the hub owes us with the secrets that each round has given out. */
  readonly #owed = new WeakMap<Round, Map<Hex, bigint>>();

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

  async invoice(
    given: Amount,
    options: { memo?: string; expirySeconds?: number },
    channel: () => Promise<ChannelState>,
  ): Promise<Bill> {
    const core = this.#core;
    const { network, signer, watcher, engine } = core;
    const { memo = "", expirySeconds = USUAL_EXPIRY_SECONDS } = options;
    const { asset, units: amount } = readAmount(network.assets, given);
    checkText("memo", memo);
    if (amount === 0n) {
      throw new SluiceError("INVALID_AMOUNT", "An invoice must be for more than zero");
    }
    if (
      !Number.isInteger(expirySeconds) ||
      expirySeconds < 1 ||
      expirySeconds > LONGEST_EXPIRY_SECONDS
    ) {
      throw new SluiceError("LIMIT_EXCEEDED", "expirySeconds is a whole number from 1 to a year");
    }
    await channel();
    if (!watcher.isFresh) {
      throw staleChain(core);
    }
    const secret = randomWord();
    const hash = sha256(secret);
    const createdAt = Math.max(watcher.clock, core.profile.lostAt + 1);
    const expiry = Math.max(watcher.head!.time, Math.floor(createdAt / 1000)) + expirySeconds;
    const stored: Receivable = { secret, asset: asset.assetId, amount, expiry, memo, createdAt };
    await engine.run((round) => round.put(keyOf(hash), stored));
    const invoice = writeInvoice(
      {
        asset: { ledger: network.ledger, token: asset.assetId },
        payee: signer.address,
        amount,
        hash,
        expiry,
        margin: network.times.margin,
        hubs: [network.hub],
        memo,
        payeeData: issuedAt(createdAt),
      },
      signer,
    );
    return { invoice, lockHash: hash, expiry: expiry * 1000, paid: this.#await(hash, expiry) };
  }

  async whenPaid(lockHash: string): Promise<Payment> {
    const hash = lower(String(lockHash));
    // In a round, so that the payment cannot come between the look and the wait.
    const { paid } = await this.#core.engine.run(async (round) => {
      const invoice = await round.get<Receivable>(keyOf(hash));
      const entry = await this.#core.history.get(idOf(hash), round);
      if (!invoice) {
        throw new SluiceError(
          "UNKNOWN_INVOICE",
          "This peer has made no invoice with that lockHash",
        );
      }
      return { paid: entry?.payment ?? this.#await(hash, invoice.defaulted ? 0 : invoice.expiry) };
    });
    return paid;
  }

  onOffered(channel: Hex, lock: Lock, note: Note): void {
    this.#core.engine.post(async (round) => {
      const state = stateOf(this.#core, channel);
      const claim = state.claims.get(lock.id);
      const name = `${channel} ${lock.id}`;
      // The channel asks again while it has no answer.
      if (claim && !claim.outcome && !round.taken.has(name) && this.#core.watcher.isFresh) {
        round.taken.add(name);
        round.tell(channel, {
          type: "resolve",
          lockId: lock.id,
          outcome: await this.#judge(round, state, name, lock, note),
        });
      }
    });
  }

  async onEnded(
    round: Round,
    channel: ChannelState,
    report: Report & { type: "received" | "unpaid" },
  ): Promise<void> {
    const core = this.#core;
    const { id, hash, asset, amount } = report.lock;
    const invoice = await round.get<Receivable>(keyOf(hash));
    const isTaker = invoice?.takenBy === `${channel.id} ${id}`;
    if (report.type === "received") {
      const payment: Payment = {
        paymentId: isTaker ? idOf(hash) : `received ${channel.id} ${id}`,
        // The hub can settle any lock, so one that we refused must not pass for an invoice's payment.
        kind: !isTaker ? "direct" : invoice.refundOf ? "refund" : "invoice",
        direction: "received",
        status: "succeeded",
        assetId: asset,
        amount: String(amount),
        fee: "0",
        channelAddress: channel.id,
        createdAt: core.watcher.clock,
        ...(isTaker && { lockHash: hash, memo: invoice.memo }),
        ...(isTaker && invoice.refundOf && { refundOf: invoice.refundOf }),
      };
      await core.history.put(round, { payment });
      round.whenStored.push(() => isTaker && this.#take(hash)?.resolve(payment));
    } else if (isTaker && !report.secret) {
      // The channel kept the secret back, so the invoice can still be paid.
      round.put(keyOf(hash), { ...invoice, takenBy: undefined });
    } else if (isTaker) {
      round.put(keyOf(hash), { ...invoice, defaulted: true });
      round.whenStored.push(() =>
        this.#take(hash)?.reject(
          new SluiceError("EXPIRED", "The hub took the invoice's secret, and has not paid"),
        ),
      );
      const { defaults } = core.profile;
      if (!isDust(core.watcher.dust, report.lock)) {
        core.changeProfile(round, {
          defaults: { ...defaults, [asset]: (defaults[asset] ?? 0n) + amount },
        });
      }
    }
  }

  /** Ends the waits for invoices that no lock can pay any more. */
  onTick(): void {
    const now = this.#core.watcher.head?.time ?? 0;
    for (const [hash, { expiry }] of this.#awaited) {
      if (now > expiry) {
        this.#core.engine.post(async (round) => {
          const invoice = await round.get<Receivable>(keyOf(hash));
          if (invoice?.takenBy === undefined || invoice.defaulted) {
            this.#take(hash)?.reject(
              new SluiceError("INVOICE_EXPIRED", "The invoice has expired unpaid"),
            );
          }
        });
      }
    }
  }

  halt(why: SluiceError): void {
    this.#awaited.forEach(({ reject }) => reject(why));
  }

  #await(hash: Hex, expiry: number): Promise<Payment> {
    if (!this.#awaited.has(hash)) {
      const awaited = { expiry } as Awaited;
      awaited.paid = new Promise((resolve, reject) => Object.assign(awaited, { resolve, reject }));
      // A caller that does not wait for it must not crash when it expires.
      awaited.paid.catch(() => {});
      this.#awaited.set(hash, awaited);
    }
    return this.#awaited.get(hash)!.paid;
  }

  #take(hash: Hex): Awaited | undefined {
    const awaited = this.#awaited.get(hash);
    this.#awaited.delete(hash);
    return awaited;
  }

  async #judge(
    round: Round,
    state: ChannelState,
    name: string,
    lock: Lock,
    note: Note,
  ): Promise<Outcome> {
    const core = this.#core;
    const { now, timing, dust } = core.context();
    const invoice =
      note.purpose === "INVOICE" &&
      ((await round.get<Receivable>(keyOf(lock.hash))) ?? this.#refundIn(lock, note));
    if (!invoice) {
      return { failure: failure("UNKNOWN_INVOICE", "the payee has no such invoice") };
    }
    const isEnforceable =
      core.tower.guards(state.id) || (core.wallet.isUnattended && core.watcher.hasGas);
    const owed = this.#owedIn(round);
    const debt = (owed.get(lock.asset) ?? 0n) + (core.profile.defaults[lock.asset] ?? 0n);
    const fault = faultOfOffer(invoice, {
      lock,
      name,
      now,
      canSecure: now + timing.margin < lock.expiry && ["open", "closing"].includes(statusOf(state)),
      lostAt: core.profile.lostAt,
      trust:
        isEnforceable || isDust(dust, lock)
          ? undefined
          : (this.#trust.get(lock.asset) ?? 0n) - debt,
    });
    if (fault) {
      return { failure: fault };
    }
    owed.set(lock.asset, (owed.get(lock.asset) ?? 0n) + (isDust(dust, lock) ? 0n : lock.amount));
    round.put(keyOf(lock.hash), { ...invoice, takenBy: name });
    return { secret: invoice.secret };
  }

  #owedIn(round: Round): Map<Hex, bigint> {
    let owed = this.#owed.get(round);
    if (!owed) {
      owed = new Map();
      this.#owed.set(round, owed);
      for (const { lock } of this.#core.engine.states.flatMap((state) =>
        claimsToSecure(state, this.#core.watcher.dust),
      )) {
        owed.set(lock.asset, (owed.get(lock.asset) ?? 0n) + lock.amount);
      }
    }
    return owed;
  }

  #refundIn({ asset: token, hash }: Lock, { meta }: Note): Receivable | undefined {
    const { sealingKeys, network } = this.#core;
    const refund = openRefund(sealingKeys, { ledger: network.ledger, token }, hash, meta);
    // Its payer has picked the secret, so it needs no date: a repeat could only pay us twice.
    return (
      refund && {
        secret: refund.secret,
        asset: token,
        amount: refund.total,
        memo: refund.memo,
        refundOf: refund.of,
        expiry: Infinity,
        createdAt: Infinity,
      }
    );
  }
}

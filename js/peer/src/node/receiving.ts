// Makes invoices, and records what becomes of the locks that have had their secrets.
import type { Amount, Bill, Payment } from "../api.ts";
import { SluiceError } from "../errors.ts";
import { readAmount } from "../formats/amounts.ts";
import { type Hex, lower, randomWord, sha256 } from "../formats/bytes.ts";
import { issuedAt, writeInvoice } from "../formats/invoice.ts";
import { type Report, isDust } from "../rules/draft.ts";
import { type Receivable, type Taken, afterEnd } from "../rules/invoices.ts";
import type { ChannelState } from "../rules/state.ts";
import { unbacked } from "./backing.ts";
import { type Core, staleChain } from "./core.ts";
import type { Round } from "./engine.ts";
import { invoiceKey, nameOfLock } from "./offers.ts";
import { checkText } from "./paying.ts";

const USUAL_EXPIRY_SECONDS = 3600;
const LONGEST_EXPIRY_SECONDS = 365 * 86_400;

const idOf = (hash: Hex) => `received ${hash}`;

const defaultOn = ({ paid }: Taken) =>
  paid > 0n
    ? new SluiceError("PARTLY_PAID", "The hub took the invoice's secret, and has paid only a part")
    : new SluiceError("EXPIRED", "The hub took the invoice's secret, and has not paid");

interface Awaited {
  expiry: number;
  paid: Promise<Payment>;
  resolve(payment: Payment): void;
  reject(error: SluiceError): void;
}

export class Receiving {
  readonly #core: Core;
  readonly #awaited = new Map<Hex, Awaited>();

  constructor(core: Core) {
    this.#core = core;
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
    if (core.backing.short.includes(asset.assetId)) {
      throw unbacked(core, asset.assetId);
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
    await engine.run((round) => round.put(invoiceKey(hash), stored));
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
      const invoice = await round.get<Receivable>(invoiceKey(hash));
      const entry = await this.#core.history.get(idOf(hash), round);
      if (!invoice) {
        throw new SluiceError(
          "UNKNOWN_INVOICE",
          "This peer has made no invoice with that lockHash",
        );
      }
      if (invoice.taken?.isShort && invoice.taken.open.length === 0) {
        throw defaultOn(invoice.taken);
      }
      return { paid: entry?.payment ?? this.#await(hash, invoice.expiry) };
    });
    return paid;
  }

  async onEnded(
    round: Round,
    channel: ChannelState,
    report: Report & { type: "received" | "unpaid" },
  ): Promise<void> {
    const core = this.#core;
    const { hash, asset, amount } = report.lock;
    const name = nameOfLock(channel.id, report.lock);
    const invoice = await round.get<Receivable>(invoiceKey(hash));
    const paymentOf = (units: bigint): Payment => ({
      paymentId: `received ${name}`,
      kind: "direct",
      direction: "received",
      status: "succeeded",
      assetId: asset,
      amount: String(units),
      fee: "0",
      channelAddress: channel.id,
      createdAt: core.watcher.clock,
    });
    // The hub can settle any lock, so one that we refused must not pass for an invoice's payment.
    if (!invoice?.taken?.open.includes(name)) {
      if (report.type === "received") {
        await core.history.put(round, { payment: paymentOf(amount) });
      }
      return;
    }
    if (report.type === "unpaid" && report.secret && !isDust(core.watcher.dust, report.lock)) {
      const { defaults } = core.profile;
      core.changeProfile(round, {
        defaults: { ...defaults, [asset]: (defaults[asset] ?? 0n) + amount },
      });
    }
    const taken = afterEnd(invoice.taken, name, report);
    round.put(invoiceKey(hash), { ...invoice, taken });
    if (taken.open.length === 0) {
      await this.#end(round, hash, { ...invoice, taken }, paymentOf(taken.paid));
    }
  }

  /** Once every lock of its payment has ended. `direct` is what they have paid. */
  async #end(
    round: Round,
    hash: Hex,
    { taken, ...invoice }: Receivable & { taken: Taken },
    direct: Payment,
  ): Promise<void> {
    const { history } = this.#core;
    if (!taken.isShort) {
      const { memo, refundOf } = invoice;
      const payment: Payment = {
        ...direct,
        paymentId: idOf(hash),
        kind: refundOf ? "refund" : "invoice",
        lockHash: hash,
        memo,
        ...(refundOf && { refundOf }),
      };
      await history.put(round, { payment });
      round.whenStored.push(() => this.#take(hash)?.resolve(payment));
      return;
    }
    if (taken.paid > 0n) {
      await history.put(round, { payment: direct });
    }
    if (taken.secretLeft) {
      round.whenStored.push(() => this.#take(hash)?.reject(defaultOn(taken)));
    } else {
      // The channel kept the secret back, so the invoice can still be paid.
      round.put(invoiceKey(hash), invoice);
    }
  }

  /** Ends the waits for invoices that no lock can pay any more. */
  onTick(): void {
    const now = this.#core.watcher.head?.time ?? 0;
    for (const [hash, { expiry }] of this.#awaited) {
      if (now > expiry) {
        this.#core.engine.post(async (round) => {
          const invoice = await round.get<Receivable>(invoiceKey(hash));
          if (!invoice?.taken) {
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
}

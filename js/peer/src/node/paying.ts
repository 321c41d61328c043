// Pays invoices and addresses. A payment has one lock at a time, and the next only once that is dead.
import type { PayOptions, Payment } from "../api.ts";
import { SluiceError } from "../errors.ts";
import { type Hex, randomWord, sizeOf, utf8 } from "../formats/bytes.ts";
import { type Invoice, MOST_MEMO_BYTES, isAddress, issueTimeOf } from "../formats/invoice.ts";
import { refundNote, sealPayment } from "../formats/sealed-payment.ts";
import { type LockPlan, type Route, longestLife, planLock, shareOf } from "../rules/pricing.ts";
import { PATIENCE_MILLIS } from "../wire/link.ts";
import {
  type Core,
  inWords,
  notOpen,
  openChannelOf,
  shortOfFunds,
  stateOf,
  whenOnline,
} from "./core.ts";
import { giveOnce, unitsIn } from "./giving.ts";
import { type Entry, idOrNew, reused } from "./history.ts";
import { Routes } from "./routes.ts";
import { errorOf } from "./words.ts";

const USUAL_FEE_PPM = 10_000;
const USUAL_WAIT_SECONDS = 60;
const MOST_TRIES = 4;
/** As many as a half holds, and the next batch. Others wait their turn. */
const MOST_AT_ONCE = 1024;
/** These say nothing against another route, or the same one later. */
const WORTH_ANOTHER_ROUTE = [
  "NO_ROUTE",
  "NO_CAPACITY",
  "PEER_OFFLINE",
  "CHANNEL_NOT_OPEN",
  "NO_GAS",
  "CHAIN_STALE",
  "LIMIT_EXCEEDED",
];
const WORTH_NEW_TERMS = ["FEE_TOO_LOW", "EXPIRY_TOO_SOON", "EXPIRY_TOO_FAR"];

interface Order {
  id: string;
  invoice: Invoice;
  amount: bigint;
  maxFee: bigint;
  options: PayOptions;
}

export const idOfInvoice = ({ hash }: Invoice): string => `invoice ${hash}`;

export function checkText(name: string, text: string): void {
  if (typeof text !== "string" || sizeOf(utf8(text)) > MOST_MEMO_BYTES) {
    throw new SluiceError(
      "LIMIT_EXCEEDED",
      `A ${name} is a text of at most ${MOST_MEMO_BYTES} bytes`,
    );
  }
}

export class Paying {
  readonly #core: Core;
  readonly #routes: Routes;
  readonly #turns: (() => void)[] = [];
  #underWay = 0;

  constructor(core: Core) {
    this.#core = core;
    this.#routes = new Routes(core);
  }

  carries({ asset: { ledger, token } }: Invoice): boolean {
    const { network } = this.#core;
    return (
      ledger.chainId === network.ledger.chainId &&
      ledger.contract === network.ledger.contract &&
      network.assets.some(({ assetId }) => assetId === token)
    );
  }

  /** Whatever the fee's limit. */
  async quote(invoice: Invoice, options: PayOptions): Promise<{ amount: string; fee: string }> {
    const order = this.#orderOf(invoice, { amount: options.amount });
    await whenOnline(this.#core);
    const [{ plan }] = await this.#plans(order, []);
    return { amount: String(order.amount), fee: String(plan.amount - order.amount) };
  }

  async pay(invoice: Invoice, options: PayOptions): Promise<Payment> {
    const order = this.#orderOf(invoice, options);
    const { waitSeconds = USUAL_WAIT_SECONDS } = options;
    if (!(waitSeconds >= 0)) {
      throw new SluiceError("LIMIT_EXCEEDED", "waitSeconds must be 0 or more");
    }
    if (this.#underWay++ >= MOST_AT_ONCE) {
      await new Promise<void>((resolve) => this.#turns.push(resolve));
    }
    try {
      return await this.#pay(order, Date.now() + waitSeconds * 1000);
    } finally {
      this.#underWay--;
      this.#turns.shift()?.();
    }
  }

  #orderOf(invoice: Invoice, options: PayOptions): Order {
    const core = this.#core;
    const { token, ledger } = invoice.asset;
    if (!this.carries(invoice)) {
      throw new SluiceError(
        "UNKNOWN_ASSET",
        `This peer cannot pay in ${token} on chain ${ledger.chainId}`,
      );
    }
    const amount =
      options.amount === undefined ? invoice.amount : unitsIn(core, token, options.amount);
    if (amount === 0n) {
      throw new SluiceError(
        "INVALID_AMOUNT",
        "The payee leaves the amount to you: give one above zero",
      );
    }
    if (invoice.amount > 0n && (amount !== invoice.amount || options.note)) {
      throw new SluiceError(
        "INVALID_AMOUNT",
        `This invoice is for ${inWords(core, token, invoice.amount)}, and takes no other amount and no note`,
      );
    }
    checkText("note", options.note ?? "");
    const limits = [];
    if (options.maxFee !== undefined) {
      limits.push(unitsIn(core, token, options.maxFee));
    }
    if (options.maxAmount !== undefined) {
      limits.push(unitsIn(core, token, options.maxAmount) - amount);
    }
    const maxFee =
      limits.length === 0
        ? shareOf(amount, USUAL_FEE_PPM)
        : limits.reduce((one, other) => (one < other ? one : other));
    if (maxFee < 0n) {
      throw new SluiceError(
        "LIMIT_EXCEEDED",
        `${inWords(core, token, amount)} is more than your limit`,
      );
    }
    const id = isAddress(invoice) ? idOrNew(options.paymentId) : idOfInvoice(invoice);
    return { id, invoice, amount, maxFee, options };
  }

  async #pay(order: Order, end: number): Promise<Payment> {
    const { history, engine } = this.#core;
    const failedPaths: string[] = [];
    let entry = await history.get(order.id);
    if (!mayTry(order, entry)) {
      return (await history.outcomeOf(order.id, end - Date.now())).payment;
    }
    // Also after a failure, since a backup does not show the try that followed it.
    await this.#refuseIfForgotten(order);
    for (let tries = 1; ; tries++) {
      let path;
      try {
        path = await this.#try(order, failedPaths);
      } catch (error) {
        // The failure of the last lock says more than that no other could be sent.
        if (tries === 1 || (error as SluiceError).mayHaveHappened) {
          throw error;
        }
        return entry!.payment;
      }
      entry = await history.outcomeOf(order.id, end - Date.now());
      const reason = entry.payment.failure?.reason ?? "";
      if (
        entry.payment.status !== "failed" ||
        entry.secretKnown ||
        tries === MOST_TRIES ||
        Date.now() >= end
      ) {
        return entry.payment;
      }
      if (WORTH_NEW_TERMS.includes(reason)) {
        this.#routes.forget();
      } else if (WORTH_ANOTHER_ROUTE.includes(reason)) {
        failedPaths.push(path);
      } else if (reason === "BUSY") {
        await engine.until(() => false, tries * 1000);
      } else {
        return entry.payment;
      }
    }
  }

  /** What may have been paid in the lost time is never taken as unpaid. */
  async #refuseIfForgotten({ invoice, options }: Order): Promise<void> {
    const core = this.#core;
    const madeAt = isAddress(invoice) ? timeOfId(options.paymentId) : issueTimeOf(invoice);
    if (
      madeAt <= core.profile.createdAt &&
      !(await core.engine.until(() => core.profile.searched, PATIENCE_MILLIS))
    ) {
      throw new SluiceError(
        "BUSY",
        "The peer is still looking for this wallet's earlier channels. Try again",
      );
    }
    if (core.profile.lostAt > 0 && madeAt <= core.profile.lostAt) {
      const instead = isAddress(invoice)
        ? "Leave paymentId out, or give a new UUID of version 7"
        : "Ask for a new invoice";
      throw new SluiceError(
        "HISTORY_LOST",
        `This wallet may have paid that before its data was lost. ${instead}`,
      );
    }
  }

  /** The cheapest first. */
  async #plans(
    { invoice, amount }: Order,
    without: readonly string[],
  ): Promise<{ plan: LockPlan; path: string }[]> {
    const { network, watcher } = this.#core;
    const routes = await this.#routes.to(invoice);
    const now = watcher.head!.time;
    if (!isAddress(invoice) && now > invoice.expiry) {
      throw new SluiceError("INVOICE_EXPIRED", "The invoice has expired. Ask for a new one");
    }
    const timeout = openChannelOf(this.#core)?.params.disputeTimeout ?? network.disputeTimeout;
    const life = Math.min(network.times.lockTime, longestLife(timeout));
    const pathOf = ({ stops }: Route) => stops.map(({ node }) => node).join();
    const plans = routes
      .map((route) => ({ plan: planLock(route, amount, now, life), path: pathOf(route) }))
      .filter(({ plan, path }) => plan.payeeSeconds > invoice.margin && !without.includes(path))
      .toSorted((one, other) => Number(one.plan.amount - other.plan.amount));
    if (plans.length === 0) {
      throw new SluiceError(
        "EXPIRY_TOO_SOON",
        `The payee wants the funds locked for ${invoice.margin} seconds, which is longer than this peer and the route allow`,
      );
    }
    return plans;
  }

  /** Stores the payment with its lock, and gives the path. */
  async #try(order: Order, without: readonly string[]): Promise<string> {
    const core = this.#core;
    const { id, invoice, amount, maxFee, options } = order;
    const asset = invoice.asset.token;
    await whenOnline(core);
    const channel = openChannelOf(core)?.id;
    if (!channel) {
      throw notOpen(core);
    }
    const [{ plan, path }] = await this.#plans(order, without);
    const fee = plan.amount - amount;
    if (fee > maxFee) {
      throw new SluiceError(
        "FEE_TOO_HIGH",
        `The fee is ${inWords(core, asset, fee)}, and your limit for it is ${inWords(core, asset, maxFee)}`,
      );
    }
    const { hash, meta } = this.#hashAndMeta(order);
    const payment: Payment = {
      paymentId: id,
      kind: isAddress(invoice) ? "address" : "invoice",
      direction: "sent",
      status: "pending",
      assetId: asset,
      amount: String(amount),
      fee: String(fee),
      channelAddress: channel,
      createdAt: core.watcher.clock,
      counterparty: invoice.payee,
      memo: invoice.memo,
      lockHash: hash,
      ...(options.note && { note: options.note }),
      ...(options.refundable && { refundable: true }),
    };
    const payeeData = invoice.amount > 0n ? invoice.payeeData : "0x";
    const note = { purpose: "INVOICE", route: plan.route, payeeData, meta } as const;
    const give = {
      type: "lock",
      payment: id,
      asset,
      amount: plan.amount,
      hash,
      expiry: plan.expiry,
      note,
    } as const;
    const refusal = await giveOnce(
      core,
      channel,
      give,
      { payment, order: invoice.signature },
      (entry) => mayTry(order, entry),
    );
    if (refusal) {
      throw refusal.reason === "INSUFFICIENT_FUNDS"
        ? shortOfFunds(core, stateOf(core, channel), asset, plan.amount)
        : errorOf(refusal);
    }
    return path;
  }

  #hashAndMeta({ invoice, amount, options }: Order): { hash: Hex; meta: string } {
    const { signer, network, sealingKeys: keys, watcher } = this.#core;
    const to = options.refundable
      ? { node: signer.address, margin: network.times.margin, hub: network.hub, keys }
      : undefined;
    if (invoice.amount > 0n) {
      return { hash: invoice.hash, meta: to ? refundNote(invoice, to) : "" };
    }
    try {
      return sealPayment(
        invoice,
        { seed: randomWord(), total: amount, note: options.note ?? "" },
        watcher.head!.time,
        to,
      );
    } catch (cause) {
      throw new SluiceError("INVALID_INVOICE", "The payee's sealing key is not a key", { cause });
    }
  }
}

/** Whether another lock may go out. It throws if the order is not the stored one, or never may. */
function mayTry({ id, invoice, amount }: Order, entry: Entry | undefined): boolean {
  if (!entry) {
    return true;
  }
  const { status, failure } = entry.payment;
  if (status === "failed" && failure?.reason === "HISTORY_LOST") {
    throw new SluiceError(
      "HISTORY_LOST",
      "This may have been paid before data was lost. Only the payee knows",
    );
  }
  if (status === "failed" && entry.secretKnown) {
    throw new SluiceError(
      "SECRET_KNOWN",
      "Nothing was paid, but a hub knows this payment's secret and could keep another. Ask for a new invoice",
    );
  }
  const isSame = entry.order === invoice.signature && entry.payment.amount === String(amount);
  if (!isSame && isAddress(invoice)) {
    throw reused(id);
  }
  if (!isSame && status !== "failed") {
    throw new SluiceError(
      "INVOICE_ALREADY_PAID",
      "You have paid this invoice already, with another amount or other terms",
    );
  }
  return status === "failed";
}

/** In milliseconds. Only a UUID of version 7 says when it was made. */
function timeOfId(id: string | undefined): number {
  const parts = /^([0-9a-f]{8})-([0-9a-f]{4})-7[0-9a-f]{3}-[0-9a-f]{4}-[0-9a-f]{12}$/i.exec(
    id ?? "",
  );
  return id === undefined ? Infinity : parts ? Number(`0x${parts[1]}${parts[2]}`) : 0;
}

// The peer as sluice-x402 needs it: what makes the payments of its buyer and of its scheme.
import { SluiceError as BuyerError, type Order, type Outcome, type Payer } from "sluice-x402/buyer";
import type { Hex, Payment } from "../api.ts";
import { SluiceError } from "../errors.ts";
import { type Invoice, holdOf, readInvoice } from "../formats/invoice.ts";
import { type Core, openChannelOf } from "../node/core.ts";
import { type Paying, idOfInvoice } from "../node/paying.ts";

const WAIT_MILLIS = 10 * 60_000;
const MOST_KEPT_REFUNDS = 1000;

type Bought = Pick<Order, "invoice" | "maxFee" | "refundable">;

export class PeerPayer implements Payer {
  readonly #core: Core;
  readonly #paying: Paying;
  readonly #refusals = new Set<{ channel?: Hex; why: SluiceError }>();
  readonly #started = new WeakMap<Bought, Promise<Payment>>();
  readonly #refunds: Awaited<ReturnType<Payer["refunds"]>> = [];

  constructor(core: Core, paying: Paying) {
    this.#core = core;
    this.#paying = paying;
  }

  async termsOf(text: string): ReturnType<Payer["termsOf"]> {
    const invoice = readInvoice(text);
    const { payee, asset, amount, hash: lockHash } = invoice;
    const network = `eip155:${asset.ledger.chainId}`;
    return { payee, network, asset: asset.token, amount, lockHash, hold: holdOf(invoice) > 0 };
  }

  async pay(order: Bought): Promise<Outcome> {
    if (!this.#started.has(order)) {
      this.#started.set(order, this.#start(order));
    }
    let started;
    try {
      started = await this.#started.get(order)!;
    } catch (error) {
      if (error instanceof SluiceError && !error.mayHaveHappened) {
        return failedWith(error);
      }
      throw error;
    }
    const { status, preImage, failure } =
      started.status === "pending"
        ? (await this.#core.history.outcomeOf(started.paymentId, WAIT_MILLIS)).payment
        : started;
    if (status === "pending") {
      throw new SluiceError(
        "PAYMENT_PENDING",
        "The payment has not ended yet. The same request will not pay again",
        { mayHaveHappened: true },
      );
    }
    if (failure) {
      const mayHaveHappened = failure.reason === "HISTORY_LOST";
      return failedWith(new SluiceError(failure.reason, failure.message, { mayHaveHappened }));
    }
    return { preImage: preImage! };
  }

  /** A tab is known only until the peer stops, so earlier refunds are of no use here. */
  async refunds(): ReturnType<Payer["refunds"]> {
    return this.#refunds;
  }

  onPayment({ paymentId: id, refundOf, assetId: asset, amount }: Payment): void {
    if (refundOf) {
      const network = `eip155:${this.#core.network.ledger.chainId}`;
      this.#refunds.push({ id, refundOf, network, asset, amount: BigInt(amount) });
      this.#refunds.splice(0, this.#refunds.length - MOST_KEPT_REFUNDS);
    }
  }

  /**
   * Starts no payment in today's channel until the result is called. A dispute takes days, and a
   * deposit may open another channel meanwhile.
   */
  refuse(why: SluiceError): () => void {
    const refusal = { channel: openChannelOf(this.#core)?.id, why };
    this.#refusals.add(refusal);
    return () => void this.#refusals.delete(refusal);
  }

  async #start({ invoice: text, maxFee, refundable }: Bought): Promise<Payment> {
    const invoice = readInvoice(text);
    await this.#refuseIfPaid(invoice);
    const refusal = [...this.#refusals].find(
      ({ channel }) => channel === openChannelOf(this.#core)?.id,
    );
    if (refusal) {
      throw refusal.why;
    }
    const assetId = invoice.asset.token;
    return this.#paying.pay(invoice, { maxFee: { assetId, amount: maxFee }, refundable });
  }

  /** A repeat of `pay` would give this seller the secret that another request has paid for. */
  async #refuseIfPaid(invoice: Invoice): Promise<void> {
    const earlier = await this.#core.history.get(idOfInvoice(invoice));
    if (earlier && earlier.payment.status !== "failed") {
      throw new SluiceError("INVOICE_ALREADY_PAID", "The seller's invoice has been paid before");
    }
  }
}

function failedWith(cause: SluiceError): Outcome {
  const { reason, message, mayHaveHappened } = cause;
  return { failure: new BuyerError(reason, message, { mayHaveHappened, cause }) };
}

/** Callers get the peer's own kind of error. Those of `fetch` itself stay as they are. */
export function asPeerError(error: unknown): unknown {
  if (!(error instanceof BuyerError)) {
    return error;
  }
  const { reason, message, data, cause } = error;
  return cause instanceof SluiceError
    ? cause
    : new SluiceError(reason, message, { mayHaveHappened: data.mayHaveHappened, cause });
}

// Pays what the user has seen, or what a site's allowance covers, and tells that site.
import type { DecodedInvoice, PayOptions, Payment, Peer } from "sluice-peer";
import type { PaymentResult } from "../client.ts";
import { isUnknown, mayHaveHappened } from "../parts/words.ts";
import { type Cost, reserve } from "./allowances.ts";
import { finishing, payments } from "./session.ts";

/** A held payment stays pending, so this is only time enough for it to be refused. */
const HOLD_WAIT_SECONDS = 3;
const RECENT_MS = 3_600_000;

/** An invoice that this peer can pay. */
export type Bill = DecodedInvoice & { text: string; asset: NonNullable<DecodedInvoice["asset"]> };

/** Takes an invoice, an address, or a link that has one. */
export function readBill(peer: Peer, pasted: string): Bill {
  const text = pasted.replace(/^.*#(pay|ask)=/s, "");
  const { asset, ...terms } = peer.decodeInvoice(text);
  if (!asset) {
    const message = "This invoice is in a currency, or on a chain, that this wallet does not have";
    throw Object.assign(new Error(message), { reason: "UNKNOWN_ASSET" });
  }
  return { ...terms, asset, text };
}

/** Missing unless the invoice is paid, is being paid, or may have been. */
export async function earlierPaymentOf(peer: Peer, { text }: Bill): Promise<Payment | undefined> {
  const payment = await peer.paymentOf(text);
  return payment && (payment.status !== "failed" || isUnknown(payment)) ? payment : undefined;
}

/** An address can be paid again, so after a reload the user must be told that it just was. */
export const recentPaymentTo = ({ payee }: Bill): Payment | undefined =>
  payments.value.find(
    ({ kind, direction, counterparty, status, createdAt }) =>
      kind === "address" &&
      direction === "sent" &&
      counterparty === payee &&
      (status === "pending" || (status === "succeeded" && Date.now() - createdAt < RECENT_MS)),
  );

const chosenAmount = ({ amount: fixed, assetId }: Bill, amount: bigint) =>
  fixed ? {} : { amount: { assetId, amount } };

export async function costOf(peer: Peer, bill: Bill, amount: bigint): Promise<Cost> {
  const { fee } = await peer.quote(bill.text, chosenAmount(bill, amount));
  return { assetId: bill.assetId, amount, fee: BigInt(fee) };
}

/** Never for more than the cost. */
export const pay = (peer: Peer, bill: Bill, { assetId, amount, fee }: Cost, more: PayOptions = {}) =>
  finishing(
    peer.pay(bill.text, {
      ...chosenAmount(bill, amount),
      maxFee: { assetId, amount: fee },
      ...(bill.holdSeconds > 0 && { waitSeconds: HOLD_WAIT_SECONDS }),
      ...more,
    }),
  );

/** A hold, and an amount that is the payer's to pick, are always shown to the user. */
export const suitsAllowance = (bill: Bill) => bill.amount !== undefined && bill.holdSeconds === 0;

/** Missing if the site has no allowance that covers it. */
export async function payFromAllowance(
  peer: Peer,
  origin: string,
  bill: Bill,
  cost: Cost,
): Promise<Payment | undefined> {
  const reserved = suitsAllowance(bill) ? await reserve(peer, origin, cost) : undefined;
  if (!reserved) {
    return undefined;
  }
  try {
    const payment = await pay(peer, bill, cost);
    if (payment.status === "failed" && !isUnknown(payment)) {
      await reserved.giveBack();
    }
    return payment;
  } catch (error) {
    if (!mayHaveHappened(error)) {
      await reserved.giveBack();
    }
    throw error;
  }
}

/** A failure's words may give the balance, so a site gets only its reason. */
export function resultOfFailure(error: unknown): PaymentResult {
  const { reason = "FAILED" } = error as { reason?: string };
  return mayHaveHappened(error) || reason === "HISTORY_LOST"
    ? { status: "unknown" }
    : { status: "failed", reason, message: "The wallet could not pay this" };
}

export function resultOf({ status, lockHash = "0x", preImage = "0x", amount, failure }: Payment): PaymentResult {
  if (status === "failed") {
    return resultOfFailure(failure);
  }
  return status === "pending" ? { status, lockHash } : { status, lockHash, preImage, amount };
}

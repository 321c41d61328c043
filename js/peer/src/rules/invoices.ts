// Which locks get the secret of one of our invoices, and when it is paid.
import type { Hex } from "../api.ts";
import { type Failure, type Lock, failure } from "./values.ts";

export type Receivable = Readonly<{
  secret: Hex;
  asset: Hex;
  amount: bigint;
  expiry: number;
  memo: string;
  /** In milliseconds. */
  createdAt: number;
  refundOf?: Hex;
  taken?: Taken;
}>;

/** The locks of the one payment that is to get the secret. */
export type Taken = Readonly<{
  /** The names of those that have not ended. */
  open: readonly string[];
  /** What the others have paid. */
  paid: bigint;
  secretLeft?: boolean;
  /** One has ended without paying. */
  isShort?: boolean;
}>;

export interface Offered {
  now: number;
  canSecure: boolean;
  /** Until when the peer may have done what it has forgotten, in milliseconds. */
  lostAt: number;
}

/** Of a whole payment and of a part alike. */
export function faultOfOffer(invoice: Receivable, offered: Offered): Failure | undefined {
  const { now, canSecure, lostAt } = offered;
  if (invoice.taken) {
    return failure("INVOICE_ALREADY_PAID", "another lock has had the secret");
  }
  if (invoice.createdAt <= lostAt) {
    return failure("HISTORY_LOST", "the payee has lost data since it made the invoice");
  }
  if (now > invoice.expiry) {
    return failure("INVOICE_EXPIRED", "the invoice has expired");
  }
  return canSecure
    ? undefined
    : failure("EXPIRY_TOO_SOON", "the lock has less than the payee's margin left");
}

export function faultOfWhole(invoice: Receivable, lock: Lock): Failure | undefined {
  return lock.asset !== invoice.asset || lock.amount < invoice.amount
    ? failure("INVOICE_NOT_COVERED", "the lock does not cover the invoice")
    : undefined;
}

export function afterEnd(
  taken: Taken,
  name: string,
  { type, lock, secret }: { type: "received" | "unpaid"; lock: Lock; secret?: Hex },
): Taken {
  return {
    open: taken.open.filter((other) => other !== name),
    paid: taken.paid + (type === "received" ? lock.amount : 0n),
    secretLeft: taken.secretLeft || secret !== undefined,
    isShort: taken.isShort || type === "unpaid",
  };
}

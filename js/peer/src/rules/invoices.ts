// Which lock gets the secret of one of our invoices.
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
  /** The one lock that has had the secret. */
  takenBy?: string;
  /** That lock has ended without paying. */
  defaulted?: boolean;
}>;

export interface Offered {
  lock: Lock;
  /** Names the lock among those of all channels. */
  name: string;
  now: number;
  canSecure: boolean;
  /** Until when the peer may have done what it has forgotten, in milliseconds. */
  lostAt: number;
  /** How much more the hub may owe us, if this lock is neither dust nor enforceable. */
  trust?: bigint;
}

export function faultOfOffer(invoice: Receivable, offered: Offered): Failure | undefined {
  const { lock, name, now, canSecure, lostAt, trust } = offered;
  if (invoice.takenBy !== undefined && invoice.takenBy !== name) {
    return failure("INVOICE_ALREADY_PAID", "another lock has had the secret");
  }
  if (invoice.createdAt <= lostAt) {
    return failure("HISTORY_LOST", "the payee has lost data since it made the invoice");
  }
  if (now > invoice.expiry) {
    return failure("INVOICE_EXPIRED", "the invoice has expired");
  }
  if (!canSecure) {
    return failure("EXPIRY_TOO_SOON", "the lock has less than the payee's margin left");
  }
  if (lock.asset !== invoice.asset || lock.amount < invoice.amount) {
    return failure("INVOICE_NOT_COVERED", "the lock does not cover the invoice");
  }
  return trust !== undefined && lock.amount > trust
    ? failure("NO_GAS", "the payee has no gas or watchtower, and trusts its hub with less")
    : undefined;
}

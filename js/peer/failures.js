/** @import { Failure } from "./messages.js" */

/** The reasons that this peer gives. docs/internals/wire.md lists them all. */
export const Reason = Object.freeze({
  UNKNOWN_ASSET: 2,
  WRONG_BASE: 20,
  BAD_SIGNATURE: 21,
  INSUFFICIENT_FUNDS: 22,
  INVALID_AMOUNT: 23,
  TOO_MANY_LOCKS: 24,
  EXPIRY_TOO_FAR: 26,
  LOCK_ID_REUSED: 27,
  UNKNOWN_LOCK: 28,
  LOCK_NOT_DEAD: 29,
  NO_ROUTE: 40,
  EXPIRY_TOO_SOON: 42,
  UNKNOWN_INVOICE: 45,
  INVOICE_EXPIRED: 46,
  INVOICE_ALREADY_PAID: 47,
  INVOICE_NOT_COVERED: 48,
  NO_GAS: 63,
  SHUTTING_DOWN: 160,
});

/**
 * @param {string} what
 * @param {Failure} failure
 */
export function refusal(what, { reason, detail }) {
  return new Error(`${what}: ${JSON.stringify(detail)} (reason ${reason})`);
}

/**
 * @param {unknown} condition
 * @param {string} otherwise
 * @returns {asserts condition}
 */
export function ensure(condition, otherwise) {
  if (!condition) {
    throw new Error(otherwise);
  }
}

// The payee's checks of an Update's operations, in the order of docs/internals/protocol.md.
import { Reason, ensure } from "./failures.js";
import { apply, committed, lockOf } from "./half.js";

/**
 * @import { Fault, Half, Operation, Update } from "./messages.js"
 *
 * @typedef {object} Bounds
 * @property {string} token the one asset that the channel carries
 * @property {bigint} funds the payer's confirmed deposits, and what it has been paid
 * @property {bigint} latestExpiry
 * @property {(lockId: bigint) => boolean} mayCancel
 */

const MOST_LOCKS = 512;
const AMOUNT_LIMIT = 2n ** 128n;

/** @type {Set<number>} */
const RETRYABLE = new Set([
  Reason.WRONG_BASE,
  Reason.EXPIRY_TOO_FAR,
  Reason.INSUFFICIENT_FUNDS,
  Reason.LOCK_NOT_DEAD,
]);

/**
 * @param {Half} base
 * @param {Update} update
 * @param {Bounds} bounds
 * @returns {Half | Fault} the half that the update makes, or its first fault
 */
export function checkUpdate(base, update, bounds) {
  if (update.baseVersion !== base.version) {
    return fault(Reason.WRONG_BASE);
  }
  let half = { ...base, version: update.version };
  for (const [index, operation] of update.operations.entries()) {
    const reason = reasonAgainst(operation, base, half, bounds);
    if (reason !== undefined) {
      return { ...fault(reason), operation: index };
    }
    half = apply(half, operation);
  }
  return half;
}

/**
 * @param {number} reason
 * @returns {Fault}
 */
export function fault(reason) {
  return { failure: { reason, detail: "" }, retryable: RETRYABLE.has(reason) };
}

/**
 * @param {Operation} operation
 * @param {Half} base
 * @param {Half} half as the earlier operations left it
 * @param {Bounds} bounds
 */
function reasonAgainst({ addLock, pay, withdraw, settleLock, cancelLock }, base, half, bounds) {
  const spend = addLock?.lock ?? pay ?? withdraw;
  if (!spend) {
    const id = settleLock ?? cancelLock;
    ensure(id !== undefined, "the hub sent an unknown operation");
    return firstThatHolds([
      [!lockOf(base, id) || !lockOf(half, id), Reason.UNKNOWN_LOCK],
      [cancelLock !== undefined && !bounds.mayCancel(id), Reason.LOCK_NOT_DEAD],
    ]);
  }
  const lock = addLock?.lock;
  const committedAfter = committed(half) + spend.amount;
  return firstThatHolds([
    [spend.asset !== bounds.token, Reason.UNKNOWN_ASSET],
    [spend.amount === 0n, Reason.INVALID_AMOUNT],
    [lock && lock.expiry > bounds.latestExpiry, Reason.EXPIRY_TOO_FAR],
    [lock && lock.id <= half.lastLockId, Reason.LOCK_ID_REUSED],
    [lock && half.locks.length >= MOST_LOCKS, Reason.TOO_MANY_LOCKS],
    [committedAfter >= AMOUNT_LIMIT, Reason.INVALID_AMOUNT],
    [committedAfter > bounds.funds, Reason.INSUFFICIENT_FUNDS],
    [withdraw?.fee !== undefined, Reason.NO_GAS],
  ]);
}

/** @param {[boolean | undefined, number][]} faults */
function firstThatHolds(faults) {
  return faults.find(([holds]) => holds)?.[1];
}

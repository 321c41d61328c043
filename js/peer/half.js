// The arithmetic of a half, in a channel that carries one asset. Nothing here changes its input.
import { ZeroHash, concat } from "ethers";

/** @import { Half, Operation, SignedHalf, Total } from "./messages.js" */

const NO_SIGNATURE = concat([ZeroHash, ZeroHash]);

/**
 * @param {string} payer
 * @returns {SignedHalf}
 */
export function emptyHalf(payer) {
  const signatures = { payerSignature: NO_SIGNATURE, payeeSignature: NO_SIGNATURE };
  return { payer, version: 0n, lastLockId: 0n, totals: [], locks: [], ...signatures };
}

/**
 * @param {Half} half
 * @param {Operation} operation one that is known to be valid
 * @returns {Half}
 */
export function apply(half, { addLock, pay, withdraw, settleLock, cancelLock }) {
  if (addLock) {
    const { lock } = addLock;
    const totals = addToTotal(half, lock.asset, "paid", 0n);
    return { ...half, totals, lastLockId: lock.id, locks: [...half.locks, lock] };
  }
  if (pay) {
    return { ...half, totals: addToTotal(half, pay.asset, "paid", pay.amount) };
  }
  if (withdraw) {
    return { ...half, totals: addToTotal(half, withdraw.asset, "withdrawn", withdraw.amount) };
  }
  const settled = lockOf(half, settleLock);
  return {
    ...half,
    totals: settled ? addToTotal(half, settled.asset, "paid", settled.amount) : half.totals,
    locks: half.locks.filter(({ id }) => id !== (settleLock ?? cancelLock)),
  };
}

/**
 * @param {Half} half
 * @param {bigint | undefined} id
 */
export function lockOf(half, id) {
  return half.locks.find((lock) => lock.id === id);
}

/** @param {Half} half */
export function paid(half) {
  return half.totals[0]?.paid ?? 0n;
}

/**
 * What the payer has paid, set aside to withdraw, or locked.
 *
 * @param {Half} half
 */
export function committed(half) {
  const locked = half.locks.reduce((sum, lock) => sum + lock.amount, 0n);
  return paid(half) + (half.totals[0]?.withdrawn ?? 0n) + locked;
}

/**
 * @param {Half} half
 * @param {string} asset
 * @param {"paid" | "withdrawn"} figure
 * @param {bigint} amount
 * @returns {Total[]}
 */
function addToTotal(half, asset, figure, amount) {
  const total = half.totals[0] ?? { asset, paid: 0n, withdrawn: 0n };
  return [{ ...total, [figure]: total[figure] + amount }];
}

import type { Hex } from "../api.ts";
import {
  type Half,
  type Lock,
  type Operation,
  type SignedHalf,
  type Total,
  sumOf,
} from "./values.ts";

const NO_SIGNATURE: Hex = `0x${"0".repeat(128)}`;

/** Version 0, which counts as co-signed. */
export function emptyHalf(payer: Hex): SignedHalf {
  const half = { payer, version: 0n, lastLockId: 0n, totals: [], locks: [] };
  return { half, payerSignature: NO_SIGNATURE, payeeSignature: NO_SIGNATURE };
}

export function totalIn(half: Half, asset: Hex): Total {
  return half.totals.find((total) => total.asset === asset) ?? { asset, paid: 0n, withdrawn: 0n };
}

/** A half on its way from one version to the next. */
export class NextHalf {
  lastLockId: bigint;
  readonly locks: Map<bigint, Lock>;
  readonly totals: Map<Hex, { paid: bigint; withdrawn: bigint; locked: bigint }>;
  readonly payer: Hex;

  constructor(base: Half) {
    this.payer = base.payer;
    this.lastLockId = base.lastLockId;
    this.locks = new Map(base.locks.map((lock) => [lock.id, lock]));
    this.totals = new Map(
      base.totals.map(({ asset, paid, withdrawn }) => [asset, { paid, withdrawn, locked: 0n }]),
    );
    for (const lock of base.locks) {
      this.#total(lock.asset).locked += lock.amount;
    }
  }

  /** The operation must have passed its checks. */
  apply(operation: Operation): void {
    if ("lockId" in operation) {
      const lock = this.locks.get(operation.lockId);
      if (!lock) {
        throw new Error(`the half has no lock ${operation.lockId}`);
      }
      this.locks.delete(lock.id);
      const total = this.#total(lock.asset);
      total.locked -= lock.amount;
      total.paid += operation.type === "SettleLock" ? lock.amount : 0n;
      return;
    }
    const { asset, amount } = sumOf(operation);
    if (operation.type === "AddLock") {
      this.locks.set(operation.lock.id, operation.lock);
      this.lastLockId = operation.lock.id;
      this.#total(asset).locked += amount;
    } else {
      this.#total(asset)[operation.type === "Pay" ? "paid" : "withdrawn"] += amount;
    }
  }

  build(version: bigint): Half {
    const totals = [...this.totals]
      .map(([asset, { paid, withdrawn }]) => ({ asset, paid, withdrawn }))
      .toSorted((one, other) => (one.asset < other.asset ? -1 : 1));
    const { payer, lastLockId } = this;
    return { payer, version, lastLockId, totals, locks: [...this.locks.values()] };
  }

  #total(asset: Hex) {
    let total = this.totals.get(asset);
    if (!total) {
      total = { paid: 0n, withdrawn: 0n, locked: 0n };
      this.totals.set(asset, total);
    }
    return total;
  }
}

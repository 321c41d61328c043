// What a payee checks of a lock, a payment or a withdrawal. A payer checks its own by the same.
import type { Draft } from "./draft.ts";
import type { NextHalf } from "./half.ts";
import { balanceWith } from "./state.ts";
import {
  AMOUNT_LIMIT,
  type Failure,
  MOST_ASSETS,
  MOST_LOCKS,
  type Spend,
  failure,
  sumOf,
} from "./values.ts";

const NOTHING = { paid: 0n, withdrawn: 0n, locked: 0n };

export function faultOfTerms({ context, state }: Draft, spend: Spend): Failure | undefined {
  const { asset, amount } = sumOf(spend);
  if (!context.dust.has(asset)) {
    return failure("UNKNOWN_ASSET", `this peer does not carry ${asset}`);
  }
  if (amount <= 0n) {
    return failure("INVALID_AMOUNT", "the amount must be above zero");
  }
  return spend.type === "AddLock" && spend.lock.expiry > context.now + state.params.disputeTimeout
    ? failure("EXPIRY_TOO_FAR", "the lock would outlive the dispute timeout")
    : undefined;
}

export function faultInHalf(draft: Draft, half: NextHalf, spend: Spend): Failure | undefined {
  const { asset, amount } = sumOf(spend);
  if (spend.type === "AddLock" && spend.lock.id <= half.lastLockId) {
    return failure("LOCK_ID_REUSED", `lock ids are past ${spend.lock.id}`);
  }
  if (spend.type === "AddLock" && half.locks.size >= MOST_LOCKS) {
    return failure("TOO_MANY_LOCKS", `a half holds at most ${MOST_LOCKS} locks`);
  }
  if (!half.totals.has(asset) && half.totals.size >= MOST_ASSETS) {
    return failure("TOO_MANY_ASSETS", `a half holds at most ${MOST_ASSETS} assets`);
  }
  const total = half.totals.get(asset) ?? NOTHING;
  if (total.paid + total.withdrawn + total.locked + amount >= AMOUNT_LIMIT) {
    return failure("INVALID_AMOUNT", "the half's total would be too large");
  }
  return amount > balanceWith(draft.state, half.payer, asset, total) - total.locked
    ? failure("INSUFFICIENT_FUNDS", "the channel's balance does not cover it")
    : undefined;
}

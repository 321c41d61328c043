// Weighs what a ledger call protects against its gas. The unit of both is the cost of one reveal.
import type { Hex } from "../api.ts";
import type { Context } from "./draft.ts";
import type { Half } from "./values.ts";

type Sum = Readonly<{ asset: Hex; amount: bigint }>;

/** From the tables of gas in docs/internals/contract.md. */
const COSTS = {
  start: { call: 3.5, lock: 1 / 16 },
  answer: { call: 2, lock: 1 / 16 },
  payout: { call: 2, lock: 1 / 6 },
};
const MOST_LOCKS_FOR_UNKNOWN_WORTH = 3;

export type Step = keyof typeof COSTS;

export const LEAVING: readonly Step[] = ["start", "payout"];

const locksIn = (halves: readonly Half[]) =>
  halves.reduce((count, { locks }) => count + locks.length, 0);

export function costOf(steps: readonly Step[], halves: readonly Half[] = []): number {
  const locks = locksIn(halves);
  return steps.reduce((sum, step) => sum + COSTS[step].call + locks * COSTS[step].lock, 0);
}

export function worthOf(dust: Context["dust"], sums: readonly Sum[]): number {
  return sums
    .filter(({ asset, amount }) => amount > 0n && dust.has(asset))
    .reduce((worth, { asset, amount }) => worth + Number(amount) / Number(dust.get(asset)), 0);
}

/** A token of unknown worth may have none, so it pays only for calls that stay cheap. */
export function coversGas(
  { dust, unknownWorth }: Context,
  sums: readonly Sum[],
  steps: readonly Step[],
  halves: readonly Half[],
): boolean {
  const known = sums.filter(({ asset }) => !unknownWorth.has(asset));
  return (
    worthOf(dust, known) >= costOf(steps, halves) ||
    (locksIn(halves) <= MOST_LOCKS_FOR_UNKNOWN_WORTH &&
      sums.some(({ asset, amount }) => amount > 0n && unknownWorth.has(asset)))
  );
}

// The lock that pays an amount along a path, by the terms that its hubs have signed.
import type { Hop, Stop, Terms } from "./values.ts";

const MILLION = 1_000_000n;

export type Route = Readonly<{ stops: readonly Stop[]; terms: readonly Terms[] }>;

export interface LockPlan {
  amount: bigint;
  expiry: number;
  route: Hop[];
  /** How long the payee's lock lasts. */
  payeeSeconds: number;
}

/** The last quarter allows for a payee whose head is behind. */
export const longestLife = (seconds: number): number => Math.floor((seconds * 3) / 4);

export const shareOf = (amount: bigint, ppm: number): bigint =>
  (amount * BigInt(ppm) + MILLION - 1n) / MILLION;

export function planLock(
  { stops, terms }: Route,
  arriving: bigint,
  now: number,
  lifeSeconds: number,
): LockPlan {
  const amounts = [arriving];
  for (const { flat, ppm } of terms.toReversed()) {
    amounts.unshift(amounts[0] + flat + shareOf(amounts[0], ppm));
  }
  let life = lifeSeconds;
  const route = stops.map((stop, at) => {
    life = Math.min(life - terms[at].gap, longestLife(terms[at].longestLock));
    return { ...stop, amount: amounts[at + 1], expiry: now + life };
  });
  return { amount: amounts[0], expiry: now + lifeSeconds, route, payeeSeconds: life };
}

// What a transaction offers for its gas.

const HIGHEST_SUGGESTED_TIP = 100n * 10n ** 9n;
const MOST_TIMES_THE_USUAL_TIP = 16n;

export type Bid = Readonly<{ tip: bigint; maxFee: bigint }>;

export interface Market {
  baseFee: bigint;
  suggestedTip: bigint;
  /** The most that the wallet can pay for a unit of gas. */
  affordable: bigint;
}

const most = (one: bigint, other: bigint) => (one > other ? one : other);
const least = (one: bigint, other: bigint) => (one < other ? one : other);
const raised = (before: bigint) => (before * 5n) / 4n + 1n;

/**
 * Outbids the transaction that is stuck, but only up to a limit. A provider that swallows
 * transactions would otherwise raise the tip until it is all that the wallet has.
 */
export function bidFor({ baseFee, suggestedTip, affordable }: Market, stuck?: Bid): Bid {
  const believed = least(suggestedTip, most(HIGHEST_SUGGESTED_TIP, baseFee));
  const usual = most(believed, baseFee / 32n + 1n);
  const tip = most(usual, stuck ? raised(stuck.tip) : 0n);
  if (stuck && tip > MOST_TIMES_THE_USUAL_TIP * usual && stuck.maxFee >= baseFee) {
    return stuck;
  }
  const maxFee = least(affordable, most(2n * baseFee + tip, stuck ? raised(stuck.maxFee) : 0n));
  return { tip: least(tip, maxFee), maxFee };
}

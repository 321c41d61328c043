// One channel's facts, from its logs. The contract's state at the head says whether there are any
// new ones, and whether the provider has left one out or a reorg has dropped one.
import { decodeEventLog } from "viem";
import { SluiceError } from "../errors.ts";
import { type Hex, Reader, lower } from "../formats/bytes.ts";
import { type Bound, hashOfHalf } from "../formats/digests.ts";
import { emptyHalf } from "../rules/half.ts";
import { NO_ACCOUNT, NO_FACTS, higher } from "../rules/state.ts";
import type { Account, Facts, Lock, Pair } from "../rules/values.ts";
import { LEDGER, viewsOf } from "./contracts.ts";
import type { Block, Log, Provider } from "./provider.ts";

const CONCLUDED = 3;

/** The channel has no log before the block `first`, and its facts hold all those before `next`. */
export type Cursor = Readonly<{ first: number; next: number }>;

export interface Reading {
  /** What is confirmed. A dispute counts at once: an early answer does no harm. */
  facts: Facts;
  atHead: Facts;
  cursor: Cursor;
}

export async function readChannel(
  provider: Provider,
  channel: Bound,
  assets: readonly Hex[],
  known: Omit<Reading, "atHead">,
  head: Block,
  confirmed: Block,
): Promise<Reading> {
  const ledger = channel.params.ledger.contract;
  const matches = await stateAt(provider, channel, assets, head);
  const { first, next } = known.cursor;
  const cursor = { first, next: Math.max(next, confirmed.number + 1) };
  if (matches(known.facts)) {
    return { facts: known.facts, atHead: known.facts, cursor };
  }
  for (const [start, from] of [
    [known.facts, next],
    [NO_FACTS, first],
  ] as const) {
    let [facts, atHead] = [start, start];
    for (const log of await provider.logs(ledger, [null, channel.id], from, head.number)) {
      atHead = withLog(channel, assets, atHead, log, true);
      facts = withLog(channel, assets, facts, log, Number(log.blockNumber) <= confirmed.number);
    }
    if (matches(atHead)) {
      return { facts, atHead, cursor: { first, next: Math.max(from, confirmed.number + 1) } };
    }
  }
  throw new SluiceError("CHAIN_UNREACHABLE", "The provider leaves out some of the channel's logs");
}

async function stateAt(
  provider: Provider,
  { id, params }: Bound,
  assets: readonly Hex[],
  head: Block,
) {
  const view = viewsOf(provider, LEDGER, params.ledger.contract, head);
  const [[status, deadline, , ...held], ...accounts] = await Promise.all([
    view("stateOf", [id]),
    ...assets.map((asset) => view("accountOf", [id, asset])),
  ]);
  // A close overrides a dispute, and logs its own halves only if it leaves an asset unpaid.
  const holds = (facts: Facts) =>
    status === CONCLUDED ||
    held.every(({ hash }, side) =>
      facts.held ? hashOfHalf(id, facts.held[side]) === hash : BigInt(hash) === 0n,
    );
  return (facts: Facts) =>
    facts.concluded === (status === CONCLUDED) &&
    (facts.deadline ?? 0) === Number(deadline) &&
    holds(facts) &&
    assets.every((asset, at) => {
      const { deposited, withdrawn, paidOut } = facts.accounts[asset] ?? NO_ACCOUNT;
      return [...deposited, paidOut !== undefined, ...withdrawn].every(
        (figure, place) => figure === accounts[at][place],
      );
    });
}

function withLog(
  { params }: Bound,
  assets: readonly Hex[],
  facts: Facts,
  log: Log,
  isConfirmed: boolean,
): Facts {
  const { eventName, args } = decodeEventLog({ abi: LEDGER, ...log });
  const replacing = <T>(pair: Pair<T>, party: string, make: (old: T) => T): Pair<T> =>
    lower(party) === params.alice.signer ? [make(pair[0]), pair[1]] : [pair[0], make(pair[1])];
  const changing = (token: string, change: (old: Account) => Partial<Account>): Facts => {
    const asset = lower(token);
    const old = facts.accounts[asset] ?? NO_ACCOUNT;
    // Anyone can deposit a token of their own.
    return isConfirmed && assets.includes(asset)
      ? { ...facts, accounts: { ...facts.accounts, [asset]: { ...old, ...change(old) } } }
      : facts;
  };
  switch (eventName) {
    case "Deposited":
      return changing(args.asset, ({ deposited }) => ({
        deposited: replacing(deposited, args.party, (old) => higher(old, args.total)),
      }));
    case "Withdrawn":
      return changing(args.asset, ({ withdrawn }) => ({
        withdrawn: replacing(withdrawn, args.party, (old) => higher(old, args.total)),
      }));
    case "PaidOut":
      return changing(args.asset, () => ({ paidOut: [args.toAlice, args.toBob] }));
    case "Concluded":
      return isConfirmed ? { ...facts, concluded: true } : facts;
    case "Disputed":
      return { ...facts, deadline: Number(args.deadline) };
    case "HalfHeld": {
      const { payer, version, lastLockId, totals, locks } = args.half;
      const half = {
        payer: lower(payer),
        version,
        lastLockId,
        totals: totals.map((total) => ({ ...total, asset: lower(total.asset) })),
        locks: unpackLocks(locks),
      };
      const held = facts.held ?? [
        emptyHalf(params.alice.signer).half,
        emptyHalf(params.bob.signer).half,
      ];
      return { ...facts, held: replacing(held, payer, () => half) };
    }
    default:
      return facts;
  }
}

function unpackLocks(packed: Hex): Lock[] {
  const from = new Reader(lower(packed));
  const locks = [];
  while (from.left > 0) {
    locks.push({
      id: from.bigint(8),
      asset: from.bytes(20),
      amount: from.bigint(16),
      hash: from.bytes(32),
      expiry: Number(from.bigint(8)),
    });
  }
  return locks;
}

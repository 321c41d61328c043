// What the ledger owes of each token, added up from its logs.
import { decodeEventLog, toEventSelector } from "viem";
import { type Hex, lower, slice } from "../formats/bytes.ts";
import { LEDGER } from "./contracts.ts";
import type { Log } from "./provider.ts";

const MOVES_OF_FUNDS = new Set(
  LEDGER.filter((item) => item.type === "event")
    .filter(({ inputs }) => inputs.some(({ name }) => name === "asset"))
    .map((event) => toEventSelector(event)),
);

export type Debts = Readonly<{
  /** The number of the last log that is counted. */
  count: bigint;
  /** That log's block, or 0. */
  lastBlock: number;
  /** It has an entry for each token that is counted. */
  owed: Readonly<Record<Hex, bigint>>;
}>;

/**
 * A log of a deposit or a withdrawal has only its party's running total, so `totalBefore` is asked
 * for the one before. `totals` gives those that these logs have changed. Missing if a log is.
 */
export async function addUp(
  before: Debts,
  logs: readonly Log[],
  totalBefore: (name: string) => Promise<bigint>,
): Promise<(Debts & { totals: Map<string, bigint> }) | undefined> {
  const [owed, totals] = [{ ...before.owed }, new Map<string, bigint>()];
  let { count, lastBlock } = before;
  for (const log of logs) {
    const number = BigInt(slice(log.data, 0, 32));
    if (number <= count) {
      continue;
    }
    if (number !== ++count) {
      return undefined;
    }
    lastBlock = Number(log.blockNumber);
    const event = MOVES_OF_FUNDS.has(log.topics[0]) && decodeEventLog({ abi: LEDGER, ...log });
    const token = event && "asset" in event.args && lower(event.args.asset);
    if (!event || !token || !(token in owed)) {
      continue;
    }
    const { eventName, args } = event;
    if (eventName === "Deposited" || eventName === "Withdrawn") {
      const name = `${eventName} ${args.channelId} ${lower(args.party)} ${token}`;
      const moved = args.total - (totals.get(name) ?? (await totalBefore(name)));
      totals.set(name, args.total);
      owed[token] += eventName === "Deposited" ? moved : -moved;
    } else if (eventName === "PaidOut") {
      owed[token] -= args.toAlice + args.toBob;
    } else if (eventName === "Credited" || eventName === "Claimed") {
      owed[token] += eventName === "Credited" ? args.amount : -args.amount;
    }
  }
  return { count, lastBlock, owed, totals };
}

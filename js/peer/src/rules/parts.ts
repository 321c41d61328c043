// A payment that arrives as several locks: docs/internals/protocol.md, "Parts".
import { type Context, isDust } from "./draft.ts";
import { type Failure, type Lock, failure } from "./values.ts";

const MOST_PARTS = 16;
const LONGEST_WAIT_SECONDS = 120;
const TAG = /^part:0x[0-9a-f]{64}:(\d{1,39}):(\d{1,15})(?= |$)/;

/** Parts belong together if their tags have the same text. */
export type Tag = Readonly<{ text: string; total: bigint; deadline: number }>;

export function tagIn(meta: string): Tag | undefined {
  const found = TAG.exec(meta);
  return found ? { text: found[0], total: BigInt(found[1]), deadline: Number(found[2]) } : undefined;
}

const notCovered = (detail: string) => failure("INVOICE_NOT_COVERED", detail);

/** Why a part may not wait for the others. */
export function faultOfPart(
  { now, timing, dust }: Pick<Context, "now" | "timing" | "dust">,
  invoice: Pick<Lock, "asset" | "amount">,
  tag: Tag,
  lock: Lock,
): Failure | undefined {
  if (lock.asset !== invoice.asset || tag.total !== invoice.amount) {
    return notCovered("the part is not of the invoice's asset and amount");
  }
  if (now >= tag.deadline) {
    return notCovered("the other parts did not come in time");
  }
  if (tag.deadline > now + LONGEST_WAIT_SECONDS + timing.staleness) {
    return failure("EXPIRY_TOO_FAR", "the parts would wait too long");
  }
  // No key protects a tag, so a hub could cut a payment into locks that are not worth enforcing.
  if (isDust(dust, lock) && !isDust(dust, invoice)) {
    return failure("LIMIT_EXCEEDED", "the part is dust, and the payment is not");
  }
  return now + timing.margin + timing.inclusion < lock.expiry
    ? undefined
    : failure("EXPIRY_TOO_SOON", "the part has less than the payee's margin left");
}

/** The fewest of these parts that cover the total, if any do. */
export function partsThatCover(total: bigint, waiting: readonly Lock[]): Lock[] | undefined {
  const largest = waiting.toSorted((one, other) => Number(other.amount - one.amount));
  let sum = 0n;
  const last = largest.slice(0, MOST_PARTS).findIndex(({ amount }) => (sum += amount) >= total);
  return last < 0 ? undefined : largest.slice(0, last + 1);
}

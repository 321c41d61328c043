// Values to and from the schema's. A reader throws a RangeError at one that breaks its form.
import type { MessageInitShape } from "@bufbuild/protobuf";
import type * as Wire from "../../target/schema/wire_pb.ts";
import { type Hex, toBytes, toHex } from "../formats/bytes.ts";
import type { Asset, Failure, Ledger, Lock, SignedHalf, Stop } from "../rules/values.ts";
import { MOST_ASSETS, MOST_LOCKS } from "../rules/values.ts";

export type Incoming = Wire.Envelope["message"];
export type Outgoing = NonNullable<
  Exclude<MessageInitShape<typeof Wire.EnvelopeSchema>, Wire.Envelope>["message"]
>;

/** Each row numbers its reasons from the first on. */
const REASON_ROWS: [number, string][] = [
  [0, "UNSPECIFIED UNKNOWN_CHAIN UNKNOWN_ASSET TIMEOUT_REFUSED COUNTERPARTY_REFUSED"],
  [5, "TOO_MANY_CHANNELS INVALID_PROPOSAL"],
  [20, "WRONG_BASE BAD_SIGNATURE INSUFFICIENT_FUNDS INVALID_AMOUNT TOO_MANY_LOCKS"],
  [25, "TOO_MANY_ASSETS EXPIRY_TOO_FAR LOCK_ID_REUSED UNKNOWN_LOCK LOCK_NOT_DEAD"],
  [40, "NO_ROUTE FEE_TOO_LOW EXPIRY_TOO_SOON NO_CAPACITY PEER_OFFLINE UNKNOWN_INVOICE"],
  [46, "INVOICE_EXPIRED INVOICE_ALREADY_PAID INVOICE_NOT_COVERED CANCELLED EXPIRED FORWARD_FAILED"],
  [60, "UNKNOWN_CHANNEL CHANNEL_NOT_OPEN CHAIN_STALE NO_GAS BUSY INTERRUPTED TIMED_OUT"],
  [67, "LIMIT_EXCEEDED HISTORY_LOST"],
  [103, "ASSET_UNBACKED"],
  [160, "SHUTTING_DOWN DUPLICATE_CONNECTION UNSUPPORTED_VERSION MALFORMED_MESSAGE"],
  [164, "UNKNOWN_MESSAGE UNEXPECTED_MESSAGE WRONG_PEER"],
];
const REASONS = new Map(
  REASON_ROWS.flatMap(([first, names]) =>
    names.split(" ").map((name, at) => [first + at, name] as const),
  ),
);
const NUMBERS = new Map([...REASONS].map(([number, name]) => [name, number]));
const MOST_DETAIL_CHARACTERS = 400;

export function check(holds: boolean, what: string): void {
  if (!holds) {
    throw new RangeError(what);
  }
}

export function required<T>(field: T | undefined): T {
  check(field !== undefined, "a field is missing");
  return field as T;
}

export function atMost<T extends { length: number }>(most: number, items: T): T {
  check(items.length <= most, `a field is longer than ${most}`);
  return items;
}

const exactly = (length: number) => (bytes: Uint8Array) => {
  check(bytes.length === length, `a field lacks its ${length} bytes`);
  return toHex(bytes);
};

export const readAddress = exactly(20);
export const readWord = exactly(32);
export const readKey = exactly(64);
export const readSignature = exactly(64);

export const readAmount = (bytes: Uint8Array): bigint =>
  atMost(16, bytes).length === 0 ? 0n : BigInt(toHex(bytes));

export function writeAmount(amount: bigint): Uint8Array {
  const digits = amount === 0n ? "" : amount.toString(16);
  return toBytes(`0x${digits.length % 2 === 0 ? "" : "0"}${digits}`);
}

export function readCount(value: bigint): bigint {
  check(value < 1n << 63n, "a number is too large");
  return value;
}

export function readTime(value: bigint): number {
  check(value < 1n << 40n, "a time is too far ahead");
  return Number(value);
}

export function readFailure(from: Wire.Failure | undefined): Failure {
  const { reason, detail, node } = required(from);
  return {
    reason: REASONS.get(reason) ?? "UNSPECIFIED",
    detail: detail.slice(0, MOST_DETAIL_CHARACTERS).replace(/[\p{Cc}\p{Cf}]/gu, " "),
    node: node.length === 0 ? undefined : readAddress(node),
  };
}

export function writeFailure({ reason, detail, node }: Failure) {
  return { reason: NUMBERS.get(reason) ?? 0, detail, node: node && toBytes(node) };
}

export const writeLedger = ({ chainId, contract }: Ledger) => ({
  chainId: BigInt(chainId),
  contract: toBytes(contract),
});

export const writeAsset = ({ ledger, token }: Asset) => ({
  ledger: writeLedger(ledger),
  token: toBytes(token),
});

export const writeStop = ({ node, asset }: Stop) => ({
  node: toBytes(node),
  asset: writeAsset(asset),
});

export function readAsset(from: Wire.Asset | undefined): Asset {
  const { chainId, contract } = required(required(from).ledger);
  return {
    ledger: { chainId: Number(chainId), contract: readAddress(contract) },
    token: readAddress(required(from).token),
  };
}

export function readStop(from: Pick<Wire.Stop, "node" | "asset"> | undefined): Stop {
  return { node: readAddress(required(from).node), asset: readAsset(required(from).asset) };
}

export function readLock(from: Wire.Lock | undefined): Lock {
  const { id, asset, amount, hash, expiry } = required(from);
  return {
    id: readCount(id),
    asset: readAddress(asset),
    amount: readAmount(amount),
    hash: readWord(hash),
    expiry: readTime(expiry),
  };
}

export function writeLock({ id, asset, amount, hash, expiry }: Lock) {
  return {
    id,
    asset: toBytes(asset),
    amount: writeAmount(amount),
    hash: toBytes(hash),
    expiry: BigInt(expiry),
  };
}

function ascending<T>(items: T[], key: (item: T) => bigint | Hex): T[] {
  check(
    items.every((item, at) => at === 0 || key(items[at - 1]) < key(item)),
    "a half is out of order",
  );
  return items;
}

export function readHalf(from: Wire.SignedHalf | undefined): SignedHalf {
  const { payer, version, lastLockId, totals, locks, payerSignature, payeeSignature } =
    required(from);
  const sums = atMost(MOST_ASSETS, totals).map(({ asset, paid, withdrawn }) => ({
    asset: readAddress(asset),
    paid: readAmount(paid),
    withdrawn: readAmount(withdrawn),
  }));
  return {
    half: {
      payer: readAddress(payer),
      version: readCount(version),
      lastLockId: readCount(lastLockId),
      totals: ascending(sums, ({ asset }) => asset),
      locks: ascending(atMost(MOST_LOCKS, locks).map(readLock), ({ id }) => id),
    },
    payerSignature: readSignature(payerSignature),
    payeeSignature: readSignature(payeeSignature),
  };
}

export function writeHalf({ half, payerSignature, payeeSignature }: SignedHalf) {
  return {
    payer: toBytes(half.payer),
    version: half.version,
    lastLockId: half.lastLockId,
    totals: half.totals.map(({ asset, paid, withdrawn }) => ({
      asset: toBytes(asset),
      paid: writeAmount(paid),
      withdrawn: writeAmount(withdrawn),
    })),
    locks: half.locks.map(writeLock),
    payerSignature: toBytes(payerSignature),
    payeeSignature: toBytes(payeeSignature),
  };
}

// The messages of wire.proto as plain objects. Bytes are lower-case hex, so `===` and `<` compare
// them, and every amount and uint64 is a bigint.
import { fileURLToPath } from "node:url";
import { getBytes, hexlify, toBeArray, toBigInt } from "ethers";
import protobuf from "protobufjs";

/**
 * @typedef {{chainId: bigint, contract: string}} Ledger
 * @typedef {{ledger: Ledger, token: string}} Asset
 * @typedef {{node: string, asset: Asset}} Stop
 * @typedef {Stop & {amount: bigint, expiry: bigint}} Hop
 * @typedef {{reason: number, detail: string}} Failure
 * @typedef {{id: bigint, asset: string, amount: bigint, hash: string, expiry: bigint}} Lock
 * @typedef {{lock: Lock, purpose: number, route: Hop[], payeeData: string}} AddLock
 * @typedef {{asset: string, paid: bigint, withdrawn: bigint}} Total
 * @typedef {{lockId: bigint, secret?: string, failure?: Failure}} Resolution
 * @typedef {{from: Asset, stops: Stop[]}} QuoteRequest
 *
 * @typedef {object} Operation exactly one of these
 * @property {AddLock} [addLock]
 * @property {bigint} [settleLock]
 * @property {bigint} [cancelLock]
 * @property {{asset: string, amount: bigint}} [pay]
 * @property {{asset: string, amount: bigint, fee?: bigint}} [withdraw]
 *
 * @typedef {object} Half
 * @property {string} payer
 * @property {bigint} version
 * @property {bigint} lastLockId
 * @property {Total[]} totals
 * @property {Lock[]} locks
 * @typedef {Half & {payerSignature: string, payeeSignature: string}} SignedHalf
 *
 * @typedef {object} Terms
 * @property {{flat: bigint, ppm: number}} fee
 * @property {{taken: bigint, given: bigint}} [rate]
 * @property {number} gapSeconds
 * @property {number} longestLockSeconds
 * @property {bigint} until
 * @property {string} signature
 *
 * @typedef {{channel: string, version: bigint, signature: string}} Accept
 * @typedef {Accept & {baseVersion: bigint, operations: Operation[]}} Update
 * @typedef {{operation?: number, failure: Failure, retryable: boolean}} Fault
 * @typedef {Fault & {channel: string, version: bigint}} Reject
 * @typedef {{senderHalf: SignedHalf, recipientHalf: SignedHalf, reply: boolean}} Sync
 * @typedef {{channel: string, finalVersion: bigint, signature: string}} Close
 * @typedef {{nonce: string, key: string, payout: string}} Party
 * @typedef {{minVersion: number, maxVersion: number, features: bigint}} Versions
 *
 * @typedef {object} Message exactly one of these, or one that this peer has no use for
 * @property {Versions & {key: string, nonce: string, instance: string}} [hello]
 * @property {{signature: string}} [proof]
 * @property {{}} [ping]
 * @property {{}} [pong]
 * @property {{failure: Failure}} [shutdown]
 * @property {Party & {ledger: Ledger, disputeTimeoutSeconds: number, assets: string[]}} [proposal]
 * @property {Party & {proposalNonce: string}} [proposalAccepted]
 * @property {{proposalNonce: string, failure: Failure}} [proposalRejected]
 * @property {Sync & {channel: string}} [sync]
 * @property {Update} [update]
 * @property {Accept} [accept]
 * @property {Reject} [reject]
 * @property {{channel: string, resolutions: Resolution[]}} [resolve]
 * @property {Close} [close]
 * @property {QuoteRequest} [quoteRequest]
 * @property {{request: QuoteRequest, terms: Terms[]}} [quote]
 * @property {{request: QuoteRequest, failure: Failure}} [quoteRefused]
 * @typedef {Message & {sender?: string, recipient?: string, ignorable?: boolean}} Envelope
 */

export const NO_BYTES = "0x";
export const PURPOSE_INVOICE = 0;

const SCHEMA = new URL("../../wire/src/main/protobuf/wire.proto", import.meta.url);
const ENVELOPE = protobuf.loadSync(fileURLToPath(SCHEMA)).resolveAll().lookupType("Envelope");

// The schema tells an amount from other bytes only in its comments.
const AMOUNTS = new Set(["amount", "paid", "withdrawn", "fee", "flat", "taken", "given"]);

/** @param {Envelope} envelope */
export function encode(envelope) {
  return ENVELOPE.encode(ENVELOPE.fromObject(convert(ENVELOPE, envelope, toWire))).finish();
}

/**
 * @param {Uint8Array} bytes
 * @returns {Envelope}
 */
export function decode(bytes) {
  const options = { longs: String, defaults: true };
  return convert(ENVELOPE, ENVELOPE.toObject(ENVELOPE.decode(bytes), options), fromWire);
}

/** @param {Envelope} envelope */
export function hasKnownMessage(envelope) {
  return ENVELOPE.oneofs.message.oneof.some((name) => name in envelope);
}

/**
 * @param {protobuf.Type} type
 * @param {Record<string, any>} message
 * @param {(field: protobuf.Field, value: any) => unknown} convertScalar
 * @returns {Record<string, any>}
 */
function convert(type, message, convertScalar) {
  const present = type.fieldsArray.filter(({ name }) => (message[name] ?? null) !== null);
  return Object.fromEntries(
    present.map((field) => {
      /** @param {any} value */
      const convertOne = (value) =>
        field.resolvedType instanceof protobuf.Type
          ? convert(field.resolvedType, value, convertScalar)
          : convertScalar(field, value);
      const value = message[field.name];
      return [field.name, field.repeated ? value.map(convertOne) : convertOne(value)];
    }),
  );
}

/**
 * @param {protobuf.Field} field
 * @param {any} value
 */
function toWire(field, value) {
  if (field.type === "bytes") {
    return AMOUNTS.has(field.name) ? toBeArray(value) : getBytes(value);
  }
  return field.type === "uint64" ? String(value) : value;
}

/**
 * @param {protobuf.Field} field
 * @param {any} value
 */
function fromWire(field, value) {
  if (field.type === "bytes") {
    const bytes = Uint8Array.from(value);
    return AMOUNTS.has(field.name) ? toBigInt(bytes) : hexlify(bytes);
  }
  return field.type === "uint64" ? BigInt(value) : value;
}

// The text form of an invoice, from docs/internals/protocol.md.
import { concat, dataLength, dataSlice, getBytes, sha256, solidityPacked } from "ethers";
import { toUtf8Bytes, toUtf8String } from "ethers";
import { invoiceDigest } from "./digests.js";
import { ensure } from "./failures.js";
import { isSignedBy } from "./keys.js";

/**
 * @import { Key } from "./keys.js"
 * @import { Asset } from "./messages.js"
 *
 * @typedef {object} Invoice
 * @property {Asset} asset
 * @property {string} payee
 * @property {bigint} amount
 * @property {string} hash
 * @property {bigint} expiry
 * @property {bigint} margin
 * @property {string[]} hubs
 * @property {string} memo
 * @property {string} payeeData
 */

const PREFIX = "sluice1";
const ALPHABET = "abcdefghijklmnopqrstuvwxyz234567";
const CHECKSUM_BYTES = 4;
const MOST_HUBS = 8;
const MOST_MEMO_BYTES = 500;
const MOST_PAYEE_DATA_BYTES = 256;

/**
 * @param {Invoice} invoice
 * @param {Key} payeeKey
 */
export function writeInvoice(invoice, payeeKey) {
  const { asset, payee, amount, hash, expiry, margin, hubs, memo, payeeData } = invoice;
  /** @param {string | Uint8Array} bytes */
  const withLength = (bytes) => solidityPacked(["uint16", "bytes"], [dataLength(bytes), bytes]);
  const signed = concat([
    solidityPacked(["uint64"], [asset.ledger.chainId]),
    asset.ledger.contract,
    asset.token,
    payee,
    solidityPacked(["uint128", "bytes32", "uint64", "uint32"], [amount, hash, expiry, margin]),
    solidityPacked(["uint8"], [hubs.length]),
    ...hubs,
    withLength(toUtf8Bytes(memo)),
    withLength(payeeData),
    payeeKey.sign(invoiceDigest(invoice)),
  ]);
  return PREFIX + toBase32(getBytes(concat([signed, checksumOf(signed)])));
}

/**
 * @param {string} text
 * @returns {Invoice} only one whose checksum and signature are right
 */
export function readInvoice(text) {
  const compact = text.replace(/\s/g, "").toLowerCase();
  ensure(compact.startsWith(PREFIX), `an invoice starts with ${PREFIX}`);
  const bytes = fromBase32(compact.slice(PREFIX.length));
  const signed = bytes.subarray(0, -CHECKSUM_BYTES);
  ensure(checksumOf(signed) === dataSlice(bytes, signed.length), "the invoice's checksum is wrong");

  let offset = 0;
  /** @param {number} length */
  const take = (length) => {
    ensure(offset + length <= signed.length, "the invoice is cut short");
    return dataSlice(signed, offset, (offset += length));
  };
  /** @type {(width: number, most: number) => number} */
  const takeCount = (width, most) => {
    const count = Number(take(width));
    ensure(count <= most, "a field of the invoice is too long");
    return count;
  };
  const invoice = {
    asset: { ledger: { chainId: BigInt(take(8)), contract: take(20) }, token: take(20) },
    payee: take(20),
    amount: BigInt(take(16)),
    hash: take(32),
    expiry: BigInt(take(8)),
    margin: BigInt(take(4)),
    hubs: Array.from({ length: takeCount(1, MOST_HUBS) }, () => take(20)),
    memo: toUtf8String(take(takeCount(2, MOST_MEMO_BYTES))),
    payeeData: take(takeCount(2, MOST_PAYEE_DATA_BYTES)),
  };
  const signature = take(64);
  ensure(offset === signed.length, "the invoice has bytes left over");
  ensure(invoice.amount > 0n, "the invoice is for nothing");
  ensure(isSignedBy(invoice.payee, invoiceDigest(invoice), signature), "the invoice is forged");
  return invoice;
}

/** @param {string | Uint8Array} bytes */
function checksumOf(bytes) {
  return dataSlice(sha256(bytes), 0, CHECKSUM_BYTES);
}

/** @param {Uint8Array} bytes */
function toBase32(bytes) {
  const bits = Array.from(bytes, (byte) => byte.toString(2).padStart(8, "0")).join("");
  return bits.replace(/.{1,5}/g, (group) => ALPHABET[parseInt(group.padEnd(5, "0"), 2)]);
}

/** @param {string} text */
function fromBase32(text) {
  ensure(/^[a-z2-7]+$/.test(text), "the invoice is not base 32");
  const bits = text.replace(/./g, (digit) => ALPHABET.indexOf(digit).toString(2).padStart(5, "0"));
  const bytes = Uint8Array.from(bits.match(/.{8}/g) ?? [], (byte) => parseInt(byte, 2));
  // The checksum does not cover the spare bits of the last character.
  ensure(toBase32(bytes) === text, "the invoice ends wrongly");
  return bytes;
}

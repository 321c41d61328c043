// Addresses, sealed payments and refund addresses as docs/internals/protocol.md describes them, on
// eciesjs and ethers, to check the Java against.
//
//   node scripts/tips.js > docs/internals/tip-vectors.json
import { createCipheriv } from "node:crypto";
import { readFileSync } from "node:fs";
import { encrypt } from "eciesjs";
import { SigningKey, TypedDataEncoder, ZeroHash, concat, dataLength, dataSlice } from "ethers";
import { getBytes, id, keccak256, sha256, toBeHex, toUtf8Bytes, zeroPadValue } from "ethers";

/** @typedef {{amount: number, hash: string, expiry: number, memo: string, payeeData: string}} Terms */

const sealing = new URL("../docs/internals/sealing-vectors.json", import.meta.url);
const { alice, bob } = JSON.parse(readFileSync(sealing, "utf8")).nodes;
const [ledger, token, hub] = ["ledger", "token", "hub"].map((name) => dataSlice(id(name), 12));
const [CHAIN_ID, MARGIN, NOW] = [31337, 600, 1_800_000_000];
const asset = concat([toBeHex(CHAIN_ID, 8), ledger, token]);
const FIELDS = [
  ["address", "payee"],
  ["address", "asset"],
  ["uint128", "amount"],
  ["bytes32", "hash"],
  ["uint64", "expiry"],
  ["uint32", "margin"],
  ["address[]", "hubs"],
  ["string", "memo"],
  ["bytes", "payeeData"],
].map(([type, name]) => ({ type, name }));

const sized = (/** @type {import("ethers").BytesLike} */ bytes) => concat([toBeHex(dataLength(bytes), 2), bytes]);
const base64 = (/** @type {import("ethers").BytesLike} */ bytes) => Buffer.from(getBytes(bytes)).toString("base64url");

/** @param {string} bytes */
function base32(bytes) {
  const bits = [...getBytes(bytes)].map((byte) => byte.toString(2).padStart(8, "0")).join("");
  const digits = (bits.match(/.{1,5}/g) ?? []).map((group) => parseInt(group.padEnd(5, "0"), 2));
  return digits.map((digit) => "abcdefghijklmnopqrstuvwxyz234567"[digit]).join("");
}

/** @type {(prefix: string, terms: Terms) => {text: string, key: string}} */
function signedByBob(prefix, terms) {
  const digest = TypedDataEncoder.hash(
    { name: "Sluice", version: "1", chainId: CHAIN_ID, verifyingContract: ledger },
    { Invoice: FIELDS },
    { ...terms, payee: bob.node, asset: token, margin: MARGIN, hubs: [hub] },
  );
  const { r, s } = new SigningKey(bob.key).sign(digest);
  const bytes = concat([
    concat([asset, bob.node, toBeHex(terms.amount, 16), terms.hash, toBeHex(terms.expiry, 8)]),
    concat([toBeHex(MARGIN, 4), "0x01", hub, sized(toUtf8Bytes(terms.memo)), sized(terms.payeeData), r, s]),
  ]);
  return {
    text: prefix + base32(concat([bytes, dataSlice(sha256(bytes), 0, 4)])),
    key: sha256(concat([toUtf8Bytes("Sluice invoice key"), r, s])),
  };
}

const ticket = id("ticket");
const refundAddress = concat([alice.node, toBeHex(MARGIN, 4), "0x01", hub, alice.sealingKey, ticket]);

/**
 * @param {"alice" | "bob"} to
 * @param {{target: number, id: string, proof: string, memo: string, note: string, refundAddress: string}} what
 */
function sealed(to, what) {
  const [seed, total] = [id("seed"), 2_500_000];
  const terms = concat([seed, asset, toBeHex(total, 16), toBeHex(what.target), what.id]);
  const texts = [what.memo, what.note].map((text) => sized(toUtf8Bytes(text)));
  const inside = concat(["0x03", toBeHex(NOW, 8), terms, what.proof, ...texts, what.refundAddress]);
  const meta = `sealed:${base64(encrypt({ alice, bob }[to].sealingKey, getBytes(inside)))}`;
  const secret = sha256(terms);
  return { to, sealedAt: NOW, seed, total, ...what, inside, secret, lockHash: sha256(secret), meta };
}

/** @param {string} key */
function refundMeta(key) {
  const nonce = dataSlice(id("nonce"), 0, 12);
  const cipher = createCipheriv("aes-256-gcm", getBytes(key), getBytes(nonce));
  const encrypted = concat([cipher.update(getBytes(refundAddress)), cipher.final(), cipher.getAuthTag()]);
  return `refund:${base64(concat([toBeHex(MARGIN, 4), keccak256(zeroPadValue(hub, 32)), nonce, encrypted]))}`;
}

const issued = concat(["0x03", toBeHex(NOW * 1000, 6)]);
const hash = sha256(id("secret"));
const fixed = signedByBob("sluice1", { amount: 2_500_000, hash, expiry: NOW + 3600, memo: "tea", payeeData: issued });
const open = { amount: 0, hash, expiry: NOW + 3600, memo: "jar", payeeData: concat([issued, bob.sealingKey]) };
const noAmount = signedByBob("sluice1", open);
const address = signedByBob("sluiceaddr1", { ...open, hash: id("address"), expiry: 0, memo: "Caf\u00e9" });
const none = { memo: "", note: "", refundAddress: "0x" };
const vectors = {
  refundAddress,
  fixed: { ...fixed, meta: refundMeta(fixed.key) },
  payments: [
    { pays: noAmount.text, ...sealed("bob", { ...none, target: 1, id: hash, proof: noAmount.key, note: "\u2615" }) },
    {
      pays: address.text,
      ...sealed("bob", { ...none, target: 2, id: id("address"), proof: ZeroHash, memo: "Caf\u00e9", refundAddress }),
    },
  ],
  refund: sealed("alice", { ...none, target: 3, id: hash, proof: ticket, memo: "tea" }),
};
console.log(JSON.stringify(vectors, null, 2));

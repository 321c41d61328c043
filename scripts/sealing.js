// Sealing as docs/internals/wire.md describes it, on eciesjs and ethers, to check the Java against.
//
//   node scripts/sealing.js > docs/internals/sealing-vectors.json   seals anew, with fresh randomness
//   node scripts/sealing.js FILE                          fails unless the seals in FILE open
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { decrypt, encrypt } from "eciesjs";
import { SigningKey, TypedDataEncoder, computeAddress, concat, dataSlice } from "ethers";
import { getBytes, hexlify, id, sha256, toBeHex, toUtf8Bytes } from "ethers";

const [MESSAGE, METADATA] = ["0x01", "0x02"];
const PAYEE_DATA_BYTES = 256;

/** @type {(key: string, digest: string) => string} */
function sign(key, digest) {
  const { r, s } = new SigningKey(key).sign(digest);
  return concat([r, s]);
}

/** @param {string} key */
function nodeOf(key) {
  const node = computeAddress(key);
  const sealingSecret = sha256(sign(key, sha256(toUtf8Bytes("Sluice sealing key, version 1"))));
  const sealingKey = dataSlice(new SigningKey(sealingSecret).publicKey, 1);
  const fields = [
    { name: "node", type: "address" },
    { name: "key", type: "bytes" },
  ];
  const digest = TypedDataEncoder.hash(
    { name: "Sluice", version: "1" },
    { SealingKey: fields },
    { node, key: sealingKey },
  );
  const signedKey = concat([node, sealingKey, sign(key, digest)]);
  return { key, node, sealingSecret, sealingKey, digest, signedKey };
}

/** @type {(numbers: Iterable<number>, from: number, to: number, pad: boolean) => Uint8Array} */
function regroup(numbers, from, to, pad) {
  const bits = [...numbers].map((number) => number.toString(2).padStart(from, "0")).join("");
  const groups = bits.match(new RegExp(`.{${pad ? 1 : to},${to}}`, "g")) ?? [];
  return Uint8Array.from(groups, (group) => parseInt(group.padEnd(to, "0"), 2));
}

/** @param {string} character */
function septetsOf(character) {
  const code = character.codePointAt(0) ?? 0;
  const length = toUtf8Bytes(character).length;
  const septets = [21, 14, 7, 0].slice(-length).map((shift) => (code >> shift) & 127);
  septets[0] += [0, 0, 16, 20][length - 1];
  return septets;
}

const [alice, bob] = ["alice", "bob"].map((name) => nodeOf(id(name)));

/** @param {{type: string, payload: string}} message */
const insideMessage = ({ type, payload }) =>
  concat([MESSAGE, alice.node, alice.sealingKey, toBeHex(type.length), toUtf8Bytes(type), payload]);

/** @param {{lockHash: string, json: string}} metadata */
const insideMetadata = ({ lockHash, json }) =>
  concat([METADATA, lockHash, regroup([...json].flatMap(septetsOf), 7, 8, true)]);

const seal = (/** @type {string} */ inside) => encrypt(bob.sealingKey, getBytes(inside));
const open = (/** @type {string} */ sealed) => hexlify(decrypt(bob.sealingSecret, getBytes(sealed)));

/** @param {{type: string, payload: string}} message */
function sealMessage(message) {
  const inside = insideMessage(message);
  return { ...message, inside, sealed: hexlify(seal(inside)) };
}

/** @param {string} json */
function sealMetadata(json) {
  const terms = { lockHash: id("lock"), json };
  const inside = insideMetadata(terms);
  const sealed = seal(inside);
  const payeeData = hexlify(sealed.subarray(0, PAYEE_DATA_BYTES));
  const meta = hexlify(regroup(sealed.subarray(PAYEE_DATA_BYTES), 8, 7, true));
  return { ...terms, inside, payeeData, meta };
}

const [file] = process.argv.slice(2);
if (file) {
  const { nodes, messages, metadata } = JSON.parse(readFileSync(file, "utf8"));
  assert.deepEqual(nodes, { alice, bob });
  for (const message of messages) {
    assert.equal(open(message.sealed), insideMessage(message));
    assert.equal(message.inside, insideMessage(message));
  }
  for (const note of metadata) {
    const sealed = concat([note.payeeData, regroup(getBytes(note.meta), 7, 8, false)]);
    assert.equal(open(sealed), insideMetadata(note));
    assert.equal(note.inside, insideMetadata(note));
  }
} else {
  const messages = [
    { type: "a", payload: "0x" },
    { type: "films.request", payload: "0x0001ff" },
  ].map(sealMessage);
  const metadata = ['{"routingId":"1"}', `{"to":"${"Caf\u00e9 \u2615\u{1f375} ".repeat(12)}"}`];
  const vectors = { nodes: { alice, bob }, messages, metadata: metadata.map(sealMetadata) };
  console.log(JSON.stringify(vectors, null, 2));
}

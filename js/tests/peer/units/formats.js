// Digests, seals and texts, against their vectors.
import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { load, read } from "../internals.js";

const peer = await load(
  ...["amounts", "bytes", "digests", "invoice", "keys", "sealing"].map((name) => `formats/${name}`),
  "wire/noise",
);

describe("formats", () => {
  const vectors = JSON.parse(
    read("docs/internals/eip712-vectors.json").replace(/0x[0-9a-fA-F]+/g, peer.lower),
  );
  const { chainId, verifyingContract: contract } = vectors.ledgerDomain;
  const ledger = { chainId: Number(chainId), contract };
  const alice = peer.signerOf(vectors.keys.alice);
  const bob = peer.signerOf(vectors.keys.bob);

  it("Noise gives the published vector of the Cacophony project", () => {
    const bytes = (hex) => Uint8Array.from(Buffer.from(hex, "hex"));
    const latin = (words) => Uint8Array.from(Buffer.from(words, "latin1"));
    const secret = bytes("893e28b9dc6ca8d611ab664754b8ceb7bac5117349a4439a6b0569da977c464a");
    const { message, finish } = peer.initiate(
      latin("John Galt"),
      secret,
      latin("Ludwig von Mises"),
    );
    assert.deepEqual(
      message,
      bytes(
        "ca35def5ae56cec33dc2036731ab14896bc4c75dbb07a61f879f8e3afa4c79444c756477696720766f6e204d69736573",
      ),
    );
    const answer = bytes(
      "95ebc60d2b1fa672c1f46a8aa265ef51bfe38e7ccb39ec5be34069f144808843a0ff96bdf86b579ef7dbf94e812a7470b903c20a85a87e3a1fe863264ae547",
    );
    assert.throws(() => finish(answer.with(40, 0)));
    const { hash, payload, sending, receiving } = finish(answer);
    assert.deepEqual(
      hash,
      bytes("9223fec1b892ec9d0dc2fb3bbeb261f170d1ea679f9c44ccf34aa131b4f5d97e"),
    );
    assert.deepEqual(payload, latin("Murray Rothbard"));
    assert.deepEqual(
      sending.encrypt(latin("F. A. Hayek")),
      bytes("eb1a3e3d80c1792b1bb9cb0e1382f8d8322bfb1ca7c4c8517bb686"),
    );
    assert.deepEqual(
      receiving.decrypt(bytes("c781b198d2a974eb1da2c7d518c000cf6396de87ca540963c03713")),
      latin("Carl Menger"),
    );
    assert.deepEqual(
      sending.encrypt(latin("Jean-Baptiste Say")),
      bytes("c77048eb6919fdfe8fe45842bfc5b8d1ff50d1e20c717453ccdfe6176d805b996d"),
    );
    const last = bytes(
      "61834d7069dcfb7a1adf8d5ac910f83fa04c73a67789895c6f5f995c5db2ce88e49b124178",
    );
    assert.deepEqual(receiving.decrypt(last), latin("Eugen Böhm von Bawerk"));
    assert.throws(() => receiving.decrypt(last));
  });

  it("halves have the vectors' digests and signatures, in plain JavaScript too", () => {
    for (const { message, locks, digest, signatures } of vectors.halves) {
      const numbers = (fields) =>
        Object.fromEntries(
          Object.entries(fields).map(([name, value]) => [
            name,
            /^\d+$/.test(value) ? BigInt(value) : value,
          ]),
        );
      const half = {
        ...numbers(message),
        totals: message.totals.map(numbers),
        locks: locks.map(numbers),
      };
      assert.equal(peer.halfDigest({ id: message.channelId, params: { ledger } }, half), digest);
      for (const { signer, r, s, yParity } of signatures) {
        assert.equal(
          [alice, bob].find(({ address }) => address === signer).sign(digest),
          peer.join(r, s),
        );
        assert.equal(peer.parityOf(signer, digest, peer.join(r, s)), yParity);
        assert.ok(peer.isSignedBy(signer, digest, peer.join(r, s)));
      }
    }
    const { half, signer, r, s } = vectors.highS;
    const { digest } = vectors.halves.find(({ name }) => name === half);
    assert.equal(peer.isSignedBy(signer, digest, peer.join(r, s)), false);
    assert.equal(peer.parityOf(signer, digest, peer.join(r, s)), undefined);
    assert.equal(peer.isSignedBy(signer, digest, peer.fixed(0, 64)), false);
  });

  it("sealing keys are the vectors', and only they open a seal", () => {
    const { key, sealingKey } = JSON.parse(read("docs/internals/sealing-vectors.json")).nodes.alice;
    const keys = new peer.SealingKeys(peer.signerOf(key));
    assert.equal(keys.publicKey, sealingKey);
    assert.equal(keys.open(peer.seal(sealingKey, "0x0102")), "0x0102");
    assert.throws(() => new peer.SealingKeys(bob).open(peer.seal(sealingKey, "0x0102")));
  });

  it("an invoice outlasts a mail program, and no change or other signer", () => {
    const terms = {
      asset: { ledger, token: bob.address },
      payee: alice.address,
      amount: 5n,
      hash: peer.randomWord(),
      expiry: 9,
      margin: 3,
      hubs: [bob.address],
      memo: "<b>é",
      payeeData: peer.issuedAt(7),
    };
    const text = peer.writeInvoice(terms, alice);
    assert.equal(
      peer.readInvoice(` "${text.toUpperCase().replace(/.{40}/g, "$&\r\n> ")}".`).memo,
      "<b>é",
    );
    const changed = text.slice(0, 50) + (text[50] === "a" ? "b" : "a") + text.slice(51);
    for (const bad of [
      changed,
      text.slice(0, -1),
      `${text}a`,
      peer.writeInvoice(terms, bob),
      "",
      undefined,
    ]) {
      assert.throws(() => peer.readInvoice(bad), { reason: "INVALID_INVOICE" });
    }
  });

  it("amounts are read as typed, and never rounded", () => {
    const assets = [
      { assetId: bob.address, symbol: "USDC", decimals: 6 },
      { assetId: alice.address, symbol: "1INCH", decimals: 18 },
    ];
    const units = (given) => peer.readAmount(assets, given).units;
    assert.deepEqual(
      [
        "1.5 USDC",
        " 1.500000000usdc ",
        ".5 USDC",
        "2 1INCH",
        { assetId: bob.address, amount: "7" },
      ].map(units),
      [1_500_000n, 1_500_000n, 500_000n, 2n * 10n ** 18n, 7n],
    );
    for (const bad of [
      "1,5 USDC",
      "1 000 USDC",
      "0.0000001 USDC",
      "-1 USDC",
      "5",
      5,
      undefined,
      `${2n ** 128n} USDC`,
      { assetId: bob.address, amount: "1.5" },
    ]) {
      assert.throws(() => units(bad), { reason: "INVALID_AMOUNT" }, String(bad));
    }
    assert.throws(() => units("1 DAI"), { reason: "UNKNOWN_ASSET" });
  });
});

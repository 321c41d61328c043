// The parts of sluice-peer that need no chain: formats against their vectors, the store, the package.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, describe, it } from "node:test";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { CHECKOUT, load } from "./internals.js";

const peer = await load(
  ...["amounts", "bytes", "digests", "invoice", "join-link", "keys", "sealing"].map(
    (name) => `formats/${name}`,
  ),
  "chain/network",
  "chain/channel-logs",
  "node/profile",
  "rules/invoices",
  "rules/channel",
  "rules/draft",
  "rules/state",
  "store/file-store",
  "wire/noise",
);
const read = (path) => fs.readFileSync(join(CHECKOUT, path), "utf8");
const scratch = fs.mkdtempSync(join(tmpdir(), "sluice-peer-"));
const fresh = () => fs.mkdtempSync(join(scratch, "test-"));
after(() => fs.rmSync(scratch, { recursive: true }));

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

describe("joining", () => {
  const link = peer.readJoinLink(
    /```\n(sluicejoin1[^`]+)```/.exec(read("docs/reference/join-link.md"))[1],
  );
  const [base] = link.chains;

  it("a link cannot talk a peer on a public chain into unsafe times", async () => {
    const times = {
      confirmations: "0",
      pollMillis: 1,
      margin: 1,
      confirmation: 1,
      staleness: 1e9,
      inclusion: 1,
      lockTime: 1e9,
    };
    const network = await peer.networkOf(
      link.hub,
      { ...base, times, disputeTimeout: 60 },
      undefined,
      [],
      [],
    );
    assert.equal(network.disputeTimeout, 2 * 86_400);
    assert.deepEqual(network.times, peer.PRESETS[8453].times);
    assert.deepEqual(
      network.assets.map(({ symbol, decimals }) => `${symbol} ${decimals}`),
      ["ETH 18", "USDC 6"],
    );
    await assert.rejects(
      peer.networkOf(link.hub, { ...base, disputeTimeout: 15 * 86_400 }, undefined, [], []),
      { reason: "INVALID_LINK" },
    );
    await assert.rejects(peer.checkLedger(base, { codeAt: async () => "0x00" }), {
      reason: "INVALID_LINK",
    });
  });

  it("the presets are those of the manual", () => {
    const rows = read("docs/reference/chains.md")
      .split("\n")
      .map((line) => line.split("|").map((cell) => cell.trim().replaceAll("`", "")));
    const columns = { 1: 2, 11155111: 2, 8453: 3, 84532: 3, 10: 3, 42161: 4, 137: 5 };
    const presets = rows.filter((row) => row[4]?.startsWith("0x"));
    assert.equal(presets.length, Object.keys(peer.PRESETS).length);
    for (const [, , id, coin, usdc] of presets) {
      const cell = (name) => rows.find((row) => row[1] === name)[columns[id]];
      const seconds = (name) => parseInt(cell(name)) * (cell(name).endsWith("h") ? 3600 : 60);
      const { times, ...preset } = peer.PRESETS[id];
      assert.deepEqual(
        [
          preset.coin,
          preset.usdc,
          times.confirmations,
          times.confirmation,
          times.inclusion,
          times.margin,
          times.lockTime,
        ],
        [
          coin,
          usdc.toLowerCase(),
          cell("confirmations"),
          ...["confirmation-time", "inclusion-time", "margin", "lock-time"].map(seconds),
        ],
      );
    }
  });

  it("a wallet always gives the same key, or its user must save one", async () => {
    const { privateKeyToAccount } = await import("viem/accounts");
    const account = privateKeyToAccount(peer.fixed(1, 32));
    const wallet = {
      address: peer.lower(account.address),
      signText: (message) => account.signMessage({ message }),
    };
    const keyOf = (one, options = {}) =>
      peer.keyFor(one, link.hub, { chainId: base.chainId, contract: base.ledger }, options);
    // Funds depend on this value: no release may change it.
    assert.deepEqual(await keyOf(wallet), {
      key: "0x2d1d5792387096a3aab47d39a5a2e0209833128997515b9e629fb3ccc4c5dabc",
      isDerived: true,
    });
    const changing = {
      ...wallet,
      signText: async () => peer.join(peer.randomWord(), peer.randomWord(), "0x1b"),
    };
    await assert.rejects(keyOf(changing), { reason: "KEY_NOT_REPEATABLE" });
    let saved;
    const { key } = await keyOf(changing, { saveKey: (one) => void (saved = one) });
    assert.equal(key, saved);
    assert.equal((await keyOf(changing, { key: saved })).key, key);
  });
});

describe("rules that no trace reaches", () => {
  const [signer, hub] = [1, 2].map((key) => peer.signerOf(peer.fixed(key, 32)));
  const asset = hub.address;
  const party = ({ address }) => ({ signer: address, payout: address });
  const params = {
    ledger: { chainId: 1, contract: asset },
    alice: party(signer),
    bob: party(hub),
    disputeTimeout: 900,
    salt: peer.randomWord(),
  };

  it("an invoice's secret goes to one lock, which covers it and can be secured", () => {
    const invoice = { asset, amount: 5n, expiry: 100, createdAt: 50 };
    const offered = {
      lock: { asset, amount: 5n },
      name: "one",
      now: 100,
      canSecure: true,
      lostAt: 0,
    };
    const reasonOf = (change, invoiceChange) =>
      peer.faultOfOffer({ ...invoice, ...invoiceChange }, { ...offered, ...change })?.reason;
    assert.equal(reasonOf({ trust: 5n }, { takenBy: "one" }), undefined);
    assert.equal(reasonOf({}, { takenBy: "other" }), "INVOICE_ALREADY_PAID");
    assert.equal(reasonOf({ lostAt: 50 }), "HISTORY_LOST");
    assert.equal(reasonOf({ now: 101 }), "INVOICE_EXPIRED");
    assert.equal(reasonOf({ canSecure: false }), "EXPIRY_TOO_SOON");
    assert.equal(reasonOf({ lock: { asset, amount: 4n } }), "INVOICE_NOT_COVERED");
    assert.equal(reasonOf({ lock: { asset: signer.address, amount: 5n } }), "INVOICE_NOT_COVERED");
    assert.equal(reasonOf({ trust: 4n }), "NO_GAS");
  });

  it("a reorg that drops a deposit freezes the channel until it is back", () => {
    const context = {
      signer,
      timing: { margin: 9 },
      now: 1,
      confirmedTime: 1,
      fresh: true,
      connected: true,
      dust: new Map([[asset, 1n]]),
      revealed: new Map(),
    };
    const deposit = (amount) => ({
      type: "facts",
      facts: {
        accounts: { [asset]: { deposited: [amount, 0n], withdrawn: [0n, 0n] } },
        concluded: false,
      },
    });
    const pay = { type: "pay", payment: "one", asset, amount: 1n };
    const inputs = [deposit(9n), deposit(3n), pay, deposit(8n), pay, deposit(9n), pay];
    const { refusals } = peer.decide(
      peer.newChannel(params, signer.address, false),
      peer.NO_MEMORY,
      context,
      inputs,
    );
    assert.deepEqual(
      [2, 4, 6].map((at) => refusals[at]?.reason),
      ["CHANNEL_NOT_OPEN", "CHANNEL_NOT_OPEN", undefined],
    );
  });

  it("a provider that hides a dispute's logs gives no view of the channel", async () => {
    const words = (...values) => peer.join(...values.map((value) => peer.fixed(value, 32)));
    const provider = {
      logs: async () => [],
      call: async () => words(2, 1000, 0, 1, 1, 1, 1, 1, 1),
    };
    const known = { facts: peer.NO_FACTS, cursor: { first: 0, next: 0 } };
    const channel = peer.newChannel(params, signer.address, false);
    await assert.rejects(
      peer.readChannel(provider, channel, [], known, { number: 9 }, { number: 8 }),
      /leaves out/,
    );
  });
});

describe("the file store", () => {
  const withStore = async (directory, use) => {
    const store = await peer.FileStore.open(directory);
    return Promise.resolve(use(store)).finally(() => store.close());
  };
  const write = (directory, ...values) =>
    withStore(directory, async (store) => {
      for (const value of values) {
        await store.write(
          new Map([
            ["one", value],
            ["other", value],
          ]),
        );
      }
    });
  const valuesIn = (directory) =>
    withStore(directory, (store) => Promise.all([store.get("one"), store.get("other")]));

  it("drops a write that was cut off, whole, and refuses damage before the last", async () => {
    const directory = fresh();
    const file = join(directory, "peer.data");
    await write(directory, 1n, 2n);
    const bytes = fs.readFileSync(file);
    for (let length = bytes.length / 2; length < bytes.length; length += 5) {
      fs.writeFileSync(file, bytes.subarray(0, length));
      assert.deepEqual(await valuesIn(directory), [1n, 1n]);
    }
    await write(directory, 3n);
    assert.deepEqual(await valuesIn(directory), [3n, 3n]);
    for (const at of [0, 20]) {
      fs.writeFileSync(file, bytes.with(at, 0x55));
      await assert.rejects(valuesIn(directory), { reason: "STORAGE_FAILED" });
    }
    assert.equal(fs.statSync(file).mode & 0o077, 0);
  });

  it("stays small, keeps its place through that, and has another in a copy", async () => {
    const [directory, copy] = [fresh(), fresh()];
    const placeOf = (one) => withStore(one, (store) => store.place);
    const place = await placeOf(directory);
    await withStore(directory, (store) => store.write(new Map([["old", new Map([[1n, 2]])]])));
    await write(
      directory,
      ...Array.from({ length: 24 }, (_, at) => String(at % 10).repeat(1 << 20)),
    );
    assert.ok(fs.statSync(join(directory, "peer.data")).size < 20 << 20);
    assert.equal((await valuesIn(directory))[1][0], "3");
    assert.deepEqual(await withStore(directory, (store) => store.get("old")), new Map([[1n, 2]]));
    assert.equal(await placeOf(directory), place);
    fs.cpSync(directory, copy, { recursive: true });
    assert.notEqual(await placeOf(copy), place);
  });

  it("is open once at a time, also under a long path and after a killed process", async () => {
    const directory = join(fresh(), "long".repeat(40));
    const tries = await Promise.allSettled([1, 2, 3].map(() => peer.FileStore.open(directory)));
    const opened = tries.flatMap(({ value }) => value ?? []);
    assert.ok(opened.length <= 1);
    await opened[0]?.close();
    const child = spawn(
      process.execPath,
      ["-e", 'require("net").createServer().listen("lock-child", console.log)'],
      { cwd: directory },
    );
    await once(child.stdout, "data");
    await assert
      .rejects(valuesIn(directory), { reason: "HOME_IN_USE" })
      .finally(() => child.kill("SIGKILL"));
    await once(child, "exit");
    await withStore(directory, () =>
      assert.rejects(valuesIn(directory), { reason: "HOME_IN_USE" }),
    );
  });
});

describe("the package", () => {
  it("installs outside the checkout, with its types, and is under 150 KB gzipped in a page", async (test) => {
    const app = fresh();
    const run = (...command) =>
      execFileSync(command[0], command.slice(1), { cwd: app, encoding: "utf8" });
    fs.cpSync(process.argv[2] ?? join(CHECKOUT, "js/peer/target/package"), join(app, "peer"), {
      recursive: true,
    });
    fs.writeFileSync(join(app, "package.json"), '{"type": "module"}');
    run("npm", "install", "--offline", "--no-audit", "./peer");
    fs.writeFileSync(
      join(app, "main.js"),
      'import { Peer } from "sluice-peer"; Peer.open({ link: "no" }).catch((error) => console.log(error.reason));',
    );
    assert.equal(run(process.execPath, "main.js"), "INVALID_LINK\n");
    fs.writeFileSync(
      join(app, "typed.ts"),
      'import type { Peer } from "sluice-peer";\nexport const fee = async (peer: Peer): Promise<string> => (await peer.pay("")).fee;\n// @ts-expect-error\nexport const wrong = (peer: Peer) => peer.deposit(5);',
    );
    run(
      process.execPath,
      join(CHECKOUT, "node_modules/typescript/bin/tsc"),
      "--noEmit",
      "--strict",
      "--module",
      "nodenext",
      "typed.ts",
    );
    const { outputFiles } = await build({
      entryPoints: [join(app, "main.js")],
      bundle: true,
      minify: true,
      format: "esm",
      write: false,
    });
    const { length } = gzipSync(outputFiles[0].contents);
    test.diagnostic(`${length} bytes gzipped`);
    assert.ok(length > 30_000 && length < 150_000, `${length} bytes`);
  });
});

// The peer's services on its real engine, with lost data, or a provider, tower or hub that fails it.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, it } from "node:test";
import { encodeAbiParameters, encodeEventTopics, parseTransaction } from "viem";
import { privateKeyToAccount } from "viem/accounts";
import { load } from "./internals.js";

const peer = await load(
  ...["bids", "contracts", "provider", "wallet"].map((name) => `chain/${name}`),
  ...["engine", "history", "opening", "outbox", "paying", "receiving", "tower", "watcher"].map(
    (name) => `node/${name}`,
  ),
  ...["channel", "draft", "recovering", "state"].map((name) => `rules/${name}`),
  ...["bytes", "invoice", "keys"].map((name) => `formats/${name}`),
  "store/file-store",
  "wire/link",
);

const GWEI = 10n ** 9n;
const [signer, hub, tower] = [1, 2, 3].map((key) => peer.signerOf(peer.fixed(key, 32)));
const [asset, otherAsset] = [7, 8].map((last) => peer.fixed(last, 20));
const ledger = { chainId: 1, contract: peer.fixed(9, 20) };
const party = ({ address }) => ({ signer: address, payout: address });
const newChannel = (recovered = false) =>
  peer.newChannel(
    { ledger, alice: party(signer), bob: party(hub), disputeTimeout: 900, salt: peer.randomWord() },
    signer.address,
    recovered,
  );
const holding = (deposited, token = asset) => ({
  accounts: { [token]: { deposited, withdrawn: [0n, 0n] } },
  concluded: false,
});
const times = { margin: 9, staleness: 120, confirmation: 60, inclusion: 60, confirmations: "0" };
const context = {
  signer,
  timing: times,
  now: 1,
  confirmedTime: 1,
  fresh: true,
  connected: true,
  dust: new Map([[asset, 1n]]),
  revealed: new Map(),
};

function newCore(more = {}) {
  const values = new Map();
  const store = {
    get: async (key) => values.get(key),
    write: async (entries) => entries.forEach((value, key) => values.set(key, value)),
  };
  const around = {
    context: () => context,
    onReport() {},
    onEffect() {},
    onRound() {},
    onHalt() {},
  };
  const core = {
    signer,
    store,
    engine: new peer.Engine(store, around),
    history: new peer.History(store),
    network: {
      hub: hub.address,
      ledger,
      times,
      startBlock: 0,
      assets: [{ assetId: asset, symbol: "USDC", decimals: 6, revealCost: 1n }],
    },
    wallet: { address: signer.address },
    watcher: { clock: 5000, dust: context.dust, head: { time: 1 }, isFresh: true, hurry() {} },
    profile: { createdAt: 1, lostAt: 0, searched: true, channels: [], defaults: {} },
    changeProfile: (_, change) => Object.assign(core.profile, change),
    ...more,
  };
  return core;
}

describe("lost data", () => {
  it("a data file counts as a copy once it has lost a complete write, but not a torn one", async (test) => {
    const scratch = fs.mkdtempSync(join(tmpdir(), "sluice-peer-"));
    test.after(() => fs.rmSync(scratch, { recursive: true }));
    const fresh = () => fs.mkdtempSync(join(scratch, "test-"));
    const withStore = async (directory, use) => {
      const store = await peer.FileStore.open(directory);
      return Promise.resolve(use(store)).finally(() => store.close());
    };
    const write = (one, value) => withStore(one, (store) => store.write(new Map([["key", value]])));
    const placeOf = (one) => withStore(one, (store) => store.place);
    const change = (file, how) => fs.writeFileSync(file, how(fs.readFileSync(file)));
    const harms = {
      torn: (file) => change(file, (bytes) => Buffer.concat([bytes, bytes.subarray(0, 20)])),
      cut: (file) => change(file, (bytes) => bytes.subarray(0, -1)),
      damaged: (file) => change(file, (bytes) => bytes.with(-1, 0x55)),
      emptied: (file) => fs.truncateSync(file),
      restored: (file, backup) => fs.copyFileSync(join(backup, "peer.data"), file),
      overwritten: (file, backup) => execFileSync("cp", ["-R", `${backup}/.`, join(file, "..")]),
    };
    for (const [name, harm] of Object.entries(harms)) {
      const [directory, backup] = [fresh(), fresh()];
      fs.writeFileSync(join(directory, "peer.data.place"), "");
      fs.utimesSync(join(directory, "peer.data.place"), 1, 1);
      await write(directory, 1n);
      fs.cpSync(directory, backup, { recursive: true });
      await write(directory, 2n);
      const place = await placeOf(directory);
      harm(join(directory, "peer.data"), backup);
      const harmed = await placeOf(directory);
      assert.equal(harmed === place, name === "torn", name);
      assert.equal(await placeOf(directory), harmed, name);
    }
  });

  it("a payment that had failed in the backup is not tried again", async () => {
    const core = newCore();
    core.profile.lostAt = 2000;
    const invoice = {
      asset: { ledger, token: asset },
      amount: 5n,
      hash: peer.randomWord(),
      payeeData: peer.issuedAt(1000),
      signature: "0x01",
    };
    const payment = { paymentId: `invoice ${invoice.hash}`, status: "failed", amount: "5" };
    await core.engine.run((round) => core.history.put(round, { payment, order: "0x01" }));
    await assert.rejects(new peer.Paying(core).pay(invoice, {}), { reason: "HISTORY_LOST" });
  });

  it("the lost time lasts until the chain has ended the channel", () => {
    const endsAt = (state, change) =>
      peer
        .decide(state, peer.NO_MEMORY, context, [
          { type: "facts", facts: { ...holding([9n, 0n]), ...change } },
        ])
        .reports.some(({ type }) => type === "lostTimeEnded");
    const found = newChannel(true);
    const resumed = peer.decide(found, peer.NO_MEMORY, context, [{ type: "resume" }]).state;
    assert.ok(endsAt(found, { concluded: true }) && endsAt(resumed, { deadline: 9 }));
    assert.ok(!endsAt(found, {}) && !endsAt(newChannel(), { deadline: 9 }));
  });

  it("a hub's own deposits and tokens do not crowd our channel out of a recovery", () => {
    const reading = (facts) => ({ facts, atHead: facts });
    const many = (facts) => Array.from({ length: 20 }, () => reading(facts));
    const ours = reading(holding([5n, 0n]));
    const found = peer.worthRecovering([
      ...many(holding([1n, 1000n])),
      ...many(holding([10n ** 30n, 0n], otherAsset)),
      ours,
    ]);
    assert.ok(found.includes(ours) && found.length <= 32);
  });

  it("a later search finds a channel that another device has opened since", async () => {
    const logs = [];
    const asked = [];
    const request = async (_, { fromBlock }) => (asked.push(Number(fromBlock)), logs);
    const core = newCore({ provider: { request } });
    const facts = holding([5n, 0n]);
    Object.assign(core.watcher, {
      read: async (_, cursor) => ({ facts, atHead: facts, cursor }),
      follow() {},
    });
    const searchAt = (number) => {
      Object.assign(core.profile, { searched: false, createdAt: number });
      core.watcher.head = core.watcher.confirmed = { number };
      return new peer.Opening(core).search();
    };
    await searchAt(10);
    assert.equal(core.profile.lostAt, 0);

    const { id, params } = newChannel();
    const args = { channelId: id, aliceSigner: signer.address, bobSigner: hub.address };
    const { inputs } = peer.LEDGER.find(({ name }) => name === "Opened");
    logs.push({
      blockNumber: "0xf",
      topics: encodeEventTopics({ abi: peer.LEDGER, eventName: "Opened", args }),
      data: encodeAbiParameters(
        inputs.filter(({ indexed }) => !indexed),
        [1n, signer.address, hub.address, params.disputeTimeout, params.salt],
      ),
    });
    await searchAt(20);
    assert.deepEqual([asked, core.profile.channels, core.profile.lostAt], [[0, 10], [id], 20]);
  });
});

describe("an invoice of ours", () => {
  async function endLock(type, takenBy) {
    const core = newCore();
    const channel = newChannel();
    const lock = { id: 1n, asset, amount: 1n, hash: peer.randomWord() };
    const key = `invoice/${lock.hash}`;
    await core.engine.run(async (round) => {
      round.put(key, { amount: 500n, takenBy: takenBy && `${channel.id} 1` });
      await new peer.Receiving(core, []).onEnded(round, channel, { type, lock });
    });
    return { core, invoice: await core.store.get(key) };
  }

  it("is not shown as paid by a lock that we refused and the hub settled", async () => {
    const { core } = await endLock("received", false);
    const [{ kind, lockHash, amount }] = (await core.history.page(1)).payments;
    assert.deepEqual([kind, lockHash, amount], ["direct", undefined, "1"]);
  });

  it("stays open, with no default of the hub's, if its secret never left", async () => {
    const { core, invoice } = await endLock("unpaid", true);
    assert.deepEqual([invoice.takenBy, core.profile.defaults], [undefined, {}]);
  });
});

describe("a watchtower", () => {
  it("that is connected and has fallen silent guards nothing", async (test) => {
    test.mock.timers.enable({ apis: ["Date"], now: 10 ** 6 });
    let link, guard;
    test.mock.method(peer.Link.prototype, "dial", function () {
      link = Object.defineProperty(this, "connected", { value: true });
    });
    test.mock.method(peer.Link.prototype, "send", ({ value }) => (guard = value));
    const core = newCore();
    const state = { ...newChannel(), facts: holding([5n, 0n]) };
    await core.engine.run((round) => round.add(state));
    const ours = new peer.Tower(core);
    ours.use(`${tower.address}@ws://tower.invalid/`);
    const answer = () => {
      const value = { channel: peer.toBytes(state.id), serial: guard.serial, newerHalves: [] };
      link.onMessage({ case: "guardAnswer", value });
      return core.engine.run(() => {});
    };
    const standing = () => [ours.guards(state.id), ours.trouble?.reason];
    ours.handOver();
    await answer();
    assert.deepEqual(standing(), [true, undefined]);
    for (let second = 0; second < 80; second++) {
      test.mock.timers.tick(1000);
      ours.handOver();
    }
    assert.deepEqual(standing(), [false, "TIMED_OUT"]);
    await answer();
    assert.deepEqual(standing(), [true, undefined]);
  });

  it("is not waited for when a dispute's deadline is near", () => {
    const isSentWith = (deadline) => {
      let asked = false;
      const provider = { request: () => ((asked = true), new Promise(() => {})) };
      const outbox = new peer.Outbox(newCore({ provider, tower: { guards: () => true } }));
      const state = { ...newChannel(), facts: { ...holding([5n, 0n]), deadline } };
      outbox.submit(state, { type: "dispute", halves: [state.own, state.theirs] });
      return asked;
    };
    assert.deepEqual([900, 25].map(isSentWith), [false, true]);
  });
});

describe("a provider", () => {
  it("that swallows transactions, or suggests any tip, does not empty the wallet", () => {
    const market = { baseFee: GWEI, suggestedTip: GWEI, affordable: 10n ** 15n };
    let bid = peer.bidFor(market);
    for (let tries = 0; tries < 200; tries++) {
      bid = peer.bidFor(market, bid);
    }
    assert.ok(bid.tip > 12n * GWEI && bid.tip <= 16n * GWEI, String(bid.tip));
    assert.ok(peer.bidFor({ ...market, baseFee: 99n * GWEI }, bid).maxFee > 198n * GWEI);
    assert.equal(peer.bidFor({ ...market, suggestedTip: 10n ** 14n }).tip, 100n * GWEI);
    assert.equal(peer.bidFor({ ...market, affordable: 2n * GWEI }).maxFee, 2n * GWEI);
  });

  it("that holds a stuck transaction does not hold up a dispute behind it", async () => {
    const sent = [];
    const answers = {
      eth_maxPriorityFeePerGas: () => GWEI,
      eth_getBalance: () => 10n ** 18n,
      eth_getTransactionCount: (_, block) => (block === "pending" ? sent.length : 0),
      eth_sendRawTransaction: (signed) => sent.push(parseTransaction(signed)),
    };
    const provider = {
      block: async () => ({ baseFee: GWEI }),
      request: async (method, ...params) => answers[method](...params),
      moveOn() {},
    };
    const wallet = await peer.walletOf(privateKeyToAccount(peer.fixed(1, 32)), provider, 1);
    const transaction = { to: asset, data: "0x", value: 0n, gas: 100_000n };
    await wallet.send(transaction);
    const behind = await wallet.send(transaction);
    await wallet.send(transaction, behind, false);
    await wallet.send(transaction, behind, true);
    assert.deepEqual(
      sent.map(({ nonce }) => nonce ?? 0),
      [0, 1, 1, 0],
    );
    assert.ok(sent[3].maxPriorityFeePerGas > (sent[0].maxPriorityFeePerGas * 9n) / 8n);
  });

  it("with narrow ranges and a quota gives a long absence's logs, with no gap", async (test) => {
    test.mock.method(globalThis, "setTimeout", (action) => action());
    const provider = new peer.Provider("http://provider.invalid");
    let [requests, next] = [0, 0];
    provider.request = async (_, { fromBlock, toBlock }) => {
      if (++requests % 7 < 2 || toBlock - fromBlock >= 1000) {
        throw new Error("refused");
      }
      next = Number(fromBlock) === next ? Number(toBlock) + 1 : NaN;
      return [];
    };
    await provider.logs(asset, [], 0, 999_999);
    assert.equal(next, 1_000_000);
    assert.ok(requests < 5000, `${requests} requests`);
  });

  it("that once gave a head from the future does not blind the peer", async (test) => {
    let time = Math.floor(Date.now() / 1000) + 10 ** 6;
    const provider = {
      block: async () => ({ number: 1, hash: String(time), time }),
      request: async () => "0x1",
      moveOn() {},
    };
    const core = newCore({ provider });
    core.network.times = { ...times, pollMillis: 60_000 };
    const watcher = new peer.Watcher(core);
    test.after(() => watcher.stop());
    const isFreshAfter = async (seconds) => {
      time += seconds;
      await watcher.poll();
      return watcher.isFresh;
    };
    assert.deepEqual([await isFreshAfter(0), await isFreshAfter(-(10 ** 6))], [false, true]);
    await isFreshAfter(-10);
    assert.match(watcher.trouble, /fallen behind/);
  });
});

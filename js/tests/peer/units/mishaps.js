// The peer's services on its real engine, with lost data, or a provider, tower or hub that fails it.
import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { setImmediate as nextTurn } from "node:timers/promises";
import { encodeAbiParameters, encodeEventTopics, parseTransaction } from "viem";
import { privateKeyToAccount } from "viem/accounts";
import {
  asset,
  context,
  holding,
  hub,
  ledger,
  newChannel,
  newCore,
  otherAsset,
  peer,
  signer,
  times,
  tower,
} from "./core.js";

const GWEI = 10n ** 9n;

describe("lost data", () => {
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

  it("a reorg that drops a deposit freezes the channel until it is back", () => {
    const deposit = (amount) => ({
      type: "facts",
      facts: {
        accounts: { [asset]: { deposited: [amount, 0n], withdrawn: [0n, 0n] } },
        concluded: false,
      },
    });
    const pay = { type: "pay", payment: "one", asset, amount: 1n };
    const inputs = [deposit(9n), deposit(3n), pay, deposit(8n), pay, deposit(9n), pay];
    const { refusals } = peer.decide(newChannel(), peer.NO_MEMORY, context, inputs);
    assert.deepEqual(
      [2, 4, 6].map((at) => refusals[at]?.reason),
      ["CHANNEL_NOT_OPEN", "CHANNEL_NOT_OPEN", undefined],
    );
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

  function openingOf({ id, params }, blockNumber) {
    const args = { channelId: id, aliceSigner: signer.address, bobSigner: hub.address };
    const { inputs } = peer.LEDGER.find(({ name }) => name === "Opened");
    return {
      address: ledger.contract,
      blockNumber,
      topics: encodeEventTopics({ abi: peer.LEDGER, eventName: "Opened", args }),
      data: encodeAbiParameters(
        inputs.filter(({ indexed }) => !indexed),
        [1n, signer.address, hub.address, params.disputeTimeout, params.salt],
      ),
    };
  }

  it("a search that a closed page has cut short goes on from where it was", async () => {
    const channel = newChannel();
    const logs = [openingOf(channel, 15)];
    const provider = new peer.Provider("http://provider.invalid");
    const core = newCore({ provider });
    const facts = holding([5n, 0n]);
    const head = { number: 1_000_000 };
    const read = async (_, cursor) => ({ facts, atHead: facts, cursor });
    Object.assign(core.watcher, { head, confirmed: head, read, follow() {} });
    core.profile.searched = false;
    const served = [];
    let close;
    provider.request = async (_, { fromBlock, toBlock }) => {
      assert.ok(toBlock - fromBlock < 10_000);
      served.push(Number(fromBlock));
      return fromBlock >= 700_000 && close
        ? new Promise(() => close())
        : logs.filter(({ blockNumber }) => blockNumber >= fromBlock && blockNumber <= toBlock);
    };
    await new Promise((resolve) => ((close = resolve), new peer.Opening(core).search()));
    [close, served.length] = [undefined, 0];
    await new peer.Opening(core).search();
    assert.ok(served[0] > 500_000 && served[0] <= 700_000);
    assert.deepEqual(core.profile.channels, [channel.id]);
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

    const channel = newChannel();
    logs.push(openingOf(channel, 15));
    await searchAt(20);
    assert.deepEqual([asked, core.profile.channels, core.profile.lostAt], [[0, 10], [channel.id], 20]);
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
    assert.equal(ours.standing, "connected");
    await answer();
    assert.equal(ours.standing, "ready");
    const theirs = { ...state.theirs, half: { ...state.theirs.half, version: 1n } };
    await core.engine.run((round) => round.add({ ...state, theirs }));
    ours.handOver();
    assert.equal(ours.standing, "connected");
    await answer();
    assert.equal(ours.standing, "ready");
    assert.deepEqual(standing(), [true, undefined]);
    for (let second = 0; second < 80; second++) {
      test.mock.timers.tick(1000);
      ours.handOver();
    }
    assert.deepEqual(standing(), [false, "TIMED_OUT"]);
    await answer();
    assert.deepEqual(standing(), [true, undefined]);
  });

  it("is not waited for when a dispute's deadline is near", async () => {
    const isSentWith = async (deadline) => {
      let asked = false;
      const provider = { request: () => ((asked = true), new Promise(() => {})) };
      const outbox = new peer.Outbox(newCore({ provider, tower: { guards: () => true } }));
      const state = { ...newChannel(), facts: { ...holding([5n, 0n]), deadline } };
      outbox.submit(state, { type: "dispute", halves: [state.own, state.theirs] });
      await nextTurn();
      return asked;
    };
    assert.deepEqual([await isSentWith(900), await isSentWith(25)], [false, true]);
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
    const transaction = { to: asset, data: "0x", value: 0n, gas: 100_000n, keep: 0n };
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

  it("that hides a dispute's logs gives no view of the channel", async () => {
    const words = (...values) => peer.join(...values.map((value) => peer.fixed(value, 32)));
    const provider = {
      logs: async () => [],
      call: async () => words(2, 1000, 0, 1, 1, 1, 1, 1, 1),
    };
    const known = { facts: peer.NO_FACTS, cursor: { first: 0, next: 0 } };
    const channel = newChannel();
    await assert.rejects(
      peer.readChannel(provider, channel, [], known, { number: 9 }, { number: 8 }),
      /leaves out/,
    );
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
      codeAt: async () => "0x",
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

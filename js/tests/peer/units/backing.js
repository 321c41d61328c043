// The check that the ledger holds what it owes, against a provider that the tests script.
import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { setImmediate as nextTurn } from "node:timers/promises";
import { encodeAbiParameters, encodeEventTopics } from "viem";
import { asset, hub, ledger, newCore, otherAsset, peer, signer } from "./core.js";

const UNBACKED = { reason: "ASSET_UNBACKED" };

/** Each log has a block of its own, and the last block is not confirmed. */
class Chain {
  events = [];
  balance = 0n;
  fork = 0;
  /** The numbers of the logs that the provider leaves out. */
  hidden = [];
  asked = [];

  constructor() {
    const provider = new peer.Provider("http://provider.invalid");
    provider.block = async (which) => this.block(which === "latest" ? this.events.length : which);
    provider.call = async (to) => peer.fixed(to === asset ? this.balance : this.events.length, 32);
    provider.request = async (_, { fromBlock, toBlock }) => {
      this.asked.push(Number(fromBlock));
      return this.events
        .map((event, at) => logOf(at + 1, ...event))
        .filter(({ blockNumber: at }) => at >= fromBlock && at <= toBlock && !this.hidden.includes(at));
    };
    this.core = newCore({ provider });
    this.core.network.times = { pollMillis: 0 };
    Object.defineProperty(this.core.watcher, "confirmed", {
      get: () => this.block(this.events.length - 1),
    });
    this.backing = new peer.Backing(this.core);
  }

  block = (number) => ({ number, hash: `${this.fork} ${number}` });

  log(name, fields) {
    this.events.push([name, { channelId: peer.fixed(1, 32), party: signer.address, asset, ...fields }]);
    return this;
  }

  async restart() {
    this.backing = new peer.Backing(this.core);
    await this.backing.load();
  }

  async assertOwes(amount) {
    this.balance = amount - 1n;
    await assert.rejects(this.backing.require(asset), UNBACKED);
    this.balance = amount;
    await this.backing.require(asset);
  }
}

function logOf(number, eventName, fields) {
  const args = { logNumber: BigInt(number), owner: hub.address, recipient: hub.address, fee: 1n, ...fields };
  const inputs = peer.LEDGER.find(({ name }) => name === eventName).inputs.filter(({ indexed }) => !indexed);
  return {
    address: ledger.contract,
    blockNumber: number,
    logIndex: 0,
    topics: encodeEventTopics({ abi: peer.LEDGER, eventName, args }),
    data: encodeAbiParameters(inputs, inputs.map(({ name }) => args[name])),
  };
}

const deposits = (...totals) =>
  totals.reduce((chain, total) => chain.log("Deposited", { total }), new Chain());

describe("what the ledger owes", () => {
  it("is what its channels hold and its credits, at the head", async () => {
    const chain = deposits(10n, 30n)
      .log("Deposited", { party: hub.address, total: 7n })
      .log("Deposited", { channelId: peer.fixed(2, 32), total: 100n })
      .log("Deposited", { asset: otherAsset, total: 9000n });
    await chain.assertOwes(137n);
    await chain.log("Withdrawn", { total: 5n }).log("Withdrawn", { total: 8n }).assertOwes(129n);
    chain.log("Concluded").log("PaidOut", { toAlice: 22n, toBob: 7n }).log("Credited", { amount: 7n });
    await chain.assertOwes(107n);
    await chain.log("Claimed", { amount: 7n }).assertOwes(100n);
  });

  it("is counted on from where it was, and a shortfall outlasts a restart", async () => {
    const chain = deposits(10n, 30n, 35n);
    await assert.rejects(chain.backing.require(asset), UNBACKED);
    await chain.restart();
    assert.deepEqual(chain.backing.short, [asset]);
    chain.asked = [];
    await chain.log("Deposited", { total: 36n }).assertOwes(36n);
    assert.deepEqual([Math.min(...chain.asked), chain.backing.short], [3, []]);
  });

  it("is not judged while the provider leaves a log out", async () => {
    for (const number of [1, 2, 3]) {
      const chain = deposits(10n, 30n, 35n);
      chain.hidden = [number];
      await assert.rejects(chain.backing.require(asset), { reason: "CHAIN_UNREACHABLE" });
      assert.deepEqual(chain.backing.short, []);
      chain.hidden = [];
      await chain.assertOwes(35n);
    }
  });

  it("is not judged by one balance from the next block", async () => {
    const chain = deposits(10n, 30n);
    const { provider } = chain.core;
    const { call } = provider;
    provider.call = (to) => call(to).finally(() => (chain.balance = 30n));
    await chain.backing.require(asset);
  });

  it("does not depend on the link's start block", async () => {
    const chain = deposits(10n).log("Deposited", { party: hub.address, total: 7n }).log("Concluded");
    chain.core.network.startBlock = 2;
    await chain.assertOwes(17n);
  });

  it("is counted afresh after a reorg", async () => {
    const chain = deposits(10n, 30n, 35n);
    await chain.assertOwes(35n);
    Object.assign(chain, { fork: 1, events: deposits(1n, 2n).log("Concluded").events });
    await chain.assertOwes(2n);
  });
});

describe("a ledger that is a year old, behind a provider that serves 10,000 blocks", () => {
  const HEAD = 15_768_000;
  const { usdc } = peer.PRESETS[ledger.chainId];

  /** It owes 30 of the token. Requests from the block `stallsAt` on get no answer. */
  function oldLedger(token) {
    const logs = [10n, 30n].map((total, at) => ({
      ...logOf(at + 1, "Deposited", { channelId: peer.fixed(1, 32), party: signer.address, asset: token, total }),
      blockNumber: 5 + at * 9_000_000,
    }));
    const provider = new peer.Provider("http://provider.invalid");
    const core = newCore({ provider });
    const chain = { core, balance: 30n, stallsAt: Infinity, served: [], atOnce: 0, mostAtOnce: 0 };
    provider.block = async () => ({ number: HEAD, hash: "head" });
    provider.call = async (to) => peer.fixed(to === token ? chain.balance : logs.length, 32);
    provider.request = async (_, { fromBlock, toBlock }) => {
      assert.ok(toBlock - fromBlock < 10_000 && !chain.refuses?.(Number(fromBlock)));
      if (fromBlock >= chain.stallsAt) {
        return new Promise(() => chain.onStall?.());
      }
      chain.served.push(Number(fromBlock));
      chain.mostAtOnce = Math.max(chain.mostAtOnce, ++chain.atOnce);
      await nextTurn();
      chain.atOnce--;
      return logs.filter(({ blockNumber }) => blockNumber >= fromBlock && blockNumber <= toBlock);
    };
    core.network.times = { pollMillis: 0 };
    core.network.assets[0].assetId = token;
    Object.assign(core.watcher, { confirmed: { number: HEAD, hash: "head" }, idleMillis: 0 });
    return Object.assign(chain, { backing: new peer.Backing(core) });
  }

  it("holds up no deposit of the real USDC, unless that was found short", async () => {
    const chain = Object.assign(oldLedger(usdc), { stallsAt: 20_000 });
    await chain.backing.require(usdc);
    assert.ok(chain.mostAtOnce <= 1);
    await chain.core.store.write(new Map([["backing", { short: [usdc] }]]));
    await chain.backing.load();
    await assert.rejects(chain.backing.require(usdc), UNBACKED);
  });

  it("is read eight ranges at a time for a deposit of another token, each once", async () => {
    const chain = Object.assign(oldLedger(asset), { balance: 29n });
    const overQuota = new Set([9_000_000]);
    chain.refuses = (from) => overQuota.delete(from);
    await assert.rejects(chain.backing.require(asset), UNBACKED);
    assert.deepEqual([chain.served.length, chain.mostAtOnce, overQuota.size], [1577, 8, 0]);
  });

  it("is read on from where it was when the page closed", async () => {
    const chain = Object.assign(oldLedger(asset), { stallsAt: 8_000_000 });
    await new Promise((resolve) => ((chain.onStall = resolve), chain.backing.onTick()));
    Object.assign(chain, { stallsAt: Infinity, served: [], backing: new peer.Backing(chain.core) });
    await chain.backing.load();
    await chain.backing.require(asset);
    assert.ok(chain.served[0] >= 7_800_000);
  });
});

// Which calls are worth their gas, and which go first when it is short.
import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { setImmediate as nextTurn } from "node:timers/promises";
import { decodeFunctionData, toFunctionSelector } from "viem";
import { asset, context, holding, newChannel, newCore, otherAsset, peer } from "./core.js";

const coin = peer.ZERO_ADDRESS;
const view = {
  ...context,
  now: 5000,
  confirmedTime: 5000,
  dust: new Map([asset, otherAsset, coin].map((one) => [one, 20n])),
  unknownWorth: new Set([otherAsset]),
};
const withHalf = (signed, change) => ({ ...signed, half: { ...signed.half, ...change } });
const newLock = (id, amount, secret = peer.randomWord()) => {
  const lock = { id: BigInt(id), asset, amount, hash: peer.sha256(secret), expiry: 6000 };
  return { lock, secret, outcome: { secret } };
};
const tick = (state) => peer.decide(state, peer.NO_MEMORY, view, [{ type: "tick" }]);
const callsAt = (state) => tick(state).effects.flatMap(({ call }) => call?.type ?? []);

describe("unasked, a peer", () => {
  /** The hub has begun to close, and then stalled. */
  function disputes(token, share, lockCount = 0) {
    const state = newChannel();
    const locks = Array.from({ length: lockCount }, (_, id) => newLock(id, 1n).lock);
    const stalled = {
      ...state,
      theirs: withHalf(state.theirs, { locks }),
      facts: holding([share, 5000n], token),
      closing: { since: 1, submitter: "them" },
    };
    return tick(stalled).state.dispute !== undefined;
  }

  it("starts a dispute only for a share that covers it, its payout and its locks", () => {
    for (const token of [asset, coin]) {
      assert.deepEqual([disputes(token, 109n), disputes(token, 110n)], [false, true]);
      assert.deepEqual([disputes(token, 329n, 48), disputes(token, 331n, 48)], [false, true]);
    }
  });

  it("starts one for a token of unknown worth only with up to three locks", () => {
    assert.deepEqual([disputes(otherAsset, 1n, 3), disputes(otherAsset, 9000n, 4)], [true, false]);
  });

  it("settles a dispute that the hub has left only for more than that costs", () => {
    const callsWith = (token, share) => {
      const state = newChannel();
      const held = [state.own.half, state.theirs.half];
      return callsAt({ ...state, facts: { ...holding([share, 50n], token), deadline: 10, held } });
    };
    for (const token of [asset, coin]) {
      assert.deepEqual([callsWith(token, 39n), callsWith(token, 40n)], [[], ["settle"]]);
    }
  });

  it("sends the hub's close only if the channel's holdings cover it", () => {
    const callsWith = (holdings, submitter) => {
      const closing = { since: 1, agreedAt: 1, submitter, signature: "0x01", theirSignature: "0x02" };
      return callsAt({ ...newChannel(), facts: holding([0n, holdings]), closing }).join();
    };
    assert.deepEqual(
      [callsWith(39n, "them"), callsWith(40n, "them"), callsWith(1n, "us")],
      ["", "close", "close"],
    );
  });
});

describe("a wallet that is short of gas", () => {
  /** A reveal takes 100 wei and a dispute 200, which the wallet sets aside twice. */
  async function walletWith(balance, ...states) {
    const sent = [];
    const callIn = (data) => decodeFunctionData({ abi: peer.LEDGER, data });
    const gasOf = ({ functionName, args }) => (functionName === "reveal" ? 80 * args[0].length : 160);
    const answers = {
      eth_getBalance: () => balance,
      eth_gasPrice: () => 1,
      eth_estimateGas: ({ data }) => (data === "0x" ? 80 : gasOf(callIn(data))),
      eth_getTransactionReceipt: () => null,
    };
    const core = newCore({
      context: () => view,
      provider: { request: async (method, ...params) => answers[method](...params) },
      tower: { guards: () => false, isNamed: false },
    });
    core.watcher.weiFor = (reveals) => BigInt(200 * reveals);
    core.network.times = { ...core.network.times, pollMillis: 0 };
    core.wallet.send = async ({ data }) => {
      const { functionName, args } = callIn(data);
      return { hash: sent.push(functionName === "reveal" ? args[0] : functionName) };
    };
    states.forEach((state) => core.engine.channels.set(state.id, { state }));
    const outbox = new peer.Outbox(core);
    async function submit(...calls) {
      calls.forEach(([state, call]) => outbox.submit(state, call));
      await nextTurn();
      return sent;
    }
    return { core, outbox, submit, answers };
  }
  const owedLocks = (...claims) => ({
    ...newChannel(),
    facts: holding([0n, 5000n]),
    claims: new Map(claims.map((claim) => [claim.lock.id, claim])),
  });
  function cheatedOf(paid) {
    const state = newChannel();
    const theirs = withHalf(state.theirs, { version: 1n, totals: [{ asset, paid, withdrawn: 0n }] });
    const held = [state.own.half, state.theirs.half];
    return { ...state, theirs, facts: { ...holding([0n, 5000n]), deadline: 9000, held } };
  }
  const answer = (state) => [state, { type: "dispute", halves: [state.own, state.theirs] }];
  const reveal = (state, ...claims) => [state, { type: "reveal", secrets: claims.map(({ secret }) => secret) }];
  const [small, large] = [newLock(1, 30n), newLock(2, 900n)];

  it("sends the most valuable duty first", async () => {
    const [owed, cheated] = [owedLocks(small), cheatedOf(500n)];
    const sentWith = async (balance) =>
      (await walletWith(balance, owed, cheated)).submit(reveal(owed, small), answer(cheated));
    assert.deepEqual(await sentWith(250), ["dispute"]);
    assert.deepEqual(await sentWith(9000), ["dispute", [small.secret]]);
  });

  it("keeps the gas for a more valuable duty that is not yet due, and says so", async () => {
    const [owed, cheated] = [owedLocks(large), cheatedOf(500n)];
    const { outbox, submit } = await walletWith(400, owed, cheated);
    assert.deepEqual(await submit(answer(cheated)), []);
    assert.match(outbox.trouble.message, /keeps 0\.0+2 /);
    assert.deepEqual(await (await walletWith(401, owed, cheated)).submit(answer(cheated)), ["dispute"]);
  });

  it("does not ask for the gas of a call that a watchtower has sent", async () => {
    const cheated = cheatedOf(500n);
    const { outbox, submit, answers } = await walletWith(0, cheated);
    answers.eth_call = () => "0x";
    await submit(answer(cheated));
    assert.equal(outbox.trouble.reason, "NO_GAS");
    answers.eth_call = () => Promise.reject(new peer.SluiceError("TRANSACTION_FAILED", "NothingNewer"));
    await submit(answer(cheated));
    assert.equal(outbox.trouble, undefined);
  });

  it("counts what its unmined calls will take", async () => {
    const [owed, one, other] = [owedLocks(large), newChannel(), newChannel()];
    const { submit } = await walletWith(599, owed, one, other);
    assert.deepEqual(await submit(answer(one), answer(other)), ["dispute"]);
  });

  it("reveals the most valuable secrets that it can pay for, and the next without a pause", async () => {
    const owed = owedLocks(small, large);
    const { submit } = await walletWith(150, owed);
    assert.deepEqual(await submit(reveal(owed, small, large)), [[large.secret]]);
    owed.claims.delete(large.lock.id);
    assert.deepEqual(await submit(reveal(owed, small)), [[large.secret], [small.secret]]);
  });

  it("deposits none of the gas for its duties and for leaving", async () => {
    const { outbox } = await walletWith(2000, owedLocks(large));
    await assert.rejects(outbox.prepareDeposit(asset, "0x", 600n), { reason: "NO_GAS" });
    assert.equal((await outbox.prepareDeposit(asset, "0x", 599n)).keep, 1300n);
  });

  it("does not count on the coin that an unmined deposit will take", async () => {
    const { core, outbox, answers } = await walletWith(2000, owedLocks(large));
    const payment = { paymentId: "first", kind: "deposit", status: "pending", assetId: peer.ZERO_ADDRESS, amount: "500" };
    await core.engine.run((round) => core.history.put(round, { payment, transaction: "0x01" }));
    core.profile.deposits.push("first");
    await assert.rejects(outbox.prepareDeposit(asset, "0x", 100n), { reason: "NO_GAS" });
    Object.assign(answers, { eth_getBalance: () => 1500, eth_getTransactionReceipt: () => ({ status: 1 }) });
    await outbox.prepareDeposit(asset, "0x", 99n);
  });
});

describe("the cost of a reveal", () => {
  it("is the chain's estimate at today's price, with a rollup's fees", async () => {
    const answers = { eth_estimateGas: 140_000, eth_gasPrice: 2, eth_getBalance: 3_300_000 };
    const isForData = (data) => data.startsWith(toFunctionSelector("getL1Fee(bytes)"));
    const provider = {
      request: async (method) => answers[method],
      codeAt: async () => "0x01",
      call: async (_, data) => peer.fixed(isForData(data) ? 19_000 : 1000, 32),
    };
    const core = newCore({ provider });
    core.network.assets = [
      { assetId: coin, revealCost: 5n, coinPrice: 10n ** 18n },
      { assetId: asset, revealCost: 0n, coinPrice: 10n ** 15n },
      { assetId: otherAsset, revealCost: 0n, coinPrice: 0n, decimals: 6 },
    ];
    const watcher = new peer.Watcher(core);
    await watcher.readGas();
    assert.deepEqual([...watcher.dust.values()], [300_000n, 300n, 1_000_000n]);
    assert.deepEqual([watcher.gas, watcher.hasGas, [...watcher.unknownWorth]], [5.5, true, [otherAsset]]);
  });
});

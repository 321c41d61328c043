// Invoices and refunds, whole and in parts, on the real engine and rules. The tests play the hub.
import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { asset, context, holding, hub, ledger, newChannel, newCore, otherAsset, peer, signer } from "./core.js";

const DEADLINE = 46;
const sealingKeys = new peer.SealingKeys(signer);
const tagOf = (total, deadline = DEADLINE) => `part:${peer.randomWord()}:${total}:${deadline}`;

/** A payee with an invoice for 100, for which a lock below 10 is dust. */
async function payee({ trust = 1000n, gas = 0 } = {}) {
  const dust = new Map([asset, otherAsset].map((one) => [one, 10n]));
  const view = { ...context, dust };
  const core = newCore({
    sealingKeys,
    context: () => view,
    tower: { guards: () => false },
    backing: { short: [] },
  });
  Object.assign(core.watcher, { dust, gas, hasGas: gas > 0 });
  core.wallet.isUnattended = true;
  const offers = new peer.Offers(core, [{ assetId: asset, amount: trust }]);
  const receiving = new peer.Receiving(core);
  const engine = (core.engine = new peer.Engine(core.store, {
    context: core.context,
    onReport: (round, state, report) => report.lock && receiving.onEnded(round, state, report),
    onEffect: ({ id }, { type, lock, note }) => type === "offered" && offers.onOffered(id, lock, note),
    onRound() {},
  }));
  const { accounts } = holding([0n, 5000n], otherAsset);
  const facts = { accounts: { ...holding([0n, 5000n]).accounts, ...accounts }, concluded: false };
  const { id } = await engine.run((round) => {
    const state = { ...newChannel(), facts };
    return round.add(state), state;
  });
  const state = () => engine.channels.get(id).state;
  async function tell(input) {
    await engine.ask(id, input);
    await engine.run(() => {});
  }
  const hear = (message) => tell({ type: "message", message });
  await hear({ type: "Sync", senderHalf: state().theirs, recipientHalf: state().own, reply: true });
  async function update(...operations) {
    const { half } = state().theirs;
    const next = new peer.NextHalf(half);
    operations.forEach((operation) => next.apply(operation));
    const version = half.version + 1n;
    const signature = hub.sign(peer.halfDigest(state(), next.build(version)));
    await hear({ type: "Update", baseVersion: half.version, version, operations, signature });
    assert.equal(state().lastAnswer.type, "Accept");
  }
  const newBill = () => receiving.invoice({ assetId: asset, amount: 100n }, {}, async () => {});
  const bill = await newBill();
  let lastId = 0n;
  return {
    core,
    view,
    bill,
    newBill,
    receiving,
    tell,
    tick: (now = view.now) => ((view.now = now), tell({ type: "tick" })),
    /** Each is an amount, the lock's metadata, and what else differs. */
    offer: (...locks) =>
      update(
        ...locks.map(([amount, meta = "", more]) => ({
          type: "AddLock",
          lock: { id: ++lastId, asset, amount, hash: bill.lockHash, expiry: 500, ...more },
          note: { purpose: "INVOICE", route: [], payeeData: "0x", meta },
        })),
      ),
    settle: (lockId) => update({ type: "SettleLock", lockId }),
    async expire(lockId) {
      const reveals = new Map([[bill.lockHash, undefined]]);
      await tell({ type: "reveals", record: { time: 501, reveals } });
      await update({ type: "CancelLock", lockId });
    },
    answers: () =>
      [...state().claims.values()].map(({ outcome }) =>
        outcome ? (outcome.failure?.reason ?? "secret") : "waits",
      ),
    history: async () =>
      (await core.history.page(9)).payments.map(({ kind, amount }) => `${kind} ${amount}`),
  };
}

describe("an invoice of ours", () => {
  it("gives its secret to one lock, which covers it", async () => {
    const { offer, answers } = await payee();
    await offer([99n], [100n, "", { asset: otherAsset }], [100n], [100n]);
    const short = "INVOICE_NOT_COVERED";
    assert.deepEqual(answers(), [short, short, "secret", "INVOICE_ALREADY_PAID"]);
  });

  it("gives it to none once it is too old, the data was lost, or the ledger is short", async () => {
    const harms = {
      INVOICE_EXPIRED: ({ view }) => (view.now = 3606),
      HISTORY_LOST: ({ core }) => (core.profile.lostAt = core.watcher.clock),
      ASSET_UNBACKED: ({ core }) => core.backing.short.push(asset),
    };
    for (const [reason, harm] of Object.entries(harms)) {
      const one = await payee();
      harm(one);
      await one.offer([100n, "", { expiry: one.view.now + 500 }]);
      assert.deepEqual(one.answers(), [reason]);
    }
  });

  it("is not shown as paid by a lock that we refused and the hub settled", async () => {
    const { offer, settle, history } = await payee();
    await offer([1n]);
    await settle(1n);
    assert.deepEqual(await history(), ["direct 1"]);
  });

  it("stays open, with no default of the hub's, if its secret never left", async () => {
    const { core, view, offer, answers, tick, expire } = await payee();
    const { guards } = core.tower;
    // Each changes the view between the choice of the lock and the channel's decision.
    const within = (change) => (core.tower.guards = () => (change(), guards()));
    within(() => (view.fresh = false));
    await offer([100n]);
    assert.deepEqual(answers(), ["waits"]);
    view.fresh = true;
    within(() => (view.now = 495));
    await tick();
    assert.deepEqual(answers(), ["EXPIRY_TOO_SOON"]);
    await expire(1n);
    within(() => {});
    await offer([100n, "", { expiry: 900 }]);
    assert.deepEqual([answers(), core.profile.defaults], [["secret"], {}]);
  });

  it("is paid beyond maxUnsecured only while the gas for each reveal is set aside", async () => {
    const answersWith = async (gas) => {
      const { offer, answers, newBill } = await payee({ trust: 99n, gas });
      const { lockHash: hash } = await newBill();
      await offer([100n], [100n, "", { hash }]);
      return answers().join();
    };
    assert.equal(await answersWith(31), "NO_GAS,NO_GAS");
    assert.equal(await answersWith(33), "secret,NO_GAS");
    assert.equal(await answersWith(34), "secret,secret");
  });
});

describe("a payment in parts", () => {
  it("gets the secret once the fewest of one tag cover it, and is paid with the last", async () => {
    const { bill, offer, answers, tick, settle, history } = await payee();
    const tag = tagOf(100);
    await offer([20n, tag], [60n, `${tag} refund:x`], [90n, tagOf(100)]);
    assert.deepEqual(answers(), ["waits", "waits", "waits"]);
    await offer([40n, tag]);
    await tick();
    const late = "INVOICE_ALREADY_PAID";
    assert.deepEqual(answers(), [late, "secret", late, "secret"]);
    await settle(2n);
    assert.deepEqual(await history(), []);
    await settle(4n);
    assert.deepEqual([await history(), (await bill.paid).lockHash], [["invoice 100"], bill.lockHash]);
    assert.equal(peer.readInvoice(bill.invoice).payeeData.slice(0, 4), "0x03");
  });

  it("fails together at its deadline, and blocks no whole payment", async () => {
    const { offer, answers, tick } = await payee();
    const tag = tagOf(100);
    await offer([20n, tag], [60n, tag], [50n, tagOf(100, 99)]);
    await tick(DEADLINE);
    await offer([100n]);
    assert.deepEqual(answers(), ["INVOICE_NOT_COVERED", "INVOICE_NOT_COVERED", "waits", "secret"]);
  });

  it("counts no part that is dust, too short-lived, or of other terms", async () => {
    const { offer, answers } = await payee();
    const tag = tagOf(100);
    await offer(
      [95n, tag],
      [50n, tag, { expiry: 70 }],
      [9n, tag],
      [50n, tag, { asset: otherAsset }],
      [50n, tagOf(50)],
      [50n, tagOf(100, 242)],
      [50n, `${tag}x`],
    );
    const short = "INVOICE_NOT_COVERED";
    const refusals = ["EXPIRY_TOO_SOON", "LIMIT_EXCEEDED", short, short, "EXPIRY_TOO_FAR", short];
    assert.deepEqual(answers(), ["waits", ...refusals]);
  });

  it("has at most 16", async () => {
    const { view, offer, answers } = await payee();
    view.dust.set(asset, 1n);
    const tag = tagOf(100);
    await offer(...Array.from({ length: 17 }, () => [6n, tag]));
    assert.deepEqual(answers(), Array(17).fill("waits"));
  });

  it("waits while all its parts together are more than the hub is trusted with", async () => {
    const { offer, answers } = await payee({ trust: 99n });
    const tag = tagOf(100);
    await offer([50n, tag], [50n, tag]);
    assert.deepEqual(answers(), ["waits", "waits"]);
  });

  it("leaves the invoice unpaid if the hub keeps a part, and that is remembered", async () => {
    const { core, bill, receiving, offer, answers, settle, expire, history } = await payee();
    const tag = tagOf(100);
    await offer([60n, tag], [40n, tag]);
    await settle(1n);
    await expire(2n);
    await assert.rejects(bill.paid, { reason: "PARTLY_PAID" });
    await assert.rejects(receiving.whenPaid(bill.lockHash), { reason: "PARTLY_PAID" });
    assert.deepEqual([await history(), core.profile.defaults], [["direct 60"], { [asset]: 40n }]);
    await offer([100n]);
    assert.deepEqual(answers(), ["INVOICE_ALREADY_PAID"]);
  });

  it("may be a refund, whose seal has the total", async () => {
    const { offer, answers, settle, history } = await payee();
    const { join, fixed, sha256, randomWord } = peer;
    const [inAsset, of] = [join(fixed(ledger.chainId, 8), ledger.contract, asset), randomWord()];
    const terms = join(randomWord(), inAsset, fixed(70, 16), "0x03", of);
    const ticket = sealingKeys.mac(join(peer.utf8("refund"), inAsset, of));
    const seal = peer.seal(sealingKeys.publicKey, join("0x03", fixed(1, 8), terms, ticket, fixed(0, 4)));
    const meta = `${tagOf(70)} sealed:${Buffer.from(peer.toBytes(seal)).toString("base64url")}`;
    const hash = sha256(sha256(terms));
    await offer([30n, meta, { hash }]);
    assert.deepEqual(answers(), ["waits"]);
    await offer([40n, meta, { hash }]);
    assert.deepEqual(answers(), ["secret", "secret"]);
    await settle(1n);
    await settle(2n);
    assert.deepEqual(await history(), ["refund 70"]);
  });
});

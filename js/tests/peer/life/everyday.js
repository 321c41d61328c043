// A peer whose hub is honest.
import assert from "node:assert/strict";
import { it } from "node:test";
import { setTimeout as pause } from "node:timers/promises";
import {
  assetId,
  bob,
  call,
  chain,
  fork,
  invoiceOfBob,
  main,
  newDirectory,
  newWallet,
  tst,
  until,
} from "../devnet.js";
import {
  cost,
  funded,
  inner,
  open,
  payBob,
  sellToAlice,
  spendable,
  whenCurrent,
} from "../peers.js";

export function everyday() {
  it("joins with no gas, pays, is paid and refunded, withdraws and closes, exact on chain", async (test) => {
    const { wallet, options, peer } = await funded(test);
    const { hasGas, warnings } = await whenCurrent(peer);
    assert.deepEqual([hasGas, warnings.map(({ reason }) => reason)], [false, ["NO_WATCHTOWER"]]);
    await assert.rejects(open(test, options), { reason: "HOME_IN_USE" });
    await assert.rejects(peer.deposit("51 TST"), { reason: "INSUFFICIENT_FUNDS" });
    await assert.rejects(payBob(peer, 50), {
      reason: "INSUFFICIENT_FUNDS",
      message: /0\.05 TST more/,
    });

    const book = await invoiceOfBob(tst(10), { memo: "a book" });
    assert.equal(peer.decodeInvoice(book.invoice).memo, "a book");
    await assert.rejects(peer.pay(book.invoice, { maxFee: "0.001 TST" }), {
      reason: "FEE_TOO_HIGH",
    });
    const [paid, again] = await Promise.all(
      [1, 2].map(() => peer.pay(book.invoice, { refundable: true })),
    );
    assert.deepEqual(
      [paid.status, paid.fee, inner.sha256(paid.preImage)],
      ["succeeded", String(tst(0.01)), book.lockHash],
    );
    assert.deepEqual(again, paid);
    await sellToAlice(peer, 2);
    const heard = [];
    peer.on("payment", (one) => heard.push(one));
    await until(() =>
      call(bob, "invoice_refund", { lockHash: book.lockHash, amount: tst(4) }).catch((error) =>
        assert.equal(error.reason, "NOT_SETTLED", error.message),
      ),
    );
    assert.equal(
      (await until(() => heard.find(({ kind }) => kind === "refund"))).refundOf,
      book.lockHash,
    );

    const { address } = await call(bob, "address_create", { assetId, memo: "tips" });
    const tip = await peer.pay(address, { amount: "1 TST", note: "thanks", refundable: true });
    assert.equal((await call(bob, "invoice_get", { lockHash: tip.lockHash })).note, "thanks");
    assert.equal(
      (await peer.pay((await invoiceOfBob(undefined)).invoice, { amount: "1 TST" })).status,
      "succeeded",
    );
    const held = await invoiceOfBob(tst(3), { hold: true, holdSeconds: 120 });
    assert.equal((await peer.pay(held.invoice, { waitSeconds: 0 })).status, "pending");
    await until(
      async () => (await call(bob, "invoice_get", { lockHash: held.lockHash })).status === "held",
    );
    const ended = peer.pay(held.invoice);
    await call(bob, "invoice_cancel", { lockHash: held.lockHash });
    assert.equal((await ended).failure.reason, "CANCELLED");

    const left = tst(50 - 10 + 2 + 4 - 2) - tst(0.012);
    assert.equal(spendable(peer), left);
    await peer.withdraw("5 TST", { paymentId: "first" });
    await peer.withdraw("5 TST", { paymentId: "first" });
    assert.equal(await main.tokensOf(wallet.address), tst(55));
    await peer.stop();
    const back = await open(test, options);
    assert.deepEqual((await back.closeChannel()).map(cost), [left - tst(5)]);
    assert.equal(await main.tokensOf(wallet.address), tst(50) + left);
    assert.equal(await main.client.getTransactionCount(wallet), 0);
    const { payments, next } = await back.history({ limit: 8 });
    assert.deepEqual(
      payments.map(({ kind }) => kind),
      ["payout", "withdrawal", "invoice", "invoice", "address", "refund", "invoice", "invoice"],
    );
    assert.equal((await back.history({ before: next })).payments[0].kind, "deposit");
  });

  it("has the wallet send a deposit of the coin, and a withdrawal and a close that the hub does not", async (test) => {
    const { wallet, options, peer } = await funded(test);
    await main.giveGas(wallet.address);
    await assert.rejects(peer.deposit("0.9999999999 ETH"), { reason: "NO_GAS", message: /keeps/ });
    await peer.deposit("0.5 ETH");
    await peer.stop();

    // What the hub sends goes to the other chain.
    const copy = await fork(test);
    const back = await open(test, { ...options, rpcUrl: copy.rpcUrl });
    const waitedOut = async (pending) => {
      const ended = pending.then(() => true);
      while (!(await Promise.race([ended, pause(500)]))) {
        await copy.client.increaseTime({ seconds: 5 });
      }
      return pending;
    };
    await waitedOut(back.withdraw("5 TST"));
    assert.equal(await copy.tokensOf(wallet.address), tst(55));
    assert.deepEqual((await waitedOut(back.closeChannel())).map(cost), [tst(0.5), tst(45)]);
    assert.equal(await copy.tokensOf(wallet.address), tst(100));
  });

  it("deposits no token of which the ledger holds less than it owes", async (test) => {
    const { wallet } = await newWallet();
    const copy = await fork(test);
    const peer = await open(test, { wallet, directory: newDirectory(), rpcUrl: copy.rpcUrl });
    await copy.takeTokens(chain.ledger, 1n);
    await assert.rejects(peer.deposit("50 TST"), { reason: "ASSET_UNBACKED" });
    assert.ok(peer.status().warnings.some(({ reason }) => reason === "ASSET_UNBACKED"));
  });
}

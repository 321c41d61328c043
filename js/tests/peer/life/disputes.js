// A hub that cheats or vanishes.
import assert from "node:assert/strict";
import { it } from "node:test";
import { disputeAsTheHub } from "../cheating-hub.js";
import { alice, bob, call, chain, fork, invoiceOfBob, tst, until } from "../devnet.js";
import {
  failingLink,
  funded,
  inner,
  linkToNobody,
  open,
  passDeadline,
  payBob,
  sellToAlice,
} from "../peers.js";

export function disputes() {
  it("answers a hub that disputed with old halves while it was away", async (test) => {
    const { wallet, options, peer } = await funded(test);
    await payBob(peer, 10);
    await sellToAlice(peer, 3);
    await peer.stop();

    const copy = await fork(test);
    const isAnswered = await disputeAsTheHub(peer.address, copy);

    const back = await open(test, {
      ...options,
      link: await linkToNobody(test),
      rpcUrl: copy.rpcUrl,
    });
    await until(() => back.status().warnings.some(({ reason }) => reason === "NO_GAS"));
    await copy.giveGas(wallet.address);
    await until(isAnswered);
    await passDeadline(back, copy);
    await until(() => back.status().channel === "none");
    assert.equal(await copy.tokensOf(wallet.address), tst(93) - tst(0.01));
  });

  it("leaves a hub that has vanished, with an open lock in each half", async (test) => {
    const failing = await failingLink(test);
    const { wallet, options, peer } = await funded(test, { link: failing.link });
    await payBob(peer, 10);
    const held = await invoiceOfBob(tst(3), { hold: true, holdSeconds: 120 });
    await peer.pay(held.invoice, { waitSeconds: 0 });
    await until(
      async () => (await call(bob, "invoice_get", { lockHash: held.lockHash })).status === "held",
    );
    const bill = await peer.invoice("7 TST");
    failing.fail();
    assert.equal((await call(alice, "pay_send", { invoice: bill.invoice })).status, "succeeded");
    await peer.stop();
    await assert.rejects(bill.paid, { reason: "SHUTTING_DOWN" });

    const copy = await fork(test);
    await copy.giveGas(wallet.address);
    const back = await open(test, {
      ...options,
      link: await linkToNobody(test),
      rpcUrl: copy.rpcUrl,
    });
    const record = {
      address: chain.ledger,
      abi: inner.LEDGER,
      functionName: "revealsOf",
      args: [[bill.lockHash]],
    };
    const revealed = until(async () => (await copy.client.readContract(record))[0].time > 0n);
    await Promise.all([
      back.closeChannel({ force: true }),
      revealed.then(() => passDeadline(back, copy)),
    ]);
    assert.equal((await back.whenPaid(bill.lockHash)).amount, String(tst(7)));
    assert.equal(await copy.tokensOf(wallet.address), tst(97) - tst(0.01));
    const { payments } = await back.history();
    assert.equal(
      payments.find(({ lockHash }) => lockHash === held.lockHash).failure.reason,
      "EXPIRED",
    );
  });
}

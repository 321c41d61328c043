// A peer in a process of its own, which is killed again and again.
import assert from "node:assert/strict";
import { fork as forkProcess } from "node:child_process";
import { once } from "node:events";
import { it } from "node:test";
import {
  alice,
  call,
  chain,
  invoiceOfBob,
  link,
  main,
  newDirectory,
  newWallet,
  tst,
  until,
} from "../devnet.js";
import { funded, open, payBob, sum } from "../peers.js";

/** Alice's call returns after a minute, while the peer may still be away. */
async function whenEnded(sale) {
  const { paymentId } = await sale;
  return until(async () => {
    const payment = await call(alice, "pay_get", { paymentId });
    return payment.status !== "pending" && payment;
  });
}

export function killed(isFull) {
  const kills = isFull ? 60 : 9;

  it("killed at each of its writes under load, loses nothing and pays nothing twice", async (test) => {
    const { key, wallet, options, peer } = await funded(test);
    await payBob(peer, 1);
    await peer.stop();
    const bills = [];
    const told = new Map();
    const sales = [];
    for (let kill = 0; kill < kills; kill++) {
      const unpaid = () => bills.filter(({ lockHash }) => !told.has(lockHash));
      bills.push(
        ...(await Promise.all(
          Array.from({ length: 24 - unpaid().length }, () => invoiceOfBob(tst(0.01))),
        )),
      );
      const child = forkProcess(new URL("doomed.js", import.meta.url));
      child.on("message", ({ paid, invoice }) => {
        if (paid?.status === "succeeded") {
          told.set(paid.lockHash, paid);
        } else if (invoice) {
          sales.push(call(alice, "pay_send", { invoice }));
        }
      });
      // The two counts share no factor, so a long run meets each write at each moment.
      const at = { write: 1 + (kill % 20), moment: ["before", "amid", "after"][kill % 3] };
      child.send({
        options: { link, rpcUrl: chain.rpcUrl, directory: options.directory },
        key,
        invoices: unpaid().map(({ invoice }) => invoice),
        ...at,
      });
      assert.deepEqual(await once(child, "close"), [null, "SIGKILL"]);
    }
    const back = await open(test, options);
    const payments = await Promise.all(bills.map(({ invoice }) => back.pay(invoice)));
    assert.deepEqual(
      payments.filter(({ status }) => status !== "succeeded"),
      [],
    );
    payments.forEach((payment) => assert.deepEqual(told.get(payment.lockHash) ?? payment, payment));
    const ended = await Promise.all(sales.map(whenEnded));
    const sold = ended.filter(({ status }) => status === "succeeded");
    await Promise.all(sold.map(({ lockHash }) => back.whenPaid(lockHash)));
    await back.closeChannel();
    const spent = tst(1.001) + BigInt(bills.length) * tst(0.01001);
    assert.equal(
      await main.tokensOf(wallet.address),
      tst(100) - spent + sum(sold.map(({ amount }) => BigInt(amount))),
    );
    test.diagnostic(
      `${kills} kills, ${bills.length} payments, ${sold.length} of ${sales.length} sales`,
    );
  });

  it(
    "killed all through a deposit, a withdrawal and a close, makes each once",
    { skip: !isFull },
    async (test) => {
      const { key, wallet } = await newWallet();
      const options = { link, rpcUrl: chain.rpcUrl, directory: newDirectory() };
      let runs = 0;
      for (let signal = "SIGKILL", code; signal; runs++) {
        const child = forkProcess(new URL("doomed.js", import.meta.url));
        // A start takes up to three writes. Each moment meets the same write, and "after" passes it.
        const at = {
          write: 2 + (Math.floor(runs / 3) % 3),
          moment: ["before", "amid", "after"][runs % 3],
        };
        child.send({ options, key, ...at });
        [code, signal] = await once(child, "exit");
        assert.ok(signal === "SIGKILL" || code === 0);
      }
      const { payments } = await (await open(test, { ...options, wallet })).history();
      assert.deepEqual(
        payments.map(({ kind, status, amount }) => `${kind} ${status} ${amount}`),
        [
          `payout succeeded ${tst(45)}`,
          `withdrawal succeeded ${tst(5)}`,
          `deposit succeeded ${tst(50)}`,
        ],
      );
      assert.equal(await main.tokensOf(wallet.address), tst(100));
      test.diagnostic(`${runs} starts`);
    },
  );
}

// The package against a devnet's Java nodes. All cases run at once, as they mostly wait for blocks.
// Usage: node life.js PATH/TO/devnet.json PATH/TO/sluice quick|full [BROWSER_PATH]
import assert from "node:assert/strict";
import { execFile, fork as forkProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { describe, it } from "node:test";
import { promisify } from "node:util";
import { Wallet } from "ethers";
import { chromium } from "playwright-core";
import {
  alice,
  assetId,
  bob,
  call,
  chain,
  directory,
  fork,
  hub,
  invoiceOfBob,
  link,
  main,
  newDirectory,
  newWallet,
  tst,
  until,
} from "./devnet.js";
import { CHECKOUT } from "./internals.js";
import {
  cost,
  failingLink,
  funded,
  inner,
  linkToNobody,
  open,
  passDeadline,
  payBob,
  sellToAlice,
  spendable,
  sum,
} from "./peers.js";

const [sluice, size, executablePath] = process.argv.slice(3);
const isFull = size === "full";
const kills = isFull ? 60 : 9;
const password = join(directory, "password");

async function startTower(test) {
  const run = promisify(execFile);
  const home = join(newDirectory(), "tower");
  const [, address] = /^Address\s+(\S+)/m.exec(
    (await run(sluice, ["devnet", "home", home, "--dir", directory])).stdout,
  );
  const ports = [0, 1].map(() => createServer().listen(0, "127.0.0.1"));
  await Promise.all(ports.map((server) => once(server, "listening")));
  const [wire, web] = ports.map((server) => `127.0.0.1:${server.address().port}`);
  return (client) => {
    ports.forEach((server) => server.close());
    const options = ["--listen", wire, "--client", client, "--password-file", password];
    const env = { ...process.env, SLUICE_CONF_WIRE_LISTEN_WEB: web };
    const tower = spawn(sluice, ["--home", home, "watchtower", ...options], {
      env,
      stdio: "ignore",
    });
    test.after(() => tower.kill("SIGKILL"));
    return `${address}@ws://${web}/`;
  };
}

describe("sluice-peer", { concurrency: true, timeout: isFull ? 300_000 : 100_000 }, () => {
  it("joins with no gas, pays, is paid and refunded, withdraws and closes, exact on chain", async (test) => {
    const { wallet, options, peer } = await funded(test);
    assert.deepEqual(
      [peer.status().hasGas, peer.status().warnings.map(({ reason }) => reason)],
      [false, ["NO_WATCHTOWER"]],
    );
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
    await call(bob, "invoice_refund", { lockHash: book.lockHash, amount: tst(4) });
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
    const held = await invoiceOfBob(tst(3), { hold: true, holdSeconds: 30 });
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
      assert.deepEqual(await once(child, "exit"), [null, "SIGKILL"]);
    }
    const back = await open(test, options);
    const payments = await Promise.all(bills.map(({ invoice }) => back.pay(invoice)));
    assert.deepEqual(
      payments.filter(({ status }) => status !== "succeeded"),
      [],
    );
    payments.forEach((payment) => assert.deepEqual(told.get(payment.lockHash) ?? payment, payment));
    const sold = (await Promise.all(sales)).filter(({ status }) => status === "succeeded");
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
        // A start takes up to two writes. Each moment meets the same write, and "after" passes it.
        const at = {
          write: 2 + (Math.floor(runs / 3) % 2),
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

  it("finds a channel that another device has opened since it last looked", async (test) => {
    const { wallet } = await newWallet();
    const options = { wallet, directory: newDirectory() };
    const early = await open(test, options);
    await until(() => !early.status().searching);
    await early.stop();
    const other = await open(test, { wallet, directory: newDirectory() });
    await other.deposit("50 TST");
    await other.stop();

    const back = await open(test, { ...options, link: await linkToNobody(test) });
    await until(() => !back.status().searching);
    assert.deepEqual([back.status().channel, spendable(back)], ["frozen", tst(50)]);
  });

  it("answers a hub that disputed with old halves while it was away", async (test) => {
    const { wallet, options, peer } = await funded(test);
    await payBob(peer, 10);
    await sellToAlice(peer, 3);
    const id = peer.status().channelAddress;
    await peer.stop();

    const copy = await fork(test);
    const [{ args }] = await main.client.getContractEvents({
      abi: inner.LEDGER,
      eventName: "Opened",
      args: { channelId: id },
      fromBlock: 0n,
    });
    const party = (signer, payout) => ({ signer: inner.lower(signer), payout });
    const ledger = { chainId: Number(chain.chainId), contract: inner.lower(chain.ledger) };
    const params = {
      ...args,
      ledger,
      alice: party(args.aliceSigner, args.alicePayout),
      bob: party(args.bobSigner, args.bobPayout),
    };
    const keystore = readFileSync(join(hub.home, "key.json"), "utf8");
    const thief = inner.signerOf(
      (await Wallet.fromEncryptedJson(keystore, readFileSync(password, "utf8").trim())).privateKey,
    );
    const request = thief.sign(inner.disputeRequestDigest({ id, params }));
    const halves = [peer.address, thief.address].map(inner.emptyHalf);
    await copy.send({
      to: chain.ledger,
      data: inner.encodeCall({ id, params }, thief.address, { type: "dispute", halves, request }),
    });

    const back = await open(test, {
      ...options,
      link: await linkToNobody(test),
      rpcUrl: copy.rpcUrl,
    });
    await until(() => back.status().warnings.some(({ reason }) => reason === "NO_GAS"));
    await copy.giveGas(wallet.address);
    await until(
      async () =>
        (
          await copy.client.readContract({
            address: chain.ledger,
            abi: inner.LEDGER,
            functionName: "stateOf",
            args: [id],
          })
        )[4].version > 0n,
    );
    await passDeadline(back, copy);
    await until(() => back.status().channel === "none");
    assert.equal(await copy.tokensOf(wallet.address), tst(93) - tst(0.01));
  });

  it("leaves a hub that has vanished, with an open lock in each half", async (test) => {
    const failing = await failingLink(test);
    const { wallet, options, peer } = await funded(test, { link: failing.link });
    await payBob(peer, 10);
    const held = await invoiceOfBob(tst(3), { hold: true, holdSeconds: 30 });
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

  it("recovers from the wallet and a watchtower alone", { skip: !isFull }, async (test) => {
    const [{ wallet, peer }, towerFor] = await Promise.all([funded(test), startTower(test)]);
    const watchtower = towerFor(peer.address);
    await peer.useWatchtower(watchtower);
    await payBob(peer, 10);
    await sellToAlice(peer, 3);
    await until(() => peer.status().watchtower === "ready");
    assert.deepEqual(peer.status().warnings, []);
    await peer.stop();

    const copy = await fork(test);
    const found = await open(test, {
      wallet,
      directory: newDirectory(),
      link: await linkToNobody(test),
      rpcUrl: copy.rpcUrl,
    });
    assert.equal(found.status().channel, "frozen");
    await assert.rejects(found.closeChannel({ force: true }), { reason: "NO_GAS" });
    await found.useWatchtower(watchtower);
    await until(() => spendable(found) === tst(43) - tst(0.01));
    await copy.giveGas(wallet.address);
    await Promise.all([found.closeChannel({ force: true }), passDeadline(found, copy)]);
    assert.equal(await copy.tokensOf(wallet.address), tst(93) - tst(0.01));
  });

  it("has the wallet send a deposit of the coin, and a withdrawal and a close that the hub does not", async (test) => {
    const { wallet, options, peer } = await funded(test);
    await main.giveGas(wallet.address);
    await peer.deposit("0.5 ETH");
    await peer.stop();

    // What the hub sends goes to the other chain.
    const copy = await fork(test);
    const back = await open(test, { ...options, rpcUrl: copy.rpcUrl });
    const waitedOut = async (call_) => {
      const clock = setInterval(() => copy.client.increaseTime({ seconds: 5 }), 500);
      return call_.finally(() => clearInterval(clock));
    };
    await waitedOut(back.withdraw("5 TST"));
    assert.equal(await copy.tokensOf(wallet.address), tst(55));
    assert.deepEqual((await waitedOut(back.closeChannel())).map(cost), [tst(0.5), tst(45)]);
    assert.equal(await copy.tokensOf(wallet.address), tst(100));
  });

  it("with a restored directory only closes, and pays no older invoice", async (test) => {
    const { wallet, options, peer } = await funded(test);
    await peer.stop();
    const backup = newDirectory();
    cpSync(options.directory, backup, { recursive: true });
    const later = await open(test, options);
    const { invoice } = await invoiceOfBob(tst(10));
    await later.pay(invoice);
    await later.stop();

    const restored = await open(test, { wallet, directory: backup });
    assert.equal(restored.status().channel, "frozen");
    await assert.rejects(restored.pay(invoice), { reason: "HISTORY_LOST" });
    await assert.rejects(payBob(restored, 1), { reason: "CHANNEL_NOT_OPEN" });
    await restored.closeChannel();
    assert.equal(await main.tokensOf(wallet.address), tst(90) - tst(0.01));
  });

  it(
    "in a browser, asks the wallet only to join and deposit, and outlasts a cleared site",
    { skip: !executablePath },
    async (test) => {
      const script = readFileSync(join(CHECKOUT, "js/peer/target/package/browser.js"));
      const site = createServer((request, response) => {
        const isScript = request.url === "/peer.js";
        response
          .setHeader("content-type", isScript ? "text/javascript" : "text/html")
          .end(isScript ? script : "");
      }).listen(0, "127.0.0.1");
      const [browser, { wallet }] = await Promise.all([
        chromium.launch({ executablePath }),
        newWallet(),
      ]);
      test.after(() => Promise.all([browser.close(), site.close()]));
      const asked = [];
      const answers = {
        eth_accounts: () => [wallet.address],
        eth_chainId: () => Number(chain.chainId),
        personal_sign: (raw) => (asked.push("join"), wallet.signMessage({ message: { raw } })),
        eth_signTypedData_v4: (_, json) => (
          asked.push("deposit"),
          wallet.signTypedData(JSON.parse(json))
        ),
      };
      async function openTab(context) {
        const page = await context.newPage();
        await page.exposeFunction("request", ({ method, params }) => answers[method](...params));
        await page.goto(`http://127.0.0.1:${site.address().port}/`);
        await page.evaluate(
          async (options) => {
            const { Peer: InPage } = await import("/peer.js");
            globalThis.peer = await InPage.open({
              ...options,
              wallet: { request: globalThis.request },
            });
          },
          { link, rpcUrl: chain.rpcUrl },
        );
        const ask = (...call_) =>
          page.evaluate(([method, ...args]) => globalThis.peer[method](...args), call_);
        return { page, ask };
      }
      const device = await browser.newContext();
      const first = await openTab(device);
      await Promise.all([
        first.ask("deposit", "50 TST"),
        assert.rejects(openTab(device), /another tab/),
      ]);
      await first.ask("pay", (await invoiceOfBob(tst(10))).invoice);
      await first.page.close();
      const second = await openTab(device);
      assert.equal(
        (await second.ask("pay", (await invoiceOfBob(tst(5))).invoice)).status,
        "succeeded",
      );
      assert.deepEqual(asked, ["join", "join", "deposit"]);
      await second.ask("stop");
      await device.close();

      const found = await openTab(await browser.newContext());
      assert.equal((await found.ask("status")).channel, "frozen");
      await found.ask("closeChannel");
      assert.equal(await main.tokensOf(wallet.address), tst(85) - tst(0.015));
    },
  );
});

// The package in a page.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { it } from "node:test";
import { chromium } from "playwright-core";
import { chain, invoiceOfBob, link, main, newWallet, tst, until } from "../devnet.js";
import { CHECKOUT } from "../internals.js";

export function inABrowser(executablePath) {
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
      async function openTab(context, waitsForTheLock = false) {
        const page = await context.newPage();
        await page.exposeFunction("request", ({ method, params }) => answers[method](...params));
        await page.goto(`http://127.0.0.1:${site.address().port}/`);
        if (waitsForTheLock) {
          await until(() => page.evaluate(async () => !(await navigator.locks.query()).held.length));
        }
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
      const second = await openTab(device, true);
      assert.equal(
        (await second.ask("pay", (await invoiceOfBob(tst(5))).invoice)).status,
        "succeeded",
      );
      assert.deepEqual(asked, ["join", "join", "deposit"]);
      await second.ask("stop");
      await device.close();

      const found = await openTab(await browser.newContext());
      await until(async () => !(await found.ask("status")).searching);
      assert.equal((await found.ask("status")).channel, "frozen");
      await found.ask("closeChannel");
      assert.equal(await main.tokensOf(wallet.address), tst(85) - tst(0.015));
    },
  );
}

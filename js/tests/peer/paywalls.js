// The package buys from a real paywall of a devnet's Bob. All cases run at once, as they mostly wait for blocks.
// Usage: node paywalls.js PATH/TO/devnet.json PATH/TO/sluice [BROWSER_PATH]
import assert from "node:assert/strict";
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { after, describe, it } from "node:test";
import { promisify } from "node:util";
import { wrapFetchWithPaymentFromConfig } from "@x402/fetch";
import { chromium } from "playwright-core";
import { SluiceError } from "sluice-peer";
import { assetId, bob, call, chain, invoiceOfBob, link, main, newDirectory, newWallet, tst, until } from "./devnet.js";
import { CHECKOUT } from "./internals.js";
import { paidInParts } from "./life/parts.js";
import { open } from "./peers.js";

const [sluice, executablePath] = process.argv.slice(3);
const PACKAGE = join(CHECKOUT, "js/peer/target/package");
const maxPrice = "0.01 TST";
const PRICE = tst(0.01);
const run = promisify(execFile);

async function serve(handler) {
  const server = createServer(handler).listen(0, "127.0.0.1").unref();
  await once(server, "listening");
  return `http://127.0.0.1:${server.address().port}`;
}

const failedOnce = new Set();
const site = await serve(({ url }, response) => {
  if (url === "/peer.js") {
    response.setHeader("content-type", "text/javascript").end(readFileSync(join(PACKAGE, "browser.js")));
  } else if (url === "/moved") {
    response.writeHead(307, { location: "/page" }).end();
  } else if (url.startsWith("/flaky") && !failedOnce.has(url)) {
    failedOnce.add(url);
    response.writeHead(500).end();
  } else {
    response.setHeader("content-type", "text/html").end("a page");
  }
});

const options = ["--listen", "127.0.0.1:0", "--price", maxPrice, "--upstream", site, "--allow-origin", site];
const paywall = spawn(sluice, ["--home", bob.home, "paywall", ...options], { stdio: ["ignore", "ignore", "pipe"] });
const shop = new Promise((resolve, reject) => {
  const said = [];
  paywall.on("exit", () => reject(new Error(`the paywall has ended: ${said.join("\n")}`)));
  createInterface(paywall.stderr).on("line", (line) => {
    said.push(line);
    const url = /Buyers connect to (\S+),/.exec(line)?.[1];
    return url && resolve(url.replace(/\/$/, ""));
  });
});

async function funded(test) {
  const own = { wallet: (await newWallet()).wallet, directory: newDirectory() };
  const peer = await open(test, own);
  await peer.deposit("50 TST");
  return { own, peer, page: `${await shop}/page` };
}

/** Gives the tab's id, if it was on a tab. */
async function assertPage(pending) {
  const response = await pending;
  assert.deepEqual([response.status, await response.text()], [200, "a page"]);
  return JSON.parse(atob(response.headers.get("PAYMENT-RESPONSE"))).transaction;
}

const total = (payments, field) => payments.reduce((sum, one) => sum + BigInt(one[field]), 0n);
const ofKind = ({ payments }, wanted) => payments.filter(({ kind }) => kind === wanted);

/** What the pages have cost, which is their price and fees of 0.1% on what went to and fro. */
function costIn(history, pages) {
  const [paid, refunds] = [ofKind(history, "invoice"), ofKind(history, "refund")];
  const kept = total(paid, "amount") - total(refunds, "amount");
  const price = BigInt(pages) * PRICE;
  assert.ok(kept >= price && kept <= price + total(paid, "amount") / 1000n, `the seller kept ${kept}`);
  return kept + total(paid, "fee");
}

describe("a peer at a paywall", { concurrency: true, timeout: 280_000 }, () => {
  after(() => paywall.kill("SIGKILL"));

  // It takes all of Alice's funds, which the cases of life.js need.
  paidInParts();

  it("buys on a tab within its limits, and has the rest before the channel closes", async (test) => {
    const { own, peer, page } = await funded(test);
    for (const [given, reason] of [
      [undefined, "INVALID_AMOUNT"],
      [{ maxPrice: "0.01" }, "INVALID_AMOUNT"],
      [{ maxPrice, maxTab: "1 ETH" }, "INVALID_AMOUNT"],
      [{ maxPrice: "0.009 TST" }, "LIMIT_EXCEEDED"],
      [{ maxPrice, maxFee: "0" }, "FEE_TOO_HIGH"],
    ]) {
      const failure = await peer.fetch(page, given).catch((error) => error);
      assert.ok(failure instanceof SluiceError);
      assert.deepEqual([failure.reason, failure.mayHaveHappened], [reason, false]);
    }
    assert.deepEqual(ofKind(await peer.history(), "invoice"), []);

    await Promise.all(Array.from({ length: 40 }, () => assertPage(peer.fetch(page, { maxPrice }))));
    await assertPage(peer.fetch(`${await shop}/moved`, { maxPrice, method: "POST", body: "sent" }));
    await peer.closeChannel();
    const history = await peer.history();
    assert.ok(ofKind(history, "invoice").length < 10 && ofKind(history, "refund").length > 0);
    assert.equal(await main.tokensOf(own.wallet.address), tst(100) - costIn(history, 41));
    await assert.rejects(peer.fetch(page, { maxPrice }), { reason: "CHANNEL_NOT_OPEN" });
  });

  it("gets the rest of a tab that was closed while it was away", async (test) => {
    const { own, peer, page } = await funded(test);
    let isCutOff = false;
    const { fetch: direct } = globalThis;
    // The seller hears nothing more from this peer, as if its page had been closed.
    globalThis.fetch = (input, init) => (isCutOff && init?.headers?.["Sluice-Tab-Message"] ? Promise.reject(new TypeError("cut off")) : direct(input, init));
    const buying = peer.fetch(page, { maxPrice, maxTab: "1 TST" });
    globalThis.fetch = direct;
    const tabId = await assertPage(buying);
    isCutOff = true;
    await peer.stop();
    await assert.rejects(peer.fetch(page, { maxPrice }), { reason: "SHUTTING_DOWN" });
    assert.equal((await call(bob, "tab_get", { tabId })).status, "open");
    await call(bob, "tab_close", { tabId });

    const back = await open(test, own);
    await until(async () => ofKind(await back.history(), "refund").length > 0);
    costIn(await back.history(), 1);
  });

  it("pays for the official client, once for a request, and only what an offer names", async (test) => {
    const { peer, page } = await funded(test);
    const scheme = peer.x402Scheme();
    const paying = wrapFetchWithPaymentFromConfig(fetch, {
      schemes: [scheme],
      spendControls: { allowedAssets: [{ network: scheme.network, asset: assetId, maxAmountPerPayment: String(PRICE) }] },
    });
    await assertPage(paying(page));
    assert.equal((await paying(`${await shop}/flaky`)).status, 500);
    await assertPage(paying(`${await shop}/flaky`));

    const { invoice: paid } = await invoiceOfBob(PRICE);
    await peer.pay(paid);
    const [offer] = JSON.parse(atob((await fetch(page)).headers.get("PAYMENT-REQUIRED"))).accepts;
    for (const [{ invoice }, why] of [
      [await invoiceOfBob(PRICE + 1n), /INVALID_INVOICE/],
      [await invoiceOfBob(PRICE, { assetId: `0x${"0".repeat(40)}` }), /INVALID_INVOICE/],
      [{ invoice: paid }, /INVOICE_ALREADY_PAID/],
    ]) {
      await assert.rejects(scheme.client.createPaymentPayload(2, { ...offer, extra: { ...offer.extra, invoice } }), why);
    }
    assert.equal(total(ofKind(await peer.history(), "invoice"), "amount"), 3n * PRICE);
  });

  it("runs the README's ten lines outside the checkout", async (test) => {
    const [, code] = /^```js.*\n([^]*?)\n```/m.exec(readFileSync(join(CHECKOUT, "README.md"), "utf8"));
    assert.ok(code.split("\n").length <= 10);
    const cwd = newDirectory();
    cpSync(PACKAGE, join(cwd, "node_modules/sluice-peer"), { recursive: true });
    symlinkSync(join(CHECKOUT, "node_modules/viem"), join(cwd, "node_modules/viem"));
    writeFileSync(join(cwd, "buy.mjs"), code);
    const { key, wallet } = await newWallet();
    const env = { ...process.env, LINK: link, RPC_URL: chain.rpcUrl, KEY: key };

    const { stdout } = await run(process.execPath, ["buy.mjs", ...Array(3).fill(`${await shop}/page`)], { cwd, env });

    assert.equal(stdout, "a page\n".repeat(3));
    const back = await open(test, { wallet, directory: join(cwd, "my-peer") });
    await until(async () => ofKind(await back.history(), "refund").length > 0);
    const history = await back.history();
    assert.equal(ofKind(history, "refund").length, 1);
    costIn(history, 3);
  });

  it("buys from another origin in a page", { skip: !executablePath }, async (test) => {
    const [browser, { wallet }] = await Promise.all([chromium.launch({ executablePath }), newWallet()]);
    test.after(() => browser.close());
    const answers = {
      eth_accounts: () => [wallet.address],
      eth_chainId: () => Number(chain.chainId),
      personal_sign: (raw) => wallet.signMessage({ message: { raw } }),
      eth_signTypedData_v4: (_, json) => wallet.signTypedData(JSON.parse(json)),
    };
    const tab = await browser.newPage();
    await tab.exposeFunction("request", ({ method, params }) => answers[method](...params));
    await tab.goto(site);
    const { texts, proof, history } = await tab.evaluate(
      async ({ page, limits, ...given }) => {
        const { Peer: InPage } = await import("/peer.js");
        const peer = await InPage.open({ ...given, wallet: { request: globalThis.request } });
        await peer.deposit("50 TST");
        const read = [];
        while (read.length < 5) {
          read.push(await (await peer.fetch(page, limits)).text());
        }
        const [offer] = JSON.parse(atob((await fetch(page)).headers.get("PAYMENT-REQUIRED"))).accepts;
        const bought = await peer.x402Scheme().client.createPaymentPayload(2, offer);
        await peer.closeChannel();
        return { texts: read, proof: bought, history: await peer.history() };
      },
      { link, rpcUrl: chain.rpcUrl, page: `${await shop}/page`, limits: { maxPrice } },
    );

    assert.deepEqual(texts, Array(5).fill("a page"));
    await assertPage(fetch(`${await shop}/page`, { headers: { "PAYMENT-SIGNATURE": btoa(JSON.stringify(proof)) } }));
    assert.equal(ofKind(history, "invoice").length, 3);
    assert.equal(await main.tokensOf(wallet.address), tst(100) - costIn(history, 6));
  });
});

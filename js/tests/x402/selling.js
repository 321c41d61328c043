// The unmodified @x402/hono and @x402/express sell for Bob, with no paywall.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { text } from "node:stream/consumers";
import { setTimeout as pause } from "node:timers/promises";
import { promisify } from "node:util";
import { getRequestListener } from "@hono/node-server";
import { parsePaymentRequired } from "@x402/core/schemas";
import * as forExpress from "@x402/express";
import { wrapFetchWithPaymentFromConfig } from "@x402/fetch";
import * as forHono from "@x402/hono";
import express from "express";
import { Hono } from "hono";
import { connectSeller, SluiceScheme } from "sluice-x402";
import { CallQueue } from "../../x402/seller/call-queue.js";
import { main, newWallet } from "../peer/devnet.js";
import {
  assertPage,
  assertPayments,
  assertTabCloses,
  assertTabIsClosed,
  buyerWith,
  call,
  chains,
  decode,
  listen,
  network,
  nodes,
  PRICE,
  receiptOf,
  sluice,
  tokenFor,
  until,
} from "./devnet.js";
import * as exact from "./exact.js";

const token = await tokenFor(nodes.bob, "invoice");

export const checks = [
  ...[singlePayments, tabs, badPayments, besideExact, whileTheNodeIsAway].map(withBothMiddlewares),
  twoServersShareATab,
  aLateAnswerIsNotCharged,
  unpaidCallsAreBounded,
  javaFetchBuysFromBoth,
  aSellerNamesWhatIsWrongWithItsOptions,
];

function withBothMiddlewares(check) {
  const both = async () => {
    for (const x402 of [forHono, forExpress]) {
      await check(await startShop(x402)).catch((cause) => assert.fail(new Error(x402 === forHono ? "Hono" : "Express", { cause })));
    }
  };
  return Object.defineProperty(both, "name", { value: check.name });
}

async function startShop(x402) {
  const shop = { status: 200, cost: "1000", served: 0, isNodeAway: false, payTo: exact.newAccount().address };
  const node = await listen(async (request, response) => {
    const sent = { method: "POST", headers: { Authorization: request.headers.authorization }, body: await text(request) };
    return shop.isNodeAway ? response.destroy() : response.end(await (await fetch(nodes.bob.rpcUrl, sent)).text());
  });
  const seller = await connectSeller({ url: node, token, asset: "TST" });
  const routes = {
    "GET /page": { accepts: seller.accepts("0.01 TST") },
    "GET /dear": { accepts: seller.accepts("0.03 TST") },
    "/metered": { accepts: seller.accepts("0.05 TST", { metered: true }) },
    "POST /order": { accepts: seller.accepts("0.05 TST") },
    "GET /either": { accepts: [exact.entryFor(shop.payTo), ...seller.accepts("0.01 TST")] },
  };
  const server = new x402.x402ResourceServer([seller, exact.facilitator]).register(network, exact.serverScheme);
  const middleware = x402.paymentMiddlewareFromHTTPServer(seller.attach(new x402.x402HTTPResourceServer(server, routes)));
  const statusFor = (path, answer) => {
    shop.served++;
    if (path === "/metered") {
      x402.setSettlementOverrides(answer, { amount: shop.cost });
    }
    return shop.status || assert.fail("the handler throws");
  };
  shop.handler =
    x402 === forHono
      ? getRequestListener(
          new Hono()
            .use(middleware)
            .all("*", (c) => c.text("a page", statusFor(c.req.path, c)))
            .onError((_, c) => c.text("", 500)).fetch,
          { overrideGlobalObjects: false },
        )
      : express()
          .set("env", "test")
          .use(middleware, (request, response) => response.status(statusFor(request.path, response)).send("a page"));
  return Object.assign(shop, { seller, url: await listen(shop.handler) });
}

const show = (url, header) => fetch(url, { headers: { "PAYMENT-SIGNATURE": header } });
const schemesOf = (response) => decode(response.headers.get("PAYMENT-REQUIRED"))?.accepts.map(({ scheme }) => scheme);

async function assertRefused(pending, status, errorReason) {
  const response = await pending;
  const receipt = receiptOf(response);
  assert.deepEqual([response.status, receipt?.success, receipt?.errorReason, receipt?.transaction], [status, false, errorReason, ""]);
  assert.deepEqual(schemesOf(response), status === 402 ? ["sluice", "sluice-tab"] : undefined);
}

async function singlePayments(shop) {
  const url = `${shop.url}/page?q=1`;
  assert.ok(parsePaymentRequired(decode((await fetch(url)).headers.get("PAYMENT-REQUIRED"))).success);
  const buyer = await buyerWith();
  await assertPayments(1, async () => {
    for (shop.status of [404, 0]) {
      await assertRefused(buyer.fetch(url), shop.status || 500, "upstream_failed");
    }
    shop.status = 200;
    await assertRefused(show(`${shop.url}/page?q=2`, buyer.tries.at(-1).header), 402, "invalid_proof");
    const { success, amount, transaction } = receiptOf(await assertPage(buyer.fetch(url)));
    assert.deepEqual([success, amount], [true, String(PRICE)]);
    assert.equal((await call(nodes.bob, "invoice_get", { lockHash: transaction })).memo, "GET /page");
  });
  await assertRefused(show(url, buyer.tries.at(-1).header), 402, "proof_spent");
  assert.equal(shop.served, 3);

  const official = wrapFetchWithPaymentFromConfig(fetch, {
    schemes: [{ network, client: new SluiceScheme({ url: nodes.alice.rpcUrl, token: nodes.alice.apiToken }) }],
    spendControls: { allowedAssets: [{ network, asset: chains[0].token, maxAmountPerPayment: String(PRICE) }] },
  });
  await assertPayments(1, () => assertPage(official(url)));
}

async function tabs(shop) {
  const buyer = await buyerWith({ maxTab: "1 TST" });
  // The highest price comes first. One that the buyer does not expect could meet a tab whose top-up is on its way.
  await assertPage(buyer.fetch(`${shop.url}/order`, { method: "POST" }));
  await Promise.all(Array.from({ length: 20 }, (_, i) => assertPage(buyer.fetch(`${shop.url}/page?n=${i}`))));
  await assertPage(buyer.fetch(`${shop.url}/dear`));
  const used = buyer.tries.at(-1).header;
  await assertRefused(show(`${shop.url}/dear`, used), 402, "counter_used");
  await assertRefused(show(`${shop.url}/page`, used), 402, "invalid_proof");
  for (shop.status of [404, 0]) {
    await assertRefused(buyer.fetch(`${shop.url}/page`), shop.status || 500, "upstream_failed");
  }
  shop.status = 200;
  for (const [cost, charged] of [["1000", 1_000n], ["0.02 TST", 2n * PRICE], ["9 TST", 5n * PRICE], ["0", 0n]]) {
    shop.cost = cost;
    assert.equal(receiptOf(await assertPage(buyer.fetch(`${shop.url}/metered`))).amount, String(charged));
  }
  for (shop.cost of ["1.5", 7]) {
    await assertRefused(buyer.fetch(`${shop.url}/metered`), 500, "upstream_failed");
  }
  assert.equal(buyer.tries.filter(({ status }) => status === 402).length, 1);
  await assertTabCloses(buyer, (5n + 20n + 3n + 2n + 5n) * PRICE + 1_000n);
  await assertRefused(show(`${shop.url}/dear`, used), 402, "tab_closed");
}

async function badPayments(shop) {
  const url = `${shop.url}/page`;
  const word = `0x${"11".repeat(32)}`;
  const header = (scheme, payload) => btoa(JSON.stringify({ x402Version: 2, accepted: { scheme }, payload }));
  const voucher = { tabId: word, counter: 1, limit: String(PRICE), mac: word };
  for (const malformed of ["%%", header("sluice", { preImage: 1 }), header("sluice-tab"), header("sluice-tab", { ...voucher, counter: 0.5 })]) {
    await assertRefused(show(url, malformed), 400, "invalid_payload");
  }
  await assertRefused(show(url, header("sluice", { preImage: word, ticket: word })), 402, "invalid_proof");
  await assertRefused(show(url, header("sluice-tab", voucher)), 402, "tab_closed");
  await assertRefused(show(url, header("sluice-tab", { ...voucher, limit: "1" })), 402, "limit_too_low");
  for (const message of ["%%", btoa('{"action":"steal"}'), btoa(`{"action":"open","amount":"${10n ** 30n}"}`)]) {
    await assertRefused(fetch(url, { headers: { "Sluice-Tab-Message": message } }), 400, "invalid_payload");
  }
  assert.equal(shop.served, 0);

  const buyer = await buyerWith({ maxTab: "1 TST" });
  shop.status = 404;
  for (let i = 0; i < 4; i++) {
    await Promise.all(Array.from({ length: 25 }, () => buyer.fetch(url)));
  }
  await assertTabIsClosed(decode(buyer.tries.at(-1).header).payload.tabId, 0n);
  // A top-up that is still on its way would count as a payment of the next check's.
  await buyer.close();
}

async function besideExact(shop) {
  const url = `${shop.url}/either`;
  const all = ["exact", "sluice", "sluice-tab"];
  assert.deepEqual(schemesOf(await fetch(url)), all);

  const { wallet } = await newWallet();
  const inAnotherAsset = await buyerWith({ maxPrice: "1 ETH" });
  const payingExact = exact.payingFrom(wallet, inAnotherAsset.fetch);
  await assertPayments(0, async () => {
    shop.status = 404;
    assert.equal((await payingExact(url)).status, 404);
    shop.status = 200;
    const { transaction } = receiptOf(await assertPage(payingExact(url)));
    assert.equal((await main.client.getTransactionReceipt({ hash: transaction })).status, "success");
    const [spent, unfunded] = [await show(url, inAnotherAsset.tries.at(-1).header), await exact.payingFrom(exact.newAccount())(url)];
    for (const refused of [spent, unfunded]) {
      assert.deepEqual([refused.status, schemesOf(refused)], [402, all]);
    }
  });

  const buyer = await buyerWith();
  await assertPayments(1, () => assertPage(buyer.fetch(url)));
  await assertPage(exact.payingFrom(wallet, buyer.fetch)(url));
  const served = buyer.tries.filter(({ status }) => status === 200);
  assert.deepEqual(served.map(({ header }) => decode(header).accepted.scheme), ["sluice", "sluice-tab"]);
  await assertTabCloses(buyer, PRICE);

  shop.isNodeAway = true;
  assert.deepEqual(schemesOf(await fetch(url)), ["exact"]);
  await assertPage(payingExact(url));
  shop.isNodeAway = false;
  assert.deepEqual([await main.tokensOf(shop.payTo), shop.served], [2n * PRICE, 5]);
}

async function whileTheNodeIsAway(shop) {
  const url = `${shop.url}/page`;
  const [single, onTab] = [await buyerWith(), await buyerWith({ maxTab: "1 TST" })];
  await assertPage(onTab.fetch(url));
  await assertPayments(1, async () => {
    shop.status = 500;
    await single.fetch(url);
    Object.assign(shop, { status: 200, isNodeAway: true });
    for (const send of [fetch, single.fetch, onTab.fetch]) {
      await assertRefused(send(url), 503, "node_unavailable");
    }
    shop.isNodeAway = false;
    await assertPage(single.fetch(url));
    await assertPage(onTab.fetch(url));
  });
  await shop.seller.close();
  await assertTabCloses(onTab, 2n * PRICE);
}

async function twoServersShareATab() {
  const shops = [await startShop(forHono), await startShop(forExpress)];
  let turn = 0;
  const balancer = await listen((request, response) => shops[turn++ % 2].handler(request, response));
  const buyer = await buyerWith({ maxTab: "1 TST" });
  await Promise.all(Array.from({ length: 20 }, () => assertPage(buyer.fetch(`${balancer}/page`))));
  for (const { url } of shops) {
    await assertRefused(show(`${url}/page`, buyer.tries.at(-1).header), 402, "counter_used");
  }
  await assertTabCloses(buyer, 20n * PRICE);
}

async function aLateAnswerIsNotCharged() {
  const seller = await connectSeller({ url: nodes.bob.rpcUrl, token, asset: "TST" });
  const accepts = { ...seller.accepts("0.01 TST")[1], maxTimeoutSeconds: 0.01 };
  const payments = seller.attach(new forHono.x402HTTPResourceServer(new forHono.x402ResourceServer(seller), { accepts }));
  const app = new Hono().use(forHono.paymentMiddlewareFromHTTPServer(payments)).get("/", async (c) => c.text(await pause(20, "a page")));
  const buyer = await buyerWith({ maxTab: "1 TST" });
  await assertRefused(buyer.fetch(await listen(getRequestListener(app.fetch, { overrideGlobalObjects: false }))), 500, "upstream_failed");
  await assertTabCloses(buyer, 0n);
  const other = await connectSeller({ url: nodes.bob.rpcUrl, token, asset: "ETH" });
  assert.throws(() => other.attach(payments), /only one seller/);
}

async function unpaidCallsAreBounded() {
  const queue = new CallQueue({ atOnce: 1, mostWaiting: 1 });
  const ends = [];
  const [first, second, third] = [1, 2, 3].map(() => queue.run(() => new Promise((resolve) => ends.push(resolve))));
  await assert.rejects(third, { reason: "BUSY" });
  assert.equal(ends.length, 1);
  ends[0]();
  await first;
  ends[1]();
  await second;
  assert.equal(await queue.run(async () => "free again"), "free again");
}

async function javaFetchBuysFromBoth() {
  const urls = [];
  for (const shop of [await startShop(forHono), await startShop(forExpress)]) {
    // One request to an origin is paid by itself.
    urls.push(`${await listen(shop.handler)}/either`, ...["either", "metered", "page", "dear"].map((path) => `${shop.url}/${path}`));
  }
  const known = new Set((await call(nodes.bob, "tab_list")).map(({ tabId }) => tabId));
  const { stdout } = await promisify(execFile)(sluice, ["--home", nodes.alice.home, "fetch", ...urls, "--max-price", "0.05 TST"]);
  assert.equal(stdout, "a page".repeat(10));
  const opened = await until(async () => {
    const all = (await call(nodes.bob, "tab_list")).filter(({ tabId }) => !known.has(tabId));
    return all.length === 2 && all;
  });
  for (const { tabId } of opened) {
    await assertTabIsClosed(tabId, 1_000n + 5n * PRICE);
  }
}

async function aSellerNamesWhatIsWrongWithItsOptions() {
  const options = { url: nodes.bob.rpcUrl, token, asset: "TST" };
  await assert.rejects(connectSeller({ ...options, asset: "USD" }), /no asset "USD"; it has .*TST/);
  await assert.rejects(connectSeller({ ...options, token: await tokenFor(nodes.bob, "read") }), /scope "invoice"/);
  await assert.rejects(connectSeller({ ...options, token: "wrong" }), { reason: "UNAUTHORIZED" });
  const seller = await connectSeller(options);
  assert.throws(() => seller.accepts("$0.01"), /such as "1.5 TST"/);
  assert.throws(() => seller.accepts("0 TST"), /above zero/);
}

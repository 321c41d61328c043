// The package's own client, at a real paywall.
import assert from "node:assert/strict";
import { request as httpRequest } from "node:http";
import { text } from "node:stream/consumers";
import { assertPage, assertPayments, assertTabCloses, buyerWith, call, decode, listen, nodes, PRICE, receiptOf, tokenFor, until } from "./devnet.js";

export const ROUTES = `routes = [
  { path = "/shop/free", price = free }
  { path = "/shop/dear", price = "0.03 TST" }
  { path = "/shop/metered", price = "0.05 TST", metered = true }
]`;

export const checks = [
  oneRequestIsPaidByItself,
  laterRequestsGoOnATab,
  aTabKeepsToItsCap,
  useIsMetered,
  aSmallBudgetStillBuys,
  redirectsCostOnce,
  aClosedTabIsReplaced,
  aProxyMayStripAPrefix,
];

let status = 200;

export function reset() {
  status = 200;
}

export async function serve(request, response) {
  if (request.url === "/shop/metered/events") {
    response.writeHead(200, { "Content-Type": "text/event-stream" }).write("data: 1\n\n: Sluice-Charge: 300\n\n");
    response.end("data: 2\n\n: Sluice-Charge: 700\n\n");
  } else if (request.url === "/shop/metered") {
    response.writeHead(200, { "Sluice-Charge": "1000" }).end("a page");
  } else if (request.url.startsWith("/shop/moved/")) {
    response.writeHead(Number(request.url.slice(-3)), { Location: "/shop/echo" }).end();
  } else if (request.url === "/shop/echo") {
    response.end(`${request.method} ${await text(request)}`);
  } else {
    response.writeHead(status).end("a page");
  }
}

const refusalsOf = (buyer) => buyer.tries.filter((one) => one.status === 402).length;

async function oneRequestIsPaidByItself(shop) {
  const buyer = await buyerWith();
  await assertPayments(0, async () => {
    await assertPage(buyer.fetch(`${shop}/free`));
    await assert.rejects(buyer.fetch(`${shop}/dear`, { maxPrice: "0.02 TST" }), /costs 0.03 TST, which is above the limit of 0.02 TST/);
    await assert.rejects((await buyerWith({ maxFee: "0" })).fetch(`${shop}/page`), { reason: "FEE_TOO_HIGH" });
    assert.equal((await (await buyerWith({ maxPrice: "1 ETH" })).fetch(`${shop}/page`)).status, 402);
  });
  await assertPayments(1, async () => {
    status = 500;
    assert.equal((await buyer.fetch(`${shop}/page`)).status, 500);
    status = 200;
    assert.equal((await assertPage(buyer.fetch(`${shop}/page`))).url, `${shop}/page`);
  });
  assert.equal(decode(buyer.tries.at(-1).header).accepted.scheme, "sluice");
}

async function laterRequestsGoOnATab(shop) {
  const buyer = await buyerWith();
  // The dearer route comes while the tab is full. From then on the buyer keeps that price free, which also covers a
  // receipt whose total lacks the answer before it: the paywall charges an answer only once that is written.
  for (let i = 0; i < 31; i++) {
    await assertPage(buyer.fetch(i === 2 ? `${shop}/dear` : `${shop}/page?n=${i}`));
  }
  await assertPage(buyer.fetch(`${shop}/free`));
  status = 500;
  assert.equal(receiptOf(await buyer.fetch(`${shop}/page`)).errorReason, "upstream_failed");
  status = 200;
  await Promise.all(Array.from({ length: 40 }, (_, i) => assertPage(buyer.fetch(`${shop}/café?n=${i}`))));
  assert.equal(refusalsOf(buyer), 1);
  await assertTabCloses(buyer, (29n + 40n + 3n) * PRICE);
}

async function aTabKeepsToItsCap(shop) {
  const buyer = await buyerWith({ maxTab: "0.04 TST" });
  await Promise.all(Array.from({ length: 12 }, () => assertPage(buyer.fetch(`${shop}/page`))));
  const { payments } = await assertTabCloses(buyer, 12n * PRICE);
  for (const lockHash of payments) {
    assert.ok(BigInt((await call(nodes.bob, "invoice_get", { lockHash })).amount) <= 4n * PRICE);
  }
  const single = await buyerWith({ maxTab: "0" });
  await assertPayments(3, () => Promise.all(["page", "page", "metered"].map((path) => assertPage(single.fetch(`${shop}/${path}`)))));
}

async function useIsMetered(shop) {
  const buyer = await buyerWith();
  assert.equal(receiptOf(await assertPage(buyer.fetch(`${shop}/metered`))).amount, "1000");
  for (let i = 0; i < 15; i++) {
    assert.match(await (await buyer.fetch(`${shop}/metered/events`)).text(), /data: 1.*data: 2/s);
  }
  assert.equal(refusalsOf(buyer), 1);
  await assertTabCloses(buyer, 1_000n + 15n * 700n);
  await assert.rejects((await buyerWith({ maxTab: "0.01 TST" })).fetch(`${shop}/metered`), /priced by use.*may cost 0.05 TST, maxTab is 0.01 TST/);
}

async function aSmallBudgetStillBuys(shop) {
  const buyer = await buyerWith({ token: await tokenFor(nodes.alice, "pay", (PRICE * 9n) / 2n) });
  for (let i = 0; i < 4; i++) {
    await assertPage(buyer.fetch(`${shop}/page`));
  }
  await assert.rejects(buyer.fetch(`${shop}/page`), { reason: "BUDGET_EXCEEDED" });
  await assertTabCloses(buyer, 3n * PRICE);
}

async function redirectsCostOnce(shop) {
  const [single, onTab] = [await buyerWith({ maxTab: "0" }), await buyerWith({ maxTab: "1 TST" })];
  const follow = async (buyer) => {
    for (const [code, echo] of [[307, "POST sent"], [303, "GET "]]) {
      const response = await buyer.fetch(`${shop}/moved/${code}`, { method: "POST", body: "sent" });
      assert.deepEqual([await response.text(), response.url, response.redirected], [echo, `${shop}/echo`, true]);
    }
  };
  await assertPayments(2, () => follow(single));
  await follow(onTab);
  await assertTabCloses(onTab, 2n * PRICE);
}

async function aClosedTabIsReplaced(shop) {
  const buyer = await buyerWith({ maxTab: "1 TST" });
  const tabId = receiptOf(await assertPage(buyer.fetch(`${shop}/page`))).transaction;
  await until(async () => (await call(nodes.bob, "tab_close", { tabId })).status === "closed");
  assert.notEqual(receiptOf(await assertPage(buyer.fetch(`${shop}/page`))).transaction, tabId);
  await until(async () => (await buyer.close()) === 0n);
}

async function aProxyMayStripAPrefix(shop) {
  const proxy = await listen((request, response) => {
    const onward = httpRequest(new URL(request.url.slice("/api".length), shop), { headers: request.headers }, (answer) =>
      answer.pipe(response.writeHead(answer.statusCode, answer.headers)),
    );
    request.pipe(onward);
  });
  const buyer = await buyerWith({ maxTab: "1 TST" });
  await assertPage(buyer.fetch(`${proxy}/api/shop/page`));
  await assertPage(buyer.fetch(`${proxy}/api/shop/other?x=1`));
  await assertTabCloses(buyer, 2n * PRICE);
}

// Drives the example shop and the checkout page in a real browser, against a devnet that is up.
// Usage: node shop.js PATH/TO/devnet.json BROWSER_PATH PATH/TO/sluice
import assert from "node:assert/strict";
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { chromium } from "playwright-core";

const [devnetPath, executablePath, sluice] = process.argv.slice(2);
assert.ok(sluice, "usage: node shop.js PATH/TO/devnet.json BROWSER_PATH PATH/TO/sluice");
const { chains, nodes } = JSON.parse(readFileSync(devnetPath, "utf8"));
const { alice, bob } = nodes;
const assetId = chains[0].token;
const PATIENCE_MS = 90_000;
const run = promisify(execFile);
const script = (name) => fileURLToPath(new URL(`../shop/${name}`, import.meta.url));

async function call(node, method, params = {}) {
  const response = await fetch(node.rpcUrl, {
    method: "POST",
    headers: { authorization: `Bearer ${node.apiToken}`, "content-type": "application/json" },
    body: JSON.stringify({ jsonrpc: "2.0", id: 1, method, params }),
  });
  const { result, error } = await response.json();
  assert.equal(error, undefined, `${method}: ${error?.message}`);
  return result;
}

async function until(condition) {
  const end = Date.now() + PATIENCE_MS;
  while (!(await condition())) {
    assert.ok(Date.now() < end, `never true: ${condition}`);
    await new Promise((resolve) => setTimeout(resolve, 100));
  }
}

async function listen(server) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  return `http://127.0.0.1:${server.address().port}`;
}

const spare = createServer();
const shopUrl = await listen(spare);

// Between the node and the shop. While it is shut, a delivery hangs.
const deliveries = [];
let shut = true;
const toShop = ({ headers, body }) => fetch(`${shopUrl}/webhook`, { method: "POST", headers, body });
const gate = createServer(async (request, response) => {
  const headers = Object.entries(request.headers).filter(([name]) => name.startsWith("webhook-"));
  const delivery = {
    headers: Object.fromEntries(headers),
    body: Buffer.concat(await request.toArray()).toString(),
  };
  deliveries.push(delivery);
  if (!shut) {
    response.writeHead((await toShop(delivery)).status).end();
  }
});

const hook = await call(bob, "webhook_create", { url: await listen(gate), types: ["invoice.paid"] });
const { token } = await call(bob, "token_create", { name: "browser-shop", scopes: ["invoice"] });
const cwd = mkdtempSync(join(tmpdir(), "shop-"));
const env = { SHOP_URL: shopUrl, SLUICE_URL: bob.rpcUrl, WEBHOOK_SECRET: hook.secret };
await once(spare.close(), "close");
const shop = spawn(process.execPath, [script("server.js")], {
  cwd,
  env: { ...env, SLUICE_TOKEN: token },
  stdio: ["ignore", "pipe", "inherit"],
});
let shopLog = "";
shop.stdout.on("data", (text) => (shopLog += text));

const browser = await chromium.launch({
  executablePath,
  args: ["--disable-gpu", "--disable-quic", "--disable-background-networking"],
});
const context = await browser.newContext({
  viewport: { width: 320, height: 640 },
  permissions: ["clipboard-read", "clipboard-write"],
});
context.setDefaultTimeout(PATIENCE_MS);
const faults = [];
context.on("weberror", (error) => faults.push(error.error().stack));
const status = (page, hasText) => page.getByRole("status").filter({ hasText }).waitFor();

async function anOrderShipsOnceThroughAKilledNodeAndIsRefunded() {
  await until(() => shopLog.includes("is open"));
  const page = await context.newPage();
  await page.goto(shopUrl);
  await page.getByRole("button", { name: "Buy for 5 TST" }).press("Enter");
  await page.getByRole("heading", { name: "5 TST" }).waitFor();
  await page.getByText("A bag of coffee").waitFor();
  await page.getByRole("img", { name: "QR code of the invoice" }).waitFor();
  assert.match(await page.getByRole("timer").innerText(), /^(0:5\d|1:00):\d\d left$/);
  await page.keyboard.press("Tab");
  await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  await page.getByRole("button", { name: "Copied" }).waitFor();
  const invoice = await page.evaluate("navigator.clipboard.readText()");

  const paid = await call(alice, "pay_send", { invoice, refundable: true });
  assert.equal(paid.status, "succeeded");
  await status(page, "The shop has your payment");
  assert.equal(await page.getByRole("img").count(), 0);

  const waiting = await context.newPage();
  await waiting.goto((await call(bob, "invoice_create", { assetId, amount: "1" })).checkoutUrl);
  await status(waiting, "Waiting");
  await until(() => deliveries.length > 0);
  process.kill(bob.pid, "SIGKILL");
  await waiting.getByRole("alert").filter({ hasText: "No connection" }).waitFor();
  shut = false;
  await run(sluice, ["devnet", "--dir", dirname(devnetPath), "start", "bob"]);
  await until(() => shopLog.includes("Shipping"));
  await waiting.getByRole("alert").waitFor({ state: "detached" });

  const [first, second] = [deliveries[0], deliveries.slice(1).at(-1)];
  assert.equal(second.headers["webhook-id"], first.headers["webhook-id"]);
  assert.equal(second.body, first.body);
  assert.equal((await toShop(second)).status, 204);
  const order = JSON.parse(first.body).data.reference;
  const forged = first.body.replace(order, `order-${"0".repeat(36)}`);
  assert.equal((await toShop({ ...first, body: forged })).status, 401);
  await page.getByRole("link", { name: "Return to the shop" }).press("Enter");
  await status(page, /^Shipped/);
  assert.deepEqual(shopLog.match(/Shipping .*/g), [`Shipping ${order}`]);

  await until(async () => (await call(bob, "peer_list")).some((peer) => peer.connected));
  const asOwner = { env: { ...env, SLUICE_TOKEN: bob.apiToken } };
  await run(process.execPath, [script("refund.js"), order], asOwner);
  await run(process.execPath, [script("refund.js"), order], asOwner);
  await until(async () => (await (await fetch(page.url())).text()).includes("Refunded"));
  const [{ refundedAmount }] = await call(bob, "invoice_list", { reference: order });
  assert.equal(refundedAmount, String(5n * 10n ** 18n));
}

async function thePageFollowsAHoldAndShowsAnyMemoAsText() {
  const page = await context.newPage();
  const memo = `<img src=x>${"W".repeat(200)}`;
  const held = await call(bob, "invoice_create", { assetId, amount: String(10n ** 18n), hold: true, memo });
  await page.goto(`${held.checkoutUrl}?returnUrl=${shopUrl}`);
  await page.getByText(memo).waitFor();
  assert.equal(await page.getByRole("link").count(), 0);
  assert.ok(await page.evaluate("document.documentElement.scrollWidth <= innerWidth"));
  await call(alice, "pay_send", { invoice: held.invoice, waitSeconds: 0 });
  await status(page, "Payment held");
  await call(bob, "invoice_cancel", { lockHash: held.lockHash });
  await status(page, "Cancelled");
}

async function anInvoiceWithNoAmountIsPaidAndAnotherExpires() {
  const [page, late] = [await context.newPage(), await context.newPage()];
  const brief = await call(bob, "invoice_create", { assetId, amount: "1", expirySeconds: 1 });
  await late.goto(brief.checkoutUrl);
  const tip = await call(bob, "invoice_create", { assetId });
  await page.goto(tip.checkoutUrl);
  await page.getByRole("heading", { name: "Any amount of TST" }).waitFor();
  await call(alice, "pay_send", { invoice: tip.invoice, amount: String(15n * 10n ** 17n) });
  await page.getByRole("heading", { name: "1.5 TST" }).waitFor();
  await status(late, "Expired");
}

try {
  await anOrderShipsOnceThroughAKilledNodeAndIsRefunded();
  await call(bob, "webhook_delete", { webhookId: hook.webhookId });
  await Promise.all([
    thePageFollowsAHoldAndShowsAnyMemoAsText(),
    anInvoiceWithNoAmountIsPaidAndAnotherExpires(),
  ]);
  assert.deepEqual(faults, []);
  console.log("The shop works.");
} finally {
  shop.kill();
  gate.close().closeAllConnections();
  await browser.close();
  rmSync(cwd, { recursive: true });
}

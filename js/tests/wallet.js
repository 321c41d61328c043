// Drives the wallet page in a real browser, against a devnet that is up.
// Usage: node wallet.js PATH/TO/devnet.json BROWSER_PATH PATH/TO/sluice [SCREENSHOT_DIRECTORY]
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:http";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import { chromium } from "playwright-core";
import { formatEther, parseEther as tst } from "viem";
import { generatePrivateKey, privateKeyToAccount } from "viem/accounts";
import { alice, assetId, bob, call, chain, main, newWallet } from "./peer/devnet.js";

const [executablePath, sluice, screenshots] = process.argv.slice(3);
assert.ok(sluice, "usage: node wallet.js PATH/TO/devnet.json BROWSER_PATH PATH/TO/sluice");
const PATIENCE_MS = 90_000;
const { walletUrl } = await call(bob, "node_info", {});

const { tokensOf } = main;
const invoiceOfBob = (amount, more) =>
  call(bob, "invoice_create", { assetId, amount: String(tst(amount)), ...more });
const statusAtBob = async ({ lockHash }) => (await call(bob, "invoice_get", { lockHash })).status;
const feeFor = async ({ invoice }) => BigInt((await call(alice, "pay_quote", { invoice })).fee);

const { wallet: account } = await newWallet();

// The service behind the paywall. Asked directly, it is a site that embeds the wallet's client.
const client = await (await fetch(`${walletUrl}client.js`)).text();
const served = [];
const service = createServer(async (request, response) => {
  // As a host of static files does, it leaves out the hub's headers.
  if (request.url.startsWith("/static/")) {
    const file = await fetch(walletUrl + request.url.slice("/static/".length));
    return response.setHeader("content-type", file.headers.get("content-type")).end(await file.text());
  }
  served.push(request.url);
  response.setHeader("content-type", request.url === "/client.js" ? "text/javascript" : "text/html");
  const pages = {
    "/client.js": client,
    "/frame": `<iframe src="${walletUrl}"></iframe><iframe src="/static/"></iframe>`,
    "/site": `<button>Ask</button><script type="module">
      import { requestPayment } from "/client.js";
      document.querySelector("button").onclick = () =>
        (window.result = requestPayment("${walletUrl}", window.request));
    </script>`,
  };
  response.end(pages[request.url] ?? `<link rel=icon href="data:,"><h1>The article ${request.url}</h1>`);
});
await once(service.listen(0, "127.0.0.1"), "listening");
const siteUrl = `http://127.0.0.1:${service.address().port}`;
const paywall = spawn(
  sluice,
  ["--home", bob.home, "paywall", "--listen", "127.0.0.1:0", "--upstream", siteUrl, "--price", "0.5 TST"],
  { stdio: ["ignore", "inherit", "pipe"] },
);
const paywallUrl = new Promise((resolve, reject) => {
  paywall.on("exit", () => reject(new Error("the paywall has stopped")));
  createInterface(paywall.stderr).on("line", (line) => {
    const [, url] = /Buyers connect to (\S+),/.exec(line) ?? [];
    return url ? resolve(url) : console.error(line);
  });
});

const browser = await chromium.launch({
  executablePath,
  args: ["--disable-gpu", "--disable-quic", "--disable-background-networking"],
});
const faults = [];
const devices = [];

/** A phone whose Ethereum wallet answers by these methods, and notes what it is asked to sign. */
async function device(address, methods) {
  const context = await browser.newContext({ viewport: { width: 360, height: 720 } });
  const asked = [];
  const all = { eth_requestAccounts: () => [address], eth_chainId: () => chain.chainId, ...methods };
  context.setDefaultTimeout(PATIENCE_MS);
  context.on("weberror", (error) => faults.push(error.error().stack));
  await context.exposeFunction("askWallet", ({ method, params }) => {
    asked.push(method);
    return all[method](params);
  });
  await context.addInitScript("window.ethereum = { request: (call) => askWallet(call) }");
  devices.push(context);
  return { context, asked };
}

const button = (page, name) => page.getByRole("button", { name, exact: typeof name === "string" });
const heading = (page, name) => page.getByRole("heading", { name }).waitFor();
const balanceIs = (page, units) =>
  page.getByRole("status").getByText(`${formatEther(units)} TST`, { exact: true }).waitFor();

async function fact(page, name) {
  return page.locator("dt", { hasText: name }).locator("+ dd").innerText();
}

async function windowFrom(page, name) {
  const [opened] = await Promise.all([page.waitForEvent("popup"), button(page, name).click()]);
  await opened.setViewportSize(page.viewportSize());
  return opened;
}

async function look(page, name) {
  assert.ok(await page.evaluate("document.documentElement.scrollWidth <= innerWidth"), name);
  for (const colorScheme of screenshots ? ["dark", "light"] : []) {
    await page.emulateMedia({ colorScheme });
    await page.screenshot({ path: join(screenshots, `${name}-${colorScheme}.png`) });
  }
}

const phone = await device(account.address, {
  personal_sign: ([raw]) => account.signMessage({ message: { raw } }),
  eth_signTypedData_v4: ([, json]) => account.signTypedData(JSON.parse(json)),
});
const signatures = () => phone.asked.filter((method) => /sign|send/i.test(method));
const home = await phone.context.newPage();
await home.addInitScript(() => {
  const { prototype } = globalThis.IDBDatabase;
  const begin = prototype.transaction;
  globalThis.transactions = new Set();
  prototype.transaction = function (...terms) {
    const transaction = begin.apply(this, terms);
    globalThis.transactions.add(transaction);
    for (const end of ["complete", "abort"]) {
      transaction.addEventListener(end, () => globalThis.transactions.delete(transaction));
    }
    return transaction;
  };
});
let balance = 0n;
let inWallet = tst("100");

async function aNewcomerJoinsAndAddsFundsByKeyboard() {
  await home.goto(walletUrl);
  await button(home, "Connect wallet").waitFor();
  await look(home, "join");
  await button(home, "Connect wallet").press("Enter");
  await button(home, "Add funds").press("Enter");
  await home.getByText("Your wallet has 100 TST").waitFor();
  await home.getByLabel("Amount in TST").fill("1,000");
  await home.keyboard.press("Enter");
  await home.getByRole("alert").getByText("no commas").waitFor();
  await home.getByLabel("Amount in TST").fill("50");
  await look(home, "add");
  await home.keyboard.press("Enter");
  await home.getByText("No watchtower guards this channel").waitFor();
  await button(home, "Add 50 TST").press("Enter");
  await home.getByRole("alert").getByText("Tick the box").waitFor();
  assert.deepEqual(signatures(), ["personal_sign", "personal_sign"]);
  await home.getByLabel("Go on without a watchtower").press("Space");
  inWallet -= tst((await fact(home, "From your wallet")).split(" ")[0]);
  await look(home, "check-add");
  await button(home, "Add 50 TST").press("Enter");
  await heading(home, "Added 50 TST");
  await look(home, "added");
  await button(home, "Done").press("Enter");
  await balanceIs(home, (balance = tst("50")));
  assert.equal(await tokensOf(account.address), inWallet);
}

async function sheIsPaid() {
  await button(home, "Receive").click();
  await home.getByLabel("Amount in TST").fill("2");
  await home.getByLabel("What it is for").fill("Lunch");
  await button(home, "Make an invoice").click();
  await home.getByRole("img", { name: "QR code of the invoice" }).waitFor();
  await look(home, "receive");
  await call(alice, "pay_send", { invoice: await home.getByRole("textbox").inputValue() });
  await heading(home, "Received 2 TST");
  await button(home, "Done").click();
  await balanceIs(home, (balance += tst("2")));
}

async function sheTipsAndAReloadSaysSo() {
  const { address } = await call(bob, "address_create", { assetId, memo: "Bob's tip jar" });
  await home.goto(`${walletUrl}#pay=${address}`);
  await home.getByLabel("Amount in TST").fill("0,25");
  await home.getByLabel("A note").fill("Thanks");
  await button(home, "Continue").click();
  balance -= tst((await fact(home, "Total")).split(" ")[0]);
  await button(home, /^Pay 0.25/).click();
  await heading(home, "Paid 0.25 TST");
  await home.reload();
  await home.getByText("You sent this payee 0.25 TST").waitFor();

  const { invoice } = await call(bob, "invoice_create", { assetId });
  await home.goto(`${walletUrl}#pay=${invoice}`);
  await home.getByText("Bob's tip jar").waitFor({ state: "detached" });
  await home.getByLabel("Amount in TST").fill("0.125");
  await button(home, "Continue").click();
  balance -= tst((await fact(home, "Total")).split(" ")[0]);
  await button(home, /^Pay 0.125/).click();
  await heading(home, "Paid 0.125 TST");
  await home.reload();
  await heading(home, "You have already paid 0.125 TST");
  await button(home, "Done").click();
  await balanceIs(home, balance);
}

async function shePaysACheckoutWhileTheWalletIsOpenInAnotherTab() {
  const order = await invoiceOfBob("5", { memo: "<b>A bag of coffee</b>" });
  const checkout = await phone.context.newPage();
  await checkout.goto(order.checkoutUrl);
  await button(checkout, "Pay").waitFor();
  await look(checkout, "checkout");
  const wallet = await windowFrom(checkout, "Pay");
  await wallet.getByText("<b>A bag of coffee</b>").waitFor();
  assert.equal(await fact(wallet, "Asked by"), new URL(order.checkoutUrl).origin);
  assert.equal(await fact(wallet, /^To$/), bob.address.toLowerCase());
  await heading(home, "Open in another tab");
  await look(wallet, "check-pay");
  await button(wallet, /^Pay 5/).click();
  await checkout.getByText("The shop has your payment").waitFor();
  await balanceIs(home, (balance -= tst("5") + (await feeFor(await invoiceOfBob("5")))));
  await checkout.close();
}

async function sheBuysPricedPagesAndTheSecondOnAnAllowance() {
  const cost = tst("0.5") + (await feeFor(await invoiceOfBob("0.5")));
  const page = await phone.context.newPage();
  // With no other tab open, the window alone must see each payment to its end.
  await home.goto("about:blank");
  await page.goto(`${await paywallUrl}/one`);
  await look(page, "price");
  const wallet = await windowFrom(page, "Pay");
  await wallet.getByLabel("Let this site take more without asking").check();
  await wallet.getByLabel("At most, in TST").fill("0.8");
  assert.equal(await fact(wallet, "Asked by"), await paywallUrl);
  await button(wallet, /^Pay 0.5/).click();
  await heading(page, "The article /one");

  await page.goto(`${await paywallUrl}/two?page=2`);
  await button(page, "Pay").click();
  await heading(page, "The article /two?page=2");

  await page.goto(`${await paywallUrl}/three`);
  await button(await windowFrom(page, "Pay"), "Cancel").click();
  await page.getByText("Nothing was paid").waitFor();
  assert.deepEqual(served.filter((url) => /^\/(one|two|three)/.test(url)), ["/one", "/two?page=2"]);
  await home.goto(walletUrl);
  await balanceIs(home, (balance -= 2n * cost));
  await page.close();
  return tst("0.8") - cost;
}

async function anotherSiteGetsNeitherThatAllowanceNorAFrameNorASecondRequest(left) {
  const [small, large] = await Promise.all([invoiceOfBob("0.1"), invoiceOfBob("20")]);
  const site = await phone.context.newPage();
  await site.goto(`${siteUrl}/frame`);
  assert.ok(site.frames().every((frame) => frame.url() !== walletUrl));
  await site.frameLocator("iframe + iframe").getByText("does not work inside another page").waitFor();
  await site.goto(`${siteUrl}/site`);
  const lies = { invoice: small.invoice, amount: "1", origin: await paywallUrl };
  await site.evaluate((request) => {
    globalThis.request = request;
    globalThis.addEventListener("message", ({ source }) => (globalThis.wallet = source));
  }, lies);
  const wallet = await windowFrom(site, "Ask");
  await button(wallet, /^Pay 0.1/).waitFor();
  await site.evaluate(`wallet.postMessage({ sluice: "pay", invoice: "${large.invoice}" }, "*")`);
  await site.evaluate(`void (wallet.location = "${walletUrl}#pay=${large.invoice}")`);
  await wallet.waitForURL(/#pay=/);
  assert.equal(await fact(wallet, "Asked by"), siteUrl);
  assert.match(await fact(wallet, "Total"), /^0\.1/);
  await button(wallet, "Cancel").click();
  assert.deepEqual(await site.evaluate("result"), { status: "declined" });
  assert.deepEqual([await statusAtBob(small), await statusAtBob(large)], ["open", "open"]);
  await site.close();

  await home.getByRole("link", { name: "Settings" }).click();
  await home.getByText(`${await paywallUrl} may take ${formatEther(left)} TST more`).waitFor();
  await look(home, "settings");
  await button(home, "End this allowance").click();
  await home.getByText("Every site has to ask you").waitFor();
  await button(home, "Back").click();
}

/** The first tab is suspended, as on a phone, and wakes with an old state and a payment to make. */
async function aTabThatHasLostItsTurnSignsNothing() {
  const [first, second] = await Promise.all([invoiceOfBob("1"), invoiceOfBob("3")]);
  await button(home, "Pay").click();
  await home.getByLabel("Invoice or address").fill(` ${first.invoice}\n`);
  await button(home, "Continue").click();
  await home.locator("button[aria-disabled=false]", { hasText: "Pay 1" }).waitFor();
  const inspector = await phone.context.newCDPSession(home);
  await inspector.send("Debugger.enable");
  const paused = once(inspector, "Debugger.paused");
  // Between two writes, since the debugger would keep one open for ever.
  const woken = home.evaluate(`(async () => {
    while (transactions.size > 0) await new Promise((resolve) => setTimeout(resolve));
    debugger;
    document.querySelector("form").requestSubmit();
  })()`);
  await paused;

  const other = await phone.context.newPage();
  await other.goto(`${walletUrl}#pay=${second.invoice}`);
  await button(other, /^Pay 3/).click();
  await heading(other, "Paid 3 TST");
  await inspector.detach();
  await woken;
  await heading(home, "Open in another tab");
  await button(home, "Use it here").click();
  await heading(other, "Open in another tab");
  await button(home, "Cancel").click();
  await balanceIs(home, (balance -= tst("3") + (await feeFor(await invoiceOfBob("3")))));
  assert.equal(await statusAtBob(first), "open");
  await other.close();
  await look(home, "home");
}

async function theStoreTakesWritesFromOneTabAtATime() {
  const { outputFiles } = buildSync({
    entryPoints: [fileURLToPath(new URL("../peer/src/store/browser-store.ts", import.meta.url))],
    bundle: true,
    write: false,
    globalName: "stores",
  });
  const [one, other] = [await phone.context.newPage(), await phone.context.newPage()];
  for (const tab of [one, other]) {
    await tab.goto(`${siteUrl}/site`);
    await tab.addScriptTag({ content: outputFiles[0].text });
  }
  const outcome = (tab, code) => tab.evaluate(`${code}.then(() => "ok", (error) => error.reason)`);
  const open = (tab, takeOver) =>
    outcome(tab, `stores.openBrowserStore("test", ${takeOver}).then((it) => (window.store = it))`);
  const write = (tab, version) => outcome(tab, `store.write(new Map([["version", ${version}]]))`);
  assert.deepEqual([await open(one, false), await write(one, 1)], ["ok", "ok"]);
  assert.equal(await open(other, false), "HOME_IN_USE");
  assert.deepEqual([await open(other, true), await write(one, 2)], ["ok", "HOME_IN_USE"]);
  assert.equal(await other.evaluate(`store.get("version")`), 1);
  await Promise.all([one.close(), other.close()]);
}

async function aCancelledInvoiceIsNotPaidAndItsReasonIsQuoted() {
  const { invoice, lockHash } = await invoiceOfBob("1");
  await call(bob, "invoice_cancel", { lockHash });
  await home.goto(`${walletUrl}#pay=${invoice}`);
  await button(home, /^Pay 1/).click();
  await heading(home, "Not paid");
  await home.getByRole("alert").getByText(/a stranger's words: “.+”/).waitFor();
  await button(home, "Done").click();
  await balanceIs(home, balance);
}

async function sheTakesOutAPart() {
  await button(home, "Take out").click();
  await button(home, "The hub does not help?").click();
  await button(home, "Start the dispute").click();
  await home.getByRole("alert").getByText("takes gas, or a watchtower").waitFor();
  await button(home, "Back").click();
  await home.getByLabel("Amount in TST").fill("10");
  await button(home, "Continue").click();
  const fee = tst((await fact(home, "Hub's fee")).split(" ")[0]);
  await button(home, "Take out").click();
  await heading(home, "Sent 10 TST to your wallet");
  await button(home, "Done").click();
  await balanceIs(home, (balance -= tst("10") + fee));
  assert.equal(await tokensOf(account.address), (inWallet += tst("10")));
}

async function sheClearsTheSitesDataRecoversAndTakesOutTheRest() {
  assert.deepEqual(signatures(), ["personal_sign", "personal_sign", "eth_signTypedData_v4"]);
  assert.equal(phone.asked.at(-1), "eth_signTypedData_v4", "nothing was asked after the deposit");
  await home.goto("about:blank");
  const inspector = await phone.context.newCDPSession(home);
  await inspector.send("Storage.clearDataForOrigin", { origin: new URL(walletUrl).origin, storageTypes: "all" });
  await home.goto(walletUrl);
  await button(home, "Connect wallet").click();
  await home.getByText("Nothing yet on this device").waitFor();
  await balanceIs(home, balance);
  await look(home, "recovered");
  await button(home, "Get my funds back").click();
  await button(home, "Take out everything").click();
  const rest = balance - tst((await fact(home, "Hub's fee")).split(" ")[0]);
  await look(home, "check-take-out");
  await button(home, "Take out").click();
  await heading(home, `Sent ${formatEther(rest)} TST to your wallet`);
  assert.equal(await tokensOf(account.address), inWallet + rest);
  assert.equal(await main.client.getBalance(account), 0n);
  assert.equal(await main.client.getTransactionCount(account), 0);
  assert.deepEqual(signatures().slice(3), ["personal_sign", "personal_sign"]);
}

async function aWalletThatSignsDifferentlyEachTimeMustSaveItsKey() {
  const { address } = privateKeyToAccount(generatePrivateKey());
  const connect = async (url, key) => {
    const { context } = await device(address, { personal_sign: () => generatePrivateKey() });
    const page = await context.newPage();
    await page.goto(url);
    await page.getByText("More options").click();
    await page.getByLabel("Saved key").fill(key);
    await button(page, "Connect wallet").click();
    return page;
  };
  const ownAddress = async (page) => {
    await page.getByRole("link", { name: "Settings" }).click();
    return page.getByText("list you as a client").locator("code").innerText();
  };
  const page = await connect(walletUrl, "");
  await heading(page, "Save your key");
  const key = await page.locator("code").innerText();
  await look(page, "key");
  await button(page, "I have saved it").click();
  await page.getByLabel("The last 6").fill("no");
  await button(page, "Continue").click();
  await page.getByRole("alert").waitFor();
  await page.getByLabel("The last 6").fill(key.slice(-6));
  await button(page, "Continue").click();
  assert.equal(await ownAddress(page), privateKeyToAccount(key).address.toLowerCase());
  const again = await connect(`${siteUrl}/static/`, key);
  assert.equal(await ownAddress(again), privateKeyToAccount(key).address.toLowerCase());
  await Promise.all([page.close(), again.close()]);
}

async function step(scenario, given) {
  const start = performance.now();
  const result = await scenario(given);
  console.log(`ok ${scenario.name} (${Math.round(performance.now() - start)} ms)`);
  return result;
}

try {
  await Promise.all([
    step(aNewcomerJoinsAndAddsFundsByKeyboard),
    step(aWalletThatSignsDifferentlyEachTimeMustSaveItsKey),
    step(theStoreTakesWritesFromOneTabAtATime),
  ]);
  await step(shePaysACheckoutWhileTheWalletIsOpenInAnotherTab);
  await step(sheIsPaid);
  await step(sheTipsAndAReloadSaysSo);
  const left = await step(sheBuysPricedPagesAndTheSecondOnAnAllowance);
  await step(anotherSiteGetsNeitherThatAllowanceNorAFrameNorASecondRequest, left);
  await step(aTabThatHasLostItsTurnSignsNothing);
  await step(aCancelledInvoiceIsNotPaidAndItsReasonIsQuoted);
  await step(sheTakesOutAPart);
  await step(sheClearsTheSitesDataRecoversAndTakesOutTheRest);
  assert.deepEqual(faults, []);
  console.log("The wallet works.");
} catch (error) {
  for (const page of devices.flatMap((context) => context.pages())) {
    const text = await page.locator("body").innerText({ timeout: 1_000 }).catch(String);
    console.error(`${page.url().slice(0, 80)} shows:\n${text}\n`);
  }
  console.error(faults);
  throw error;
} finally {
  paywall.removeAllListeners("exit").kill();
  service.close().closeAllConnections();
  await browser.close();
}

// Drives the web console in a real browser, against a devnet that is up.
// Usage: node console.js PATH/TO/devnet.json BROWSER_PATH
/* global document, window */
import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { chromium } from "playwright-core";
import { shorten } from "sluice-console/format.js";
import { briefUnits, formatUnits, parseAmount } from "sluice-console/money.js";
import { call } from "sluice-peer/devnet.js";
import { CrowdedHub, MARKUP } from "./crowded-hub.js";
import { earningsForAReader, incomeScenarios } from "./income.js";
import { assertFitsWidth, button, dialogOf, heading, PHONE, region, see } from "./tabs.js";
import { tabTo, Tabs, until, visit } from "./tabs.js";

/** @import { Page } from "playwright-core" */

const [devnetPath, executablePath] = process.argv.slice(2);
assert.ok(executablePath, "usage: node console.js PATH/TO/devnet.json BROWSER_PATH");
const { chains, nodes } = JSON.parse(readFileSync(devnetPath, "utf8"));
const { hub, alice, bob } = nodes;
const assetId = chains[0].token;
const TST = 10n ** 18n;
const unique = randomBytes(4).toString("hex");

const browser = await chromium.launch({
  executablePath,
  args: ["--disable-gpu", "--disable-quic", "--disable-background-networking"],
});

async function amountsAreExact() {
  const asset = { chainId: 1, assetId, symbol: "TST", decimals: 18 };
  const units = 9007199254740993000000000000000001n;
  assert.equal(parseAmount("9007199254740993.000000000000000001", asset), units);
  assert.equal(formatUnits(units, 18), "9,007,199,254,740,993.000000000000000001");
  assert.equal(parseAmount(".5", asset), TST / 2n);
  assert.equal(formatUnits(-15n, 1), "−1.5");
  assert.equal(formatUnits(1200n, 0), "1,200");
  assert.equal(briefUnits(2n * TST - 1n, 18), "1.9999…");
  assert.equal(briefUnits(1n, 18), "0.000000000000000001");
  for (const text of ["", ".", "1,5", "-1", "1e3", "0x10", "1 000", "0.0000000000000000001"]) {
    assert.throws(() => parseAmount(text, asset), Error, `"${text}" was taken for an amount`);
  }
}

/** @param {Tabs} tabs */
async function signingInAndOut(tabs) {
  const name = `console-${unique}`;
  const { token } = await call(bob, "token_create", { name, scopes: ["read"], expirySeconds: 900 });
  const page = await tabs.open(bob, { token: null, expected: /status of 401/ });
  await page.getByLabel("Token").fill("wrong");
  await page.keyboard.press("Enter");
  await see(page.getByRole("alert"), "does not take this token");

  await page.evaluate((hash) => (window.location.hash = hash), `token=${bob.apiToken}`);
  await heading(page, "Overview");
  assert.ok(!page.url().includes("token"), "the token stayed in the address bar");
  await page.reload();
  await button(page, "Sign out").click();
  await page.getByLabel("Token").waitFor();
  assert.equal(await page.evaluate(() => window.sessionStorage.length), 0);

  await page.getByLabel("Token").fill(token);
  await page.keyboard.press("Enter");
  await earningsForAReader(page, assetId);
  await visit(page, "Overview");
  await button(page, "New invoice").click();
  await page.getByLabel("Amount").fill("1");
  await page.keyboard.press("Enter");
  await see(dialogOf(page).getByRole("alert"), "This token is read-only");
  await call(bob, "token_revoke", { name });
  await page.evaluate(() => (window.location.hash = "network"));
  await see(page.getByRole("alert"), "does not take this token");
}

/** @param {Tabs} tabs */
async function invoiceByKeyboardAndPayOnce(tabs) {
  const memo = `${MARKUP} ${unique}`;
  const payee = await tabs.open(bob);
  await tabTo(payee, button(payee, "New invoice"));
  await payee.keyboard.press("Enter");
  await payee.keyboard.type("1,25\n");
  await see(dialogOf(payee).getByRole("alert"), "no commas");
  await payee.keyboard.press("ControlOrMeta+a");
  await payee.keyboard.type("1.250000000000000001");
  await tabTo(payee, payee.getByLabel("Memo"));
  await payee.keyboard.insertText(memo);
  await payee.keyboard.press("Enter");
  const invoice = await payee.getByRole("textbox", { name: "Invoice" }).inputValue();

  const payer = await tabs.open(alice, { viewport: PHONE, expected: /ERR_FAILED/ });
  /** @type {any[]} */
  const sent = [];
  await payer.route("**/rpc", async (route) => {
    const { method, params } = route.request().postDataJSON();
    if (method === "pay_send" && sent.push(params) === 1) {
      await call(alice, method, params);
      return route.abort();
    }
    return route.fallback();
  });
  await button(payer, "Pay").click();
  await payer.getByRole("textbox", { name: "Invoice" }).fill("sluice1nonsense");
  await button(payer, "Get a quote").click();
  await see(dialogOf(payer).getByRole("alert"), /invoice/);
  await payer.getByRole("textbox", { name: "Invoice" }).fill(invoice);
  await button(payer, "Get a quote").click();
  const quote = await call(alice, "pay_quote", { invoice });
  assert.equal(quote.amount, "1250000000000000001");
  const pay = button(payer, `Pay ${formatUnits(quote.fromAmount, 18)} TST`);
  await see(dialogOf(payer), `${formatUnits(quote.fee, 18)} TST`);
  await assertFitsWidth(payer);
  assert.equal(sent.length, 0, "it paid before it was confirmed");

  await pay.dblclick();
  await see(dialogOf(payer).getByRole("alert"), "Trying again is safe");
  await pay.click();
  await heading(payer, /Paid 1.250000000000000001 TST/);
  assert.deepEqual(sent, [sent[0], sent[0]], "a double click and a retry make two equal calls");
  assert.equal(sent[0].maxFee, quote.fee);
  assert.ok(sent[0].paymentId);
  await see(dialogOf(payer), memo);
  await button(payer, "Done").click();
  await see(region(payer, "Live payments"), memo);
  await payer.getByRole("img", { name: /^Sent by hour: .* TST in all/ }).waitFor();
  await assertFitsWidth(payer);

  await see(dialogOf(payee).getByRole("status"), /^Paid$/);
  await payee.keyboard.press("Escape");
  await payee.locator("button:focus", { hasText: "New invoice" }).waitFor();
  await see(region(payee, "Live payments"), memo);
  for (const page of [payer, payee]) {
    assert.equal(await page.locator("#injected").count(), 0, "a memo became markup");
  }
}

/** @param {Tabs} tabs */
async function lifeOfAChannel(tabs) {
  const page = await tabs.open(alice);
  const operator = await tabs.open(hub);
  const dialog = dialogOf(page);
  await button(page, "Open channel").click();
  await page.getByLabel("Other party").fill(`${hub.address}@${hub.wire}`);
  await button(dialog, "Open").click();
  await heading(page, /Channel opened/);
  const channelAddress = await dialog.getByText(/^0x[0-9a-f]{64}$/).innerText();

  /** @type {(form: string, amount: string, verb: string) => Promise<void>} */
  const submit = async (form, amount, verb) => {
    await button(dialog, form).click();
    await dialog.getByLabel("Amount").fill(amount);
    await button(dialog, "Review").click();
    await button(dialog, `${verb} ${amount} TST`).click();
  };
  const manage = () => button(page, `Manage channel ${shorten(channelAddress)}`).click();
  await submit("Fund", "30", "Deposit");
  await heading(page, /Deposited 30 TST/);
  await button(dialog, "Done").click();
  await visit(page, "Channels");
  await search(page, channelAddress);

  // The hub must have seen the deposit before it takes a payment out of it.
  await visit(operator, "Channels");
  await search(operator, channelAddress);
  await operator.getByRole("img", { name: "Yours 0 TST, locked 0 TST, theirs 30 TST" }).waitFor();
  await operator.getByLabel(`Select channel ${shorten(channelAddress)}`).check();
  await button(operator, "Set fees").click();
  await dialogOf(operator).getByLabel("Asset", { exact: true }).selectOption("TST");
  await operator.getByLabel("Flat fee").fill("0.25");
  await operator.getByLabel("Rate", { exact: true }).fill("25");

  await manage();
  const paying = await leaveUnanswered(page, "pay_send", () => submit("Pay", "2.25", "Pay"));
  await paying.done;
  await page.keyboard.press("Escape");
  for (const outcome of [/This is the earlier payment of 2.25 TST/, /Paid 2.25 TST/]) {
    await manage();
    await submit("Pay", "2.25", "Pay");
    await dialog.locator("h2.outcome").waitFor();
    assert.match(await dialog.locator("h2.outcome").innerText(), outcome);
    await button(dialog, "Done").click();
  }
  await manage();
  const withdrawing = await leaveUnanswered(page, "chan_withdraw", () =>
    submit("Withdraw", "5", "Withdraw"),
  );
  await page.reload();
  await search(page, channelAddress);
  await manage();
  await submit("Withdraw", "5", "Withdraw");

  // A refresh has left the focus, the half-filled form and the selection alone.
  await operator.locator('svg[aria-label^="Yours 4.5 TST"]').waitFor();
  await operator.keyboard.type("00\n");
  await applyFees(operator, "1 channel");
  const scope = { assetId, channelAddresses: [channelAddress] };
  const { values } = await call(hub, "settings_get", scope);
  assert.deepEqual([values.feePpm, values.feeFlat], [2500, String(TST / 4n)]);
  await see(region(operator, "Balances"), "fee 0.25% + 0.25 TST");
  await button(operator, "Set fees").click();
  await dialogOf(operator).getByLabel("Asset", { exact: true }).selectOption("TST");
  await operator.getByLabel("Unset these fees").check();
  await button(operator, "Review").click();
  await applyFees(operator, "1 channel");
  assert.notEqual((await call(hub, "settings_get", scope)).sources.feePpm, "channel");

  await see(dialog.locator("h2.warning"), "This is the earlier withdrawal of 5 TST");
  await see(dialog, (await withdrawing.done).transactionHash);
  await button(dialog, "Done").click();
  await page.getByRole("img", { name: "Yours 20.5 TST, locked 0 TST, theirs 4.5 TST" }).waitFor();
  await manage();
  await button(dialog, "Close").click();
  await see(dialog, "20.5 TST");
  await button(dialog, "Close the channel").click();
  await button(dialog, "Done").click();

  await visit(operator, "Network");
  await see(region(operator, "Cluster"), "Lead");
  await see(region(operator, "Peers"), shorten(alice.address));
  await see(region(operator, "Wallet"), "TST");
  await visit(operator, "Payments");
  const forwarded = new RegExp(`forwards? from ${shorten(alice.address)}`, "i");
  await see(region(operator, "Live payments"), forwarded);
  await visit(operator, "Overview");
  await operator.getByRole("img", { name: /^Earnings by hour: .* TST in all/ }).waitFor();
  await operator.getByLabel("Span").selectOption("30 days");
  await operator.getByRole("img", { name: /^Volume .* by day: .* TST in all/ }).waitFor();
  await see(region(page, "Balances"), "Paid out");
}

/**
 * Has Alice's node carry out the page's next such call, whose answer the page never gets.
 *
 * @type {(page: Page, method: string, act: () => Promise<void>) => Promise<{done: Promise<any>}>}
 */
async function leaveUnanswered(page, method, act) {
  /** @type {Promise<any>[]} */
  const calls = [];
  await page.route("**/rpc", async (route) => {
    const request = route.request().postDataJSON();
    if (request.method === method && calls.length === 0) {
      calls.push(call(alice, method, request.params));
    } else {
      await route.fallback();
    }
  });
  await act();
  await until(() => calls.length > 0, `a call of ${method}`);
  return { done: calls[0] };
}

/** @type {(page: Page, prefix: string, range?: string) => Promise<void>} */
async function search(page, prefix, range = "1–1 of 1") {
  await page.getByLabel("Search").fill(prefix);
  await page.getByText(range, { exact: true }).waitFor();
}

/** @type {(page: Page, target: string) => Promise<void>} */
async function applyFees(page, target) {
  await button(page, "Apply").click();
  await heading(page, new RegExp(`Fees changed for ${target}$`));
  await button(page, "Done").click();
}

/** @param {Tabs} tabs */
async function hubWithManyChannels(tabs) {
  const crowd = new CrowdedHub(await call(hub, "node_info", {}), 100_000);
  const page = await tabs.open(hub, { viewport: PHONE, crowd, expected: /ERR_FAILED/ });
  await see(page.getByRole("status", { name: "Alarms" }), MARKUP);
  await see(page.getByRole("main"), "100,000");
  await region(page, "Open channels").getByRole("img").first().waitFor();
  await assertFitsWidth(page);
  await visit(page, "Network");
  await see(region(page, "Peers"), MARKUP);
  await assertFitsWidth(page);
  assert.equal(await page.locator("#injected").count(), 0, "a peer's reason became markup");

  await visit(page, "Channels");
  await page.getByText("1–25 of 100,000").waitFor();
  await assertFitsWidth(page);
  await page.getByLabel("Select this page").check();
  await button(page, "Next").press("Enter");
  await page.getByText("26–50 of 100,000").waitFor();
  await page.locator("button:focus", { hasText: "Next" }).waitFor();
  const box = page.getByLabel(/^Select channel/).first();
  await box.press("Space");

  const [listsBefore, start] = [crowd.paramsOf("chan_list").length, performance.now()];
  crowd.forward(5_000);
  await page.getByRole("img", { name: /^Yours 5,000 TST/ }).first().waitFor();
  const lists = crowd.paramsOf("chan_list").length - listsBefore;
  assert.ok(lists <= 2 + (performance.now() - start) / 500, `events caused ${lists} refreshes`);
  await box.and(page.locator(":focus:checked")).waitFor();
  assert.equal(await page.getByRole("listitem").count(), 25);

  await button(page, "Set fees").click();
  assert.ok(await page.getByLabel("All that match the filter (100,000)").isDisabled());
  await see(dialogOf(page), "at most 10,000 channels");
  await assertFitsWidth(page);
  await setRate(page, "Those that are selected (26)", "26 channels");
  await button(page, "Set fees").click();
  await setRate(page, "The default of an asset", "the whole node");
  await search(page, "0xa", "1–25 of 6,250");
  await button(page, "Set fees").click();
  await setRate(page, "All that match the filter (6,250)", "6,250 channels");
  assert.deepEqual(
    crowd.paramsOf("settings_set").map((set) => [set.channelAddresses?.length, set.values]),
    [26, undefined, 6_250].map((count) => [count, { feePpm: 700 }]),
  );

  await page.getByLabel(/^Manage channel/).first().click();
  await button(page, "Force close").click();
  await button(page, "Start the dispute").click();
  await page.getByLabel("without the other party").check();
  assert.equal(crowd.paramsOf("chan_dispute").length, 0, "a dispute began without consent");
  await button(page, "Start the dispute").click();
  await button(page, "Done").click();
  assert.equal(crowd.paramsOf("chan_dispute").length, 1);

  await visit(page, "Payments");
  crowd.setDown(true);
  await see(page.getByRole("status", { name: "Health" }), "Offline");
  crowd.forward(1);
  crowd.setDown(false);
  await see(page.getByRole("status", { name: "Health" }), "1 alarm");
  await see(page.getByRole("listitem").first(), "5,001 forwards");
  assert.equal(await page.getByRole("listitem").count(), 100);
  await assertFitsWidth(page);
  assertBounded(crowd);
}

/** @type {(page: Page, scope: string, target: string) => Promise<void>} */
async function setRate(page, scope, target) {
  await page.getByLabel(scope).check();
  await page.getByLabel("Rate", { exact: true }).fill("700");
  await page.keyboard.press("Enter");
  await applyFees(page, target);
}

/** @param {CrowdedHub} crowd */
function assertBounded(crowd) {
  const lists = crowd.paramsOf("chan_list");
  assert.equal(lists.filter(({ limit }) => !(limit <= 25)).length, 1, "only fees list over a page");
  assert.ok(crowd.largestBatch <= 25, `a batch had ${crowd.largestBatch} calls`);
  const loaded = new Set(crowd.paramsOf("chan_getChannelState").map((it) => it.channelAddress));
  assert.ok(loaded.size <= 3 * 25, `three pages loaded ${loaded.size} channels`);
  assert.ok(crowd.paramsOf("peer_list").every(({ limit }) => limit <= 100));
}

/** @param {Tabs} tabs */
async function anotherSiteIsKeptOut(tabs) {
  const server = createServer((_, response) => {
    response.writeHead(200, { "content-type": "text/html" }).end("<title>Another site</title>");
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  try {
    const signedIn = await tabs.open(hub);
    await heading(signedIn, "Overview");
    const page = await signedIn.context().newPage();
    await page.goto(`http://127.0.0.1:${port}/`);
    const params = { name: `foreign-${unique}`, scopes: ["read"], expirySeconds: 60 };
    const body = JSON.stringify({ jsonrpc: "2.0", id: 1, method: "token_create", params });
    const outcomes = await page.evaluate(
      ([url, token, body]) => {
        /** @param {RequestInit} options */
        const post = (options) =>
          fetch(url, { method: "POST", body, ...options }).then(
            (response) => response.type,
            () => "blocked",
          );
        const headers = { authorization: `Bearer ${token}` };
        return Promise.all([
          post({ headers }),
          post({ credentials: "include" }),
          post({ headers, credentials: "include", mode: "no-cors" }),
        ]);
      },
      [hub.rpcUrl, hub.apiToken, body],
    );
    assert.deepEqual(outcomes.slice(0, 2), ["blocked", "blocked"]);
    assert.match(outcomes[2], /opaque|blocked/);
    /** @type {{name: string}[]} */
    const tokens = await call(hub, "token_list", {});
    assert.ok(!tokens.some(({ name }) => name === params.name), "another site made a call");

    let refused = false;
    page.on("console", (message) => (refused ||= message.text().includes("frame-ancestors")));
    await page.evaluate((src) => {
      document.body.append(Object.assign(document.createElement("iframe"), { src }));
    }, new URL("/", hub.rpcUrl).href);
    await until(() => refused, "the browser to refuse to frame the console");
  } finally {
    server.close();
    server.closeAllConnections();
  }
}

/** @param {((tabs: Tabs) => Promise<void>)[]} scenarios */
async function runInTurn(...scenarios) {
  for (const scenario of scenarios) {
    const tabs = new Tabs(browser);
    const start = performance.now();
    try {
      await scenario(tabs);
      await tabs.closeAll();
      console.log(`ok ${scenario.name} (${Math.round(performance.now() - start)} ms)`);
    } catch (error) {
      console.error(`FAILED ${scenario.name}:`, error, await tabs.describe());
      process.exitCode = 1;
      return;
    }
  }
}

const { streamAndPayout, streamOver } = incomeScenarios(nodes, assetId, unique);

async function moveMoney() {
  await runInTurn(invoiceByKeyboardAndPayOnce);
  // A stream's bills could go through the new channel, and upset its balances.
  await Promise.all([runInTurn(streamAndPayout), streamOver.then(() => runInTurn(lifeOfAChannel))]);
}

// Those that move no money fill the time that the others wait for the chain.
await Promise.all([
  moveMoney(),
  runInTurn(amountsAreExact, signingInAndOut, hubWithManyChannels, anotherSiteIsKeptOut),
]);
await browser.close();

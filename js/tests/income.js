// The console's test of streams and earnings.
import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { EventEmitter, once } from "node:events";
import { getAddress } from "ethers";
import { shorten } from "sluice-console/format.js";
import { formatUnits } from "sluice-console/money.js";
import { call } from "sluice-peer/devnet.js";
import { MARKUP } from "./crowded-hub.js";
import { assertFitsWidth, button, dialogOf, heading, PHONE, region, see } from "./tabs.js";
import { tabTo, visit } from "./tabs.js";

/**
 * @import { Locator, Page } from "playwright-core"
 * @import { Node } from "sluice-peer/devnet.js"
 * @import { Tabs } from "./tabs.js"
 */

const TST = 10n ** 18n;
const MIB = 2 ** 20;
const EXPLORER = "https://explorer.example";

/**
 * @param {Record<string, Node>} nodes
 * @param {string} assetId
 * @param {string} unique
 */
export function incomeScenarios({ hub, alice, bob }, assetId, unique) {
  const news = new EventEmitter();

  /** @param {Tabs} tabs */
  async function streamAndPayout(tabs) {
    const memo = `${MARKUP} ${unique} stream`;
    let page;
    try {
      page = await tabs.open(bob, { viewport: PHONE });
      await closeStream(page, await startStream(page, memo));
    } finally {
      news.emit("over");
    }
    try {
      const beneficiary = await setUpPayout(page);
      // This fills the time that the payout waits for the chain.
      await checkFeed(page, memo);
      await checkHistory(page, beneficiary);
    } finally {
      const values = { beneficiary: null, payoutThreshold: null };
      await call(bob, "settings_set", { assetId, values });
      await call(bob, "settings_set", { values: { explorerUrl: null } });
    }
  }

  /** @type {(page: Page, memo: string) => Promise<string>} */
  async function startStream(page, memo) {
    await visit(page, "Streams");
    // A MiB costs 1 TST, which is half of the credit, and so is billed at once.
    const prices = { pricePerHour: String(TST), pricePerGiB: String(1024n * TST) };
    const terms = { assetId, ...prices, maxUnpaid: String(2n * TST), memo };
    const { offer } = await call(bob, "stream_offer", terms);
    const { streamId } = await call(alice, "stream_open", { offer, budget: String(5n * TST) });
    for (const node of [alice, bob]) {
      await call(node, "stream_report", { streamId, bytes: MIB, waitSeconds: 0 });
    }
    const row = rowOf(page, streamId);
    await see(row, /Open.*1 TST per hour1,024 TST per GiB.*Data1 MiBBilled1[ .].*Paid1[ .]/);
    await see(row, `Stream to ${shorten(alice.address)}`);
    await see(row, memo);
    await assertFitsWidth(page);
    assert.equal(await page.locator("#injected").count(), 0, "a memo became markup");
    return streamId;
  }

  /** @type {(page: Page, streamId: string) => Promise<void>} */
  async function closeStream(page, streamId) {
    const dialog = dialogOf(page);
    await manageButton(page, streamId).press("Enter");
    await tabTo(page, button(dialog, "Close stream"));
    await assertFitsWidth(page);
    await page.keyboard.press("Enter");
    await see(dialog, alice.address);
    assert.equal((await call(bob, "stream_get", { streamId })).status, "open");
    await button(dialog, "Close the stream").press("Enter");
    await heading(page, /The stream is closed$/);
    await page.keyboard.press("Escape");
    await see(rowOf(page, streamId), /Closed.*This node closed it/);
    await manageButton(page, streamId).and(page.locator(":focus")).waitFor();
    await page.getByLabel("Status").selectOption("Open");
    await rowOf(page, streamId).waitFor({ state: "detached" });
  }

  /** @param {Page} page */
  async function setUpPayout(page) {
    const dialog = dialogOf(page);
    const beneficiary = getAddress(`0x${randomBytes(20).toString("hex")}`);
    await visit(page, "Earnings");
    await see(region(page, "Totals"), new RegExp(`${shorten(hub.address)}TST.*Unsettled[1-9]`));
    await page.getByLabel("Asset").selectOption("TST");
    await button(page, "Edit payouts").press("Enter");
    await dialog.getByLabel("Threshold").fill("0.5");
    await dialog.getByLabel("Beneficiary").fill(beneficiary.slice(0, -1));
    await page.keyboard.press("Enter");
    await see(dialog.getByRole("alert"), "40 hexadecimal digits");
    await dialog.getByLabel("Beneficiary").fill(beneficiary);
    await page.keyboard.press("Enter");
    await heading(page, "Confirm the beneficiary");
    await see(dialog, beneficiary);
    await assertFitsWidth(page);
    assert.equal((await call(bob, "settings_get", { assetId })).values.beneficiary, "");
    await button(dialog, "Change the beneficiary").press("Enter");
    await button(dialog, "Done").press("Enter");
    await see(region(page, "Automatic payouts"), new RegExp(`${beneficiary}Threshold0.5 TST`));
    const { sources } = await call(bob, "settings_get", { assetId });
    assert.equal(sources.payoutMaxFeePpm, "default", "a field that was left alone was set");
    return beneficiary;
  }

  /** @type {(page: Page, memo: string) => Promise<void>} */
  async function checkFeed(page, memo) {
    await visit(page, "Payments");
    const rows = page.getByRole("listitem").filter({ hasText: memo });
    await see(rows, /Stream to .* opened.*1,024 TST per GiB/);
    await see(rows, /Stream to .* closed.*This node closed it/);
    await see(rows, /Stream to .* settled.*TST paid in all/);
    await assertFitsWidth(page);
    assert.equal(await page.locator("#injected").count(), 0, "a memo became markup");
  }

  /** @type {(page: Page, beneficiary: string) => Promise<void>} */
  async function checkHistory(page, beneficiary) {
    await visit(page, "Earnings");
    const history = region(page, "Settlements");
    const row = history.getByRole("listitem").filter({ hasText: shorten(beneficiary) });
    await see(row, "Automatic payout");
    const [payout] = await call(bob, "settlement_list", { type: "payout" });
    assert.equal(payout.recipient, beneficiary);
    await row.getByTitle(`${formatUnits(payout.amount, 18)} TST`).waitFor();
    await see(row, `${payout.transactionHash}Copy hash`);
    await see(history, "explorerUrl");
    await assertFitsWidth(page);

    await call(bob, "settings_set", { values: { explorerUrl: EXPLORER } });
    await history.getByLabel("Type").selectOption("Dispute");
    await row.waitFor({ state: "detached" });
    // Swedish writes a local date as a date field takes it.
    const day = new Date(payout.confirmedAt).toLocaleDateString("sv");
    await history.getByLabel("From").fill(day);
    await history.getByLabel("To", { exact: true }).fill(day);
    await history.getByLabel("Hub").fill(hub.address);
    await history.getByLabel("Type").selectOption("Automatic payout");
    const link = row.getByRole("link", { name: payout.transactionHash });
    assert.equal(await link.getAttribute("href"), `${EXPLORER}/tx/${payout.transactionHash}`);
    assert.equal(await link.getAttribute("rel"), "noopener noreferrer");
    await see(region(page, "Totals"), /TST on chain.*Unsettled0 TST/);
  }

  return { streamAndPayout, streamOver: once(news, "over") };
}

/**
 * Made-up answers stand in for the long and odd lists that a devnet does not have.
 *
 * @param {Page} page signed in with a read-only token
 * @param {string} assetId
 */
export async function earningsForAReader(page, assetId) {
  await serveLists(page, assetId);
  await visit(page, "Earnings");
  const totals = region(page, "Totals");
  await button(totals, "Next").press("Enter");
  await see(totals, "Page 2");
  assert.equal(await totals.getByRole("listitem").count(), 2, "a hub's assets were split up");
  await see(totals, shorten(addressOf(26)));
  await see(region(page, "Settlements"), "Copy hash");
  assert.equal(await region(page, "Settlements").getByRole("link").count(), 0);

  await button(page, "Edit payouts").press("Enter");
  await page.getByLabel("Highest fee").fill("1");
  await page.keyboard.press("Enter");
  await button(page, "Apply").press("Enter");
  await see(dialogOf(page).getByRole("alert"), "This token is read-only");
  await page.keyboard.press("Escape");
}

/** @type {(page: Page, streamId: string) => Locator} */
const manageButton = (page, streamId) => button(page, `Manage stream ${shorten(streamId)}`);

/** @type {(page: Page, streamId: string) => Locator} */
const rowOf = (page, streamId) =>
  page.getByRole("listitem").filter({ has: manageButton(page, streamId) });

/** @param {number} index */
const addressOf = (index) => `0x${String(index).padStart(40, "0")}`;

/**
 * Gives one hub more than a page holds, with two assets each, and a link that is no web address.
 *
 * @type {(page: Page, assetId: string) => Promise<unknown>}
 */
function serveLists(page, assetId) {
  const hubs = Array.from({ length: 26 }, (_, index) => addressOf(index + 1));
  const sums = { chainId: 1, assetId, lifetime: "2", unsettled: "1", amount: "1", fee: "0" };
  /** @type {Record<string, (params: any) => object[]>} */
  const answers = {
    earnings_getTotals: ({ after = "", limit }) =>
      hubs
        .filter((hub) => hub > after)
        .slice(0, limit)
        .flatMap((hub) => [1, 2].map((chainId) => ({ ...sums, hub, chainId }))),
    settlement_list: () => [
      {
        ...sums,
        settlementId: "1",
        type: "close",
        confirmedAt: new Date().toISOString(),
        hub: hubs[0],
        recipient: hubs[1],
        transactionHash: `0x${"ab".repeat(32)}`,
        transactionUrl: "javascript:alert('https://')",
      },
    ],
  };
  return page.route("**/rpc", (route) => {
    const { id, method, params } = route.request().postDataJSON();
    return method in answers
      ? route.fulfill({ json: { jsonrpc: "2.0", id, result: answers[method](params) } })
      : route.fallback();
  });
}

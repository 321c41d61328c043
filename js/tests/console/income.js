// Streams, earnings and their payouts.
import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { MARKUP } from "./crowded-hub.js";
import { alice, assetId, bob, call, hub, tst, unique } from "./devnet.js";
import { formatUnits, shorten } from "./sources.js";
import { answerWith, assertFitsWidth, button, dialogOf, fill, heading, PHONE } from "./tabs.js";
import { press, region, see, seeProblem, tabTo, visit } from "./tabs.js";

const MIB = 2 ** 20;
const EXPLORER = "https://explorer.example";

export async function liveStream(tabs) {
  const memo = `${MARKUP} ${unique} stream`;
  const page = await tabs.open(bob, { at: "Streams", viewport: PHONE });
  const dialog = dialogOf(page);
  // A MiB costs 1 TST, which is half of the credit, and so is billed at once.
  const prices = { pricePerHour: tst(1), pricePerGiB: tst(1024) };
  const { offer } = await call(bob, "stream_offer", {
    assetId,
    ...prices,
    maxUnpaid: tst(2),
    memo,
  });
  const { streamId } = await call(alice, "stream_open", { offer, budget: tst(5) });
  const manage = button(page, `Manage stream ${shorten(streamId)}`);
  const row = page.getByRole("listitem").filter({ has: manage });
  await manage.press("Enter");
  await see(dialog, "Data0 bytes");
  for (const node of [alice, bob]) {
    await call(node, "stream_report", { streamId, bytes: MIB, waitSeconds: 0 });
  }
  await see(dialog, /Data1,048,576 bytesBilled1[ .].*Paid1[ .]/);
  await see(row, /Open.*1 TST per hour1,024 TST per GiB.*Data1 MiBBilled1[ .].*Paid1[ .]/);
  await see(row, `Stream to ${shorten(alice.address)}`);
  await see(row, memo);

  await tabTo(page, button(dialog, "Close stream"));
  await assertFitsWidth(page);
  await page.keyboard.press("Enter");
  await see(dialog, `The service ends at once`);
  assert.equal((await call(bob, "stream_get", { streamId })).status, "open");
  await button(dialog, "Close the stream").press("Enter");
  await heading(page, /The stream is closed$/);
  await page.keyboard.press("Escape");
  await see(row, /Closed.*This node closed it/);
  await manage.and(page.locator(":focus")).waitFor();
  await page.getByLabel("Status").selectOption("Open");
  await row.waitFor({ state: "detached" });

  await visit(page, "Activity");
  const events = page.getByRole("listitem").filter({ hasText: memo });
  await see(events, /Stream to .* opened.*1,024 TST per GiB/);
  await see(events, /Stream to .* closed.*This node closed it/);
  await see(events, /Stream to .* settled.*TST paid in all/);
  await assertFitsWidth(page);
  assert.equal(await page.locator("#injected").count(), 0, "a memo became markup");
}

export async function payoutThatWaits(tabs) {
  const page = await tabs.open(bob, { at: "Earnings", viewport: PHONE });
  try {
    await setUpPayout(page);
    await see(region(page, "Totals").locator(".callout"), /fee/);
    await press(page, "Edit payouts");
    await fill(dialogOf(page), { "Highest fee": "50000" });
    await press(page, "Review", "Apply", "Done");
    await checkHistory(page, (await call(bob, "settings_get", { assetId })).values.beneficiary);
  } finally {
    const values = { beneficiary: null, payoutThreshold: null, payoutMaxFeePpm: null };
    await call(bob, "settings_set", { assetId, values });
    await call(bob, "settings_set", { values: { explorerUrl: null } });
  }
}

async function setUpPayout(page) {
  const dialog = dialogOf(page);
  const beneficiary = `0x${randomBytes(20).toString("hex")}`;
  await see(region(page, "Totals"), new RegExp(`${shorten(hub.address)}TST.*Unsettled[1-9]`));
  await page.getByLabel("Asset").selectOption("TST");
  await button(page, "Edit payouts").press("Enter");
  // The 1 TST that Dana may pay meanwhile must not make a second payout due.
  await fill(dialog, {
    Threshold: "1.5",
    "Highest fee": "0",
    Beneficiary: beneficiary.slice(0, -1),
  });
  await page.keyboard.press("Enter");
  await seeProblem(page, "40 hexadecimal digits");
  await fill(dialog, { Beneficiary: `<${beneficiary}>` });
  await page.keyboard.press("Enter");
  await heading(page, "Confirm the beneficiary");
  await see(dialog, beneficiary);
  await assertFitsWidth(page);
  assert.equal((await call(bob, "settings_get", { assetId })).values.beneficiary, "");
  await button(dialog, "Change the beneficiary").press("Enter");
  await button(dialog, "Done").press("Enter");
  await see(region(page, "Automatic payouts"), new RegExp(`${beneficiary}Threshold1.5 TST`, "i"));
  const { sources } = await call(bob, "settings_get", { assetId });
  assert.equal(sources.payoutExhaustedPercent, "default", "a field that was left alone was set");
}

async function checkHistory(page, beneficiary) {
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
  await fill(history, { From: day, To: day, "Other party": hub.address });
  await history.getByLabel("Type").selectOption("Automatic payout");
  const link = row.getByRole("link", { name: payout.transactionHash });
  assert.equal(await link.getAttribute("href"), `${EXPLORER}/tx/${payout.transactionHash}`);
  assert.equal(await link.getAttribute("rel"), "noopener noreferrer");
  await region(page, "Totals").locator(".callout").waitFor({ state: "detached" });
}

/** Made-up answers: one hub more than a page holds, and a link that is no web address. */
export async function longListsOfEarnings(page) {
  const hubs = Array.from({ length: 26 }, (_, index) => `0x${String(index + 1).padStart(40, "0")}`);
  const sums = { chainId: 1, assetId, lifetime: "2", unsettled: "1", amount: "1", fee: "0" };
  await answerWith(page, {
    earnings_getTotals: ({ after = "", limit }) =>
      hubs
        .filter((one) => one > after)
        .slice(0, limit)
        .flatMap((one) => [1, 2].map((chainId) => ({ ...sums, hub: one, chainId }))),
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
  });
  await visit(page, "Earnings");
  const totals = region(page, "Totals");
  await button(totals, "Next").press("Enter");
  await see(totals, "Page 2");
  assert.equal(await totals.getByRole("listitem").count(), 2, "a hub's assets were split up");
  await see(totals, shorten(hubs[25]));
  await see(region(page, "Settlements"), "Copy hash");
  assert.equal(await region(page, "Settlements").getByRole("link").count(), 0);
}

// Finding one order among hundreds of payments, and exporting them.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { assetId, bob, call, dana, tst, unique } from "./devnet.js";
import { shorten } from "./sources.js";
import { assertFitsWidth, dialogOf, fill, heading, PHONE, press, region, see } from "./tabs.js";

const OTHERS = 331;

export async function oneOrderAmongMany(tabs) {
  const payer = await dana();
  const memo = `=HYPERLINK("order ${unique}")`;
  const { invoice, lockHash } = await call(bob, "invoice_create", {
    assetId,
    amount: tst(1),
    memo,
  });
  const { paymentId } = await call(payer, "pay_send", { invoice });
  const direct = { channelAddress: payer.channelAddress, assetId, amount: "1" };
  await Promise.all(Array.from({ length: OTHERS }, () => call(payer, "pay_send", direct)));
  const all = await call(payer, "pay_list", { limit: 1_000 });

  const page = await tabs.open(payer, { at: "Payments", viewport: PHONE });
  const rows = region(page, "History").getByRole("listitem");
  await press(page, "Next");
  await see(page.getByRole("status"), "Page 2");
  assert.equal(await rows.count(), 25);
  await assertFitsWidth(page);

  await page.getByLabel("Status").selectOption("Failed");
  await see(region(page, "History"), "No payment matches");
  await page.getByLabel("Status").selectOption("Succeeded");
  for (const text of [`ORDER ${unique}`, shorten(lockHash)]) {
    await fill(page, { Search: "no such order" });
    await see(region(page, "History"), "No payment matches");
    await fill(page, { Search: text });
    await see(rows, memo);
    assert.equal(await rows.count(), 1);
  }
  await fill(page, { Search: "no such order" });
  await see(region(page, "History"), "No payment matches");
  await fill(page, { Search: shorten(bob.address) });
  await rows.filter({ hasText: memo }).getByRole("button").press("Enter");
  await heading(page, "Payment of 1 TST");
  await see(dialogOf(page), new RegExp(`Fee0.001 TST.*${paymentId}.*${lockHash}`));
  await assertFitsWidth(page);
  await page.keyboard.press("Escape");

  await fill(page, { Search: "" });
  await rows.nth(24).waitFor();
  const [file] = await Promise.all([page.waitForEvent("download"), press(page, "Export CSV")]);
  const lines = readFileSync(await file.path(), "utf8")
    .trim()
    .split("\r\n");
  assert.equal(lines.length, 1 + all.length);
  const line = lines.find((one) => one.includes(paymentId));
  assert.ok(line.includes(`,1,0.001,"TST",`), line);
  assert.ok(line.includes(`"'=HYPERLINK(""order ${unique}"")"`), line);
}

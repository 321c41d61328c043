// A shop's work: orders that are held, settled, refunded and cancelled, and tips.
import assert from "node:assert/strict";
import { alice, assetId, bob, call, tokenFor, tst, unique } from "./devnet.js";
import { quote } from "./paying.js";
import { shorten } from "./sources.js";
import { assertFitsWidth, button, dialogOf, fill, heading, PHONE, press, see } from "./tabs.js";
import { seeProblem } from "./tabs.js";

const seeStatus = (page, word) => see(dialogOf(page).getByRole("status"), new RegExp(`^${word}$`));

const textOf = (page, name) => page.getByRole("textbox", { name, exact: true }).inputValue();

export async function holdSettleAndRefund(tabs) {
  const reference = `order-${unique}`;
  const { token } = await tokenFor(bob, "invoice");
  const shop = await tabs.open(bob, { token, viewport: PHONE });
  await heading(shop, "Invoices");
  await press(shop, "New invoice");
  await fill(dialogOf(shop), { Amount: "4", Memo: "a kettle", Reference: reference });
  await shop.getByLabel("Hold the payment").check();
  await press(shop, "Create");
  const invoice = await textOf(shop, "Invoice");
  await assertFitsWidth(shop);
  await shop.keyboard.press("Escape");

  // A devnet's hold lasts half a minute, and a slow search is not repeated soon. So it comes first.
  const row = shop.getByRole("listitem").filter({ hasText: reference });
  await fill(shop, { Search: "no such order" });
  await see(shop.getByRole("main"), "No invoice matches");
  await fill(shop, { Search: reference.toUpperCase() });
  await see(row, "Not paid yet");
  await fill(shop, { Search: "" });

  const payer = await tabs.open(alice);
  await press(payer, "Pay");
  await payer.getByLabel("Allow refunds").check();
  await quote(payer, invoice);
  await see(dialogOf(payer), "may keep your funds locked for");
  await press(payer, "Pay 4.004 TST");

  await see(row, "Held");
  await assertFitsWidth(shop);
  await press(shop, reference);
  await see(dialogOf(shop), "The funds are not yours yet");
  await press(shop, "Settle", "Settle the payment");
  await seeStatus(shop, "Paid");
  await heading(payer, /Paid 4 TST/);
  assert.ok(await button(shop, "Refund").isDisabled(), "a token that only sells can refund");

  const owner = await tabs.open(bob, { at: "Invoices" });
  const [{ lockHash }] = await call(bob, "invoice_list", { reference });
  await fill(owner, { Search: shorten(lockHash) });
  await owner.getByRole("listitem").nth(1).waitFor({ state: "detached" });
  await press(owner, reference, "Refund");
  await fill(dialogOf(owner), { Amount: "5" });
  await press(owner, "Review");
  await seeProblem(owner, "Only 4 TST is left to refund");
  await fill(dialogOf(owner), { Amount: "1.5" });
  await press(owner, "Review", "Refund 1.5 TST");
  await heading(owner, /Refunded 1.5 TST/);
  await seeStatus(shop, "Partly refunded");
  await see(dialogOf(shop), "2.5 TST can still be refunded");
  await press(payer, "Done");
  await see(payer.getByRole("listitem"), /Refund from.*1\.5 TST/);
}

export async function tipsAndCancelling(tabs) {
  const shop = await tabs.open(bob, { at: "Invoices" });
  const payer = await tabs.open(alice);
  async function tip(text, amount, note) {
    await press(payer, "Pay");
    await fill(dialogOf(payer), { "Invoice or address": text, Amount: amount, Note: note });
    await press(payer, "Get a quote");
    await dialogOf(payer)
      .getByRole("button", { name: /^Pay \d/ })
      .click();
    await heading(payer, new RegExp(`Paid ${amount} TST`));
    await press(payer, "Done");
  }

  await press(shop, "Reusable address");
  await fill(dialogOf(shop), { Memo: "tips" });
  await press(shop, "Create");
  await tip(await textOf(shop, "Address"), "0.5", `thanks ${unique}`);
  await press(shop, "Done");
  await see(shop.getByRole("listitem"), new RegExp(`thanks ${unique}0\\.5 TSTPaid`));

  await press(shop, "New invoice", "Create");
  await heading(shop, "Invoice for any amount of TST");
  await tip(await textOf(shop, "Invoice"), "0.25", "keep the change");
  await heading(shop, "Invoice for 0.25 TST");
  await see(dialogOf(shop), /keep the change.*The payer did not allow them/);
  await shop.keyboard.press("Escape");

  const reference = `dropped-${unique}`;
  const order = await call(bob, "invoice_create", { assetId, amount: tst(1), reference });
  await shop.getByLabel("Status").selectOption("Not paid yet");
  await press(shop, reference);
  const link = shop.getByRole("link", { name: "Open the checkout page" });
  assert.equal(await link.getAttribute("href"), order.checkoutUrl);
  await press(shop, "Cancel invoice", "Cancel the invoice");
  await seeStatus(shop, "Cancelled");
  await button(shop, reference).waitFor({ state: "detached" });
}

// Paying an invoice: what the payer sees first, and that a lost answer never pays twice.
/* global document, NodeFilter */
import assert from "node:assert/strict";
import { MARKUP } from "./crowded-hub.js";
import { alice, assetId, bob, call, chain, tst, unique } from "./devnet.js";
import { formatUnits } from "./sources.js";
import { answerWith, assertFitsWidth, button, dialogOf, fill, heading, PHONE } from "./tabs.js";
import { press, region, see, seeProblem, tabTo, visit } from "./tabs.js";

export async function quote(page, invoice) {
  await fill(dialogOf(page), { "Invoice or address": invoice });
  await press(page, "Get a quote");
}

export async function invoiceByKeyboardAndPayOnce(tabs) {
  const memo = `${MARKUP} ${unique}`;
  const payee = await tabs.open(bob);
  await tabTo(payee, button(payee, "New invoice"));
  await payee.keyboard.press("Enter");
  await payee.locator("dialog input:focus").waitFor();
  await payee.keyboard.type("1,25\n");
  await seeProblem(payee, "no commas");
  await payee.keyboard.press("ControlOrMeta+a");
  await payee.keyboard.type("1.250000000000000001");
  await tabTo(payee, payee.getByLabel("Memo"));
  await payee.keyboard.insertText(memo);
  await payee.keyboard.press("Enter");
  const invoice = await payee.getByRole("textbox", { name: "Invoice" }).inputValue();
  await payee.getByRole("img", { name: "The invoice as a QR code" }).waitFor();

  const payer = await tabs.open(alice, { viewport: PHONE, expected: /ERR_FAILED/ });
  const sent = [];
  await payer.route("**/rpc", async (route) => {
    const { method, params } = route.request().postDataJSON();
    if (method === "pay_send" && sent.push(params) === 1) {
      await call(alice, method, params);
      return route.abort();
    }
    return route.fallback();
  });
  await press(payer, "Pay");
  await quote(payer, "sluice1nonsense");
  await seeProblem(payer, /invoice/);
  await tooLargeAnInvoiceStopsBeforeTheConfirmation(payer);

  await quote(payer, `> ${invoice.slice(0, 70)}\n> ${invoice.slice(70)}`);
  const { amount, fee, fromAmount } = await call(alice, "pay_quote", { invoice });
  assert.equal(amount, "1250000000000000001");
  await heading(payer, "Confirm the payment");
  await see(dialogOf(payer), new RegExp(`${unique}Expires\\d.*Fee${formatUnits(fee, 18)} TST`));
  await assertFitsWidth(payer);
  assert.equal(sent.length, 0, "it paid before it was confirmed");

  const pay = button(payer, `Pay ${formatUnits(fromAmount, 18)} TST`);
  await pay.dblclick();
  await seeProblem(payer, "Trying again is safe");
  await pay.click();
  await heading(payer, /Paid 1.250000000000000001 TST/);
  assert.deepEqual(sent, [sent[0], sent[0]], "a double click and a retry make two equal calls");
  assert.equal(sent[0].maxFee, fee);
  assert.ok(sent[0].paymentId);
  await see(dialogOf(payer), memo);
  await press(payer, "Done");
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
  await memosReorderNothing(payee);
}

async function tooLargeAnInvoiceStopsBeforeTheConfirmation(page) {
  const { invoice } = await call(bob, "invoice_create", { assetId, amount: tst(5_000) });
  await quote(page, invoice);
  await seeProblem(page, /You need [34],?\d{3}[.\d]* TST more\. Deposit it/);
  assert.doesNotMatch(await dialogOf(page).innerText(), /\b\d{19,}\b|Confirm the payment/);
}

async function memosReorderNothing(page) {
  const memo = `${unique} \u2069\u202Eab \u2029\u202Ecd`;
  const terms = { assetId, amount: "1000", memo };
  await call(alice, "pay_send", { invoice: (await call(bob, "invoice_create", terms)).invoice });
  const row = page.getByRole("listitem").filter({ hasText: new RegExp(`${unique} ab +cd`) });
  const lefts = await row
    .locator(".small")
    .first()
    .evaluate((line) => {
      line.append(" after");
      const texts = document.createTreeWalker(line, NodeFilter.SHOW_TEXT);
      const found = [];
      while (texts.nextNode()) {
        for (const { index } of texts.currentNode.data.matchAll(/\w/g)) {
          const range = document.createRange();
          range.setStart(texts.currentNode, index);
          range.setEnd(texts.currentNode, index + 1);
          found.push(range.getBoundingClientRect().left);
        }
      }
      return found;
    });
  assert.deepEqual(
    lefts,
    lefts.toSorted((a, b) => a - b),
    "the line does not read left to right",
  );
}

/** The devnet has one chain, so the answers about the second are made up, in the node's form. */
export async function invoiceFromAnotherChain(tabs) {
  const foreign = { chainId: 31338, assetId: `0x${"e7".repeat(20)}`, amount: "10000000" };
  const from = { fromChainId: chain.chainId, fromAssetId: assetId };
  const terms = { lockHash: `0x${"11".repeat(32)}`, memo: "from afar" };
  let price = { fromAmount: tst(10.01), rate: "1.001" };
  const sent = [];
  let payment;
  let isRising = false;
  const page = await tabs.open(alice);
  await answerWith(page, {
    invoice_decode: () => ({ ...foreign, ...terms, payee: bob.address, expiry: "4000000000" }),
    pay_quote: () => {
      if (isRising) {
        price = { ...price, fromAmount: String(BigInt(price.fromAmount) + BigInt(tst(1))) };
      }
      const route = { route: [{}, {}], parts: [{}] };
      return { ...foreign, ...from, ...price, ...route, fee: "0", symbol: "TST", decimals: 6 };
    },
    pay_send(params) {
      sent.push(params);
      const part = {
        channelAddress: terms.lockHash,
        amount: "6000000",
        fee: "0",
        status: "succeeded",
      };
      const parts = [part, { ...part, amount: "4000000" }];
      const how = {
        direction: "sent",
        counterparty: bob.address,
        createdAt: new Date().toISOString(),
      };
      payment = { ...part, ...params, ...foreign, ...terms, ...price, ...how, parts };
      return payment;
    },
    pay_list: () => [payment],
  });
  await press(page, "Pay");
  await quote(page, "sluice1foreign");
  await see(dialogOf(page), /from afar.*10 TST on chain 31338.*1\.001 TST for each TST/);
  await see(dialogOf(page), `10.01 TST on chain ${chain.chainId}`);

  price = { fromAmount: tst(12), rate: "1.2" };
  await dialogOf(page).getByRole("button", { name: /^Pay / }).click();
  await seeProblem(page, "The figures have changed");
  await see(dialogOf(page), /High fee It is 20%.*was 10\.01 TST.* is now 12 TST/);
  assert.equal(sent.length, 0, "it paid a price that the user had not seen");
  await press(page, "Pay 12 TST");
  await heading(page, /Paid 10 TST/);
  assert.deepEqual([sent[0].maxAmount, sent[0].fromAssetId], [tst(12), assetId]);
  await see(page.getByRole("table", { name: "Parts" }), /6 TST.*4 TST/);
  await page.keyboard.press("Escape");
  await visit(page, "Payments");
  await see(region(page, "History"), /from afar12 TST$/);

  // A price that never rests, and a key that is held.
  isRising = true;
  await press(page, "Pay");
  await quote(page, "sluice1foreign");
  const pay = dialogOf(page).getByRole("button", { name: /^Pay / });
  await pay.focus();
  await page.keyboard.down("Enter");
  await seeProblem(page, "The figures have changed");
  await pay.evaluate((it) => it.addEventListener("click", () => (it.dataset.pressed = "yes")));
  await page.keyboard.down("Enter");
  await page.keyboard.up("Enter");
  assert.equal(await pay.getAttribute("data-pressed"), null, "a held key pressed again");
  const restless = dialogOf(page).getByText("The figures keep changing");
  while (!(await restless.isVisible())) {
    await page.keyboard.press("Enter");
    await seeProblem(page, "nothing was done");
  }
  assert.equal(sent.length, 1);
  const shown = Number((await pay.innerText()).split(" ")[1]);
  await page.keyboard.press("Enter");
  await heading(page, /Paid 10 TST/);
  assert.equal(sent[1].maxAmount, tst(shown), "its limit is not the price that was shown");
}

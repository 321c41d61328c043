// Makes an invoice, and shows when it has been paid.
import { Dialog } from "./dialog.js";
import { el, patch } from "./dom.js";
import { amountField, assetField, choiceField, sideBySide, textField } from "./fields.js";
import { formatTime } from "./format.js";
import { assetsOf, formatAmount } from "./money.js";
import { sleep } from "./pacing.js";
import { badge, copyButton, facts, foreignText } from "./widgets.js";

/** @import { Context } from "./types.js" */

const CHECK_MS = 1_000;

/** @param {Context} context */
export function invoiceForm(context) {
  const { client, info } = context;
  const amountInput = amountField("Amount");
  const assetChoice = assetField(info, assetsOf(info));
  const memoInput = textField("Memo", { hint: "Optional. The payer can read it." });
  const life = choiceField("Expires in", [
    ["1 hour", 3_600],
    ["1 day", 86_400],
    ["7 days", 604_800],
  ]);
  const dialog = new Dialog(context);
  dialog.ask({
    title: "New invoice",
    content: [sideBySide(amountInput, assetChoice), memoInput.element, life.element],
    action: "Create",
    async submit() {
      const asset = assetChoice.value();
      const { invoice, lockHash, amount, memo, expiry } = await client.change("invoice_create", {
        chainId: asset.chainId,
        assetId: asset.assetId,
        amount: amountInput.units(asset),
        memo: memoInput.value(),
        expirySeconds: life.value(),
      });
      const status = el("span", { role: "status" }, badge("Not paid yet", "plain"));
      dialog.finish(
        `Invoice for ${formatAmount(amount, asset)}`,
        "good",
        el("textarea", { readonly: true, rows: 7, "aria-label": "Invoice" }, invoice),
        copyButton("Copy invoice", invoice),
        facts(
          ["Status", status],
          memo !== "" && ["Memo", foreignText(memo)],
          ["Expires", formatTime(Number(expiry) * 1000)],
        ),
      );
      watch(context, lockHash, status);
    },
  });
}

/**
 * @param {Context} context
 * @param {string} lockHash
 * @param {HTMLElement} status
 */
async function watch({ client }, lockHash, status) {
  while (status.isConnected) {
    const invoice = await client.read("invoice_get", { lockHash }).catch(() => null);
    if (invoice && invoice.status !== "open") {
      patch(status, [invoice.status === "paid" ? badge("Paid", "good") : badge("Expired", "bad")]);
      return;
    }
    await sleep(CHECK_MS);
  }
}

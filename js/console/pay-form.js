// Pays an invoice at its quote, or the other party of a channel directly.
import { balancesOf, counterpartyOf } from "./balances.js";
import { Dialog } from "./dialog.js";
import { el } from "./dom.js";
import { whatWasPaid } from "./failure-words.js";
import { amountField, assetChoices, assetField, choiceField } from "./fields.js";
import { sideBySide, textField } from "./fields.js";
import { counted, formatTime } from "./format.js";
import { assetsOf, findAsset, formatAmount, isSameAsset } from "./money.js";
import { Order } from "./orders.js";
import { callout, facts, foreignText, fullId } from "./widgets.js";

/**
 * @import { Asset, Channel, Context, NodeInfo, Payment } from "./types.js"
 * @import { Fact } from "./widgets.js"
 */

/** @param {Context} context */
export function payInvoiceForm(context) {
  const { client, info } = context;
  const invoiceInput = textField("Invoice", {
    multiline: true,
    attributes: { required: true, rows: 5, placeholder: "sluice1…" },
  });
  /** @type {[string, Asset | null][]} */
  const sources = [["The invoice's asset", null], ...assetChoices(info, assetsOf(info))];
  const source = choiceField("Pay with", sources);
  const dialog = new Dialog(context);
  dialog.ask({
    title: "Pay an invoice",
    content: [invoiceInput.element, sources.length > 2 && source.element],
    action: "Get a quote",
    waiting: "Finding a route…",
    async submit() {
      const invoice = invoiceInput.value().replace(/[^\p{L}\p{Nd}]/gu, "").toLowerCase();
      const from = { fromChainId: source.value()?.chainId, fromAssetId: source.value()?.assetId };
      const quote = await client.read("pay_quote", { invoice, ...from });
      const asset = findAsset(info, quote);
      const paidIn = findAsset(info, { chainId: quote.fromChainId, assetId: quote.fromAssetId });
      const isExchange = !isSameAsset(asset, paidIn);
      const bound = isExchange ? { maxAmount: quote.fromAmount } : { maxFee: quote.fee };
      const hubs = quote.route.length - 1;
      confirm(context, dialog, {
        total: formatAmount(quote.fromAmount, paidIn),
        order: { invoice },
        limits: { ...from, ...bound },
        terms: [
          ["To", fullId(quote.route[hubs].node)],
          ["They get", formatAmount(quote.amount, asset)],
          ["Fee", isExchange ? "Part of the exchange" : formatAmount(quote.fee, asset)],
          ["Route", hubs > 0 ? `Through ${counted(hubs, "hub")}` : "Direct"],
        ],
      });
    },
  });
}

/**
 * @param {Context} context
 * @param {Dialog} dialog
 * @param {Channel} channel
 */
export function payDirectlyForm(context, dialog, channel) {
  const { amountInput, assetChoice } = spendingFields(context.info, channel);
  dialog.ask({
    title: "Pay the other party",
    content: [sideBySide(amountInput, assetChoice)],
    action: "Review",
    submit() {
      const asset = assetChoice.value();
      const amount = amountInput.units(asset);
      const order = { channelAddress: channel.channelAddress, assetId: asset.assetId, amount };
      confirm(context, dialog, {
        total: formatAmount(amount, asset),
        order,
        terms: [
          ["To", fullId(counterpartyOf(context.info, channel))],
          ["Fee", "None"],
        ],
      });
    },
  });
}

/**
 * An amount, in one of the assets that this node has in the channel.
 *
 * @param {NodeInfo} info
 * @param {Channel} channel
 */
export function spendingFields(info, channel) {
  const held = balancesOf(info, channel).filter(({ ours }) => ours > 0n);
  const sums = held.map(({ ours, asset }) => formatAmount(ours, asset));
  const hint = `You have ${sums.join(" and ")}.`;
  const assets = held.map(({ asset }) => asset);
  return { amountInput: amountField("Amount", { hint }), assetChoice: assetField(info, assets) };
}

/**
 * @param {Context} context
 * @param {Dialog} dialog
 * @param {{total: string, terms: Fact[], order: object, limits?: object}} payment
 */
function confirm({ client, info }, dialog, { total, terms, order, limits }) {
  const sending = new Order(client, "pay_send", order);
  dialog.ask({
    title: "Confirm the payment",
    content: [
      facts(...terms, ["You pay", el("strong", {}, total)]),
      el("p", { class: "muted" }, "It will cost no more than this, and cannot be taken back."),
    ],
    action: `Pay ${total}`,
    waiting: "Paying. It goes on if you close this.",
    async submit() {
      showOutcome(info, dialog, sending, await sending.send(limits));
    },
  });
}

/**
 * @param {NodeInfo} info
 * @param {Dialog} dialog
 * @param {Order} order
 * @param {Payment} payment
 */
function showOutcome(info, dialog, order, payment) {
  const { status, failure, memo } = payment;
  const amount = formatAmount(payment.amount, findAsset(info, payment));
  const receipt = facts(
    ["To", fullId(payment.counterparty)],
    memo !== "" && ["Memo", foreignText(memo)],
    ["Started", formatTime(payment.createdAt)],
    ["Payment id", fullId(payment.paymentId)],
  );
  const subject = `The ${order.isEarlier ? "earlier " : ""}payment of ${amount}`;
  if (status === "succeeded") {
    order.showSuccess(dialog, `Paid ${amount}`, `payment of ${amount}`, receipt);
  } else if (status === "pending") {
    const advice = "The node carries it on. Its outcome will show under Payments.";
    dialog.finish(`${subject} is pending`, "warning", el("p", {}, advice), receipt);
  } else {
    const loss = whatWasPaid(failure);
    const reason = callout("bad", foreignText(failure?.message || (failure?.reason ?? "")));
    dialog.finish(`${subject} failed`, "bad", reason, el("p", {}, loss), receipt);
  }
}

// Takes funds out of a channel, which stays open.
import { el } from "./dom.js";
import { amountField, parseAddress, sideBySide, textField } from "./fields.js";
import { formatAmount } from "./money.js";
import { Order } from "./orders.js";
import { spendingFields } from "./pay-form.js";
import { CREDITED } from "./payout-words.js";
import { callout, facts, fullId } from "./widgets.js";

/**
 * @import { Dialog } from "./dialog.js"
 * @import { Channel, Context } from "./types.js"
 */

/**
 * @param {Context} context
 * @param {Dialog} dialog
 * @param {Channel} channel
 */
export function withdrawForm({ client, info }, dialog, channel) {
  const { channelAddress } = channel;
  const { amountInput, assetChoice } = spendingFields(info, channel);
  const recipientInput = textField("Recipient", {
    hint: "This node's wallet, unless you change it.",
    attributes: { required: true, value: info.address },
  });
  const feeInput = amountField("Fee for the hub", {
    hint: "Optional. For a fee, the hub sends the transaction, and this node needs no gas.",
    optional: true,
  });
  dialog.ask({
    title: "Withdraw",
    content: [sideBySide(amountInput, assetChoice), recipientInput.element, feeInput.element],
    action: "Review",
    submit() {
      const asset = assetChoice.value();
      const amount = amountInput.units(asset);
      const recipient = recipientInput.parse(parseAddress);
      const fee = feeInput.isEmpty() ? undefined : feeInput.units(asset);
      const terms = { channelAddress, assetId: asset.assetId, amount, recipient };
      const order = new Order(client, "chan_withdraw", terms);
      const sum = formatAmount(amount, asset);
      const isOwn = recipient.toLowerCase() === info.address.toLowerCase();
      dialog.ask({
        title: "Confirm the withdrawal",
        content: [
          facts(
            ["Amount", sum],
            [isOwn ? "To your wallet" : "To", fullId(recipient)],
            ["Fee", fee ? `${formatAmount(fee, asset)} on top` : "None: this node pays the gas"],
          ),
          el("p", { class: "muted" }, "A withdrawal cannot be taken back. The channel stays open."),
        ],
        action: `Withdraw ${sum}`,
        waiting: "Waiting for the chain. It goes on if you close this.",
        async submit() {
          const { transactionHash, credited } = await order.send({ fee });
          const receipt = facts(
            ["To", fullId(recipient)],
            ["Transaction", fullId(transactionHash)],
          );
          if (credited) {
            dialog.finish(`${sum} did not arrive`, "warning", callout("warning", CREDITED), receipt);
          } else {
            order.showSuccess(dialog, `Withdrew ${sum}`, `withdrawal of ${sum}`, receipt);
          }
        },
      });
    },
  });
}

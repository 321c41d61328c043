// Moves funds from the node's wallet into a channel.
import { balancesOf, counterpartyOf, drawBalance } from "./balances.js";
import { amountField, assetField, sideBySide } from "./fields.js";
import { assetsOf, formatAmount } from "./money.js";
import { Order } from "./orders.js";
import { facts, fullId } from "./widgets.js";

/**
 * @import { Dialog } from "./dialog.js"
 * @import { Channel, Context } from "./types.js"
 */

/**
 * @param {Context} context
 * @param {Dialog} dialog
 * @param {Channel} channel
 */
export function fundForm({ client, info }, dialog, channel) {
  const { channelAddress, chainId } = channel;
  const amountInput = amountField("Amount");
  const assetChoice = assetField(
    info,
    assetsOf(info).filter((asset) => asset.chainId === chainId),
  );

  dialog.ask({
    title: "Fund the channel",
    content: [sideBySide(amountInput, assetChoice)],
    action: "Review",
    submit() {
      const asset = assetChoice.value();
      const amount = amountInput.units(asset);
      const sum = formatAmount(amount, asset);
      const terms = { channelAddress, assetId: asset.assetId, amount };
      const order = new Order(client, "chan_deposit", terms);
      dialog.ask({
        title: "Confirm the deposit",
        content: [
          facts(
            ["Amount", sum],
            ["From", "This node's wallet, which also pays the gas"],
            ["Channel with", fullId(counterpartyOf(info, channel))],
          ),
        ],
        action: `Deposit ${sum}`,
        waiting: "Waiting for the chain. It goes on if you close this.",
        async submit() {
          const drawn = balancesOf(info, await order.send()).map((balance) => drawBalance(balance));
          order.showSuccess(dialog, `Deposited ${sum}`, `deposit of ${sum}`, ...drawn);
        },
      });
    },
  });
}

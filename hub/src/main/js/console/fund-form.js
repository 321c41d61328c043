// Moves funds from the node's wallet into a channel.
import { balancesOf, counterpartyOf, drawBalance } from "./balances.js";
import { explain, isUncertain } from "./client.js";
import { amountField, assetField, sideBySide } from "./fields.js";
import { assetsOf, formatAmount } from "./money.js";
import { callout, facts, fullId } from "./widgets.js";

/**
 * @import { Dialog } from "./dialog.js"
 * @import { Asset, Channel, Context } from "./types.js"
 */

const UNCERTAIN = "The deposit may still arrive. Look at the channel before you fund it again.";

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

  /** @type {(asset: Asset, amount: string) => Promise<void>} */
  async function deposit(asset, amount) {
    try {
      const params = { channelAddress, assetId: asset.assetId, amount };
      const funded = await client.change("chan_deposit", params);
      const drawn = balancesOf(info, funded).map((balance) => drawBalance(balance));
      dialog.finish(`Deposited ${formatAmount(amount, asset)}`, "good", ...drawn);
    } catch (error) {
      if (!isUncertain(error)) {
        throw error;
      }
      // A deposit has no idempotency key, so no retry is offered.
      const advice = callout("warning", `${explain(error)} ${UNCERTAIN}`);
      dialog.finish("The deposit's outcome is unknown", "warning", advice);
    }
  }

  dialog.ask({
    title: "Fund the channel",
    content: [sideBySide(amountInput, assetChoice)],
    action: "Review",
    submit() {
      const asset = assetChoice.value();
      const amount = amountInput.units(asset);
      dialog.ask({
        title: "Confirm the deposit",
        content: [
          facts(
            ["Amount", formatAmount(amount, asset)],
            ["From", "This node's wallet, which also pays the gas"],
            ["Channel with", fullId(counterpartyOf(info, channel))],
          ),
        ],
        action: `Deposit ${formatAmount(amount, asset)}`,
        waiting: "Waiting for the chain. It goes on if you close this.",
        submit: () => deposit(asset, amount),
      });
    },
  });
}

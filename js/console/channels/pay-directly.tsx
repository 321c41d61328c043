// Pays the other party of a channel, with no invoice.
import { confirm } from "../parts/confirm.tsx";
import { Form, type Dialog } from "../parts/dialog.tsx";
import { IdFact } from "../parts/text.tsx";
import { sendPayment } from "../payments/outcome.tsx";
import type { Channel } from "../store/api.ts";
import { exact } from "../store/node.ts";
import { Order } from "../store/order.ts";
import { counterpartyOf } from "./balances.tsx";
import { requireSpendable, spendingFields } from "./spending.tsx";

export function payDirectly(dialog: Dialog, channel: Channel) {
  const { read, Inputs } = spendingFields(channel);
  function submit() {
    const { asset, amount } = read();
    const { assetId } = asset;
    const order = new Order("pay_send", {
      channelAddress: channel.channelAddress,
      assetId,
      amount,
    });
    return confirm(dialog, {
      title: "Confirm the payment",
      order,
      waiting: "Paying. It goes on if you close this.",
      async review() {
        if (!order.isOpen) {
          await requireSpendable(channel, assetId, BigInt(amount));
        }
        return {
          about: <IdFact name="To" id={counterpartyOf(channel)} />,
          figures: { Fee: "None", "You pay": exact(amount, asset) },
          notes: <p class="muted">It cannot be taken back.</p>,
          action: `Pay ${exact(amount, asset)}`,
          send: () => sendPayment(dialog, order),
        };
      },
    });
  }
  dialog.push(() => (
    <Form dialog={dialog} title="Pay the other party" action="Review" submit={submit}>
      <Inputs />
    </Form>
  ));
}

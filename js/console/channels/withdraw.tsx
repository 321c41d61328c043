// Takes funds out of a channel, which stays open.
import { Credited } from "../earnings/settlements.tsx";
import { confirm, showSuccess } from "../parts/confirm.tsx";
import { Form, type Dialog } from "../parts/dialog.tsx";
import { FeeWarning, HUB_SERVICE_PERCENT } from "../parts/fee-warning.tsx";
import { AmountInput, Field, Input } from "../parts/fields.tsx";
import { isSameText, parseAddress } from "../parts/pasted.ts";
import { Facts, IdFact } from "../parts/text.tsx";
import type { Channel } from "../store/api.ts";
import { read } from "../store/client.ts";
import { exact, ownAddress } from "../store/node.ts";
import { Order } from "../store/order.ts";
import { spendingFields } from "./spending.tsx";

export function withdraw(dialog: Dialog, channel: Channel) {
  const spending = spendingFields(channel);
  const recipientField = new Field("Recipient", ownAddress());
  const feeField = new Field("Fee for the hub");

  function submit() {
    const { asset, amount } = spending.read();
    const recipient = recipientField.parse(parseAddress);
    const offer = feeField.optionalAmount(asset);
    const terms = {
      channelAddress: channel.channelAddress,
      assetId: asset.assetId,
      amount,
      recipient,
    };
    const order = new Order("chan_withdraw", terms);
    const sum = exact(amount, asset);

    async function send(fee?: string) {
      const { transactionHash, credited } = await order.send({ fee });
      const receipt = (
        <Facts>
          <IdFact name="To" id={recipient} />
          <IdFact name="Transaction" id={transactionHash} />
        </Facts>
      );
      if (credited) {
        dialog.finish(`${sum} did not arrive`, "warning", [<Credited />, receipt]);
      } else {
        showSuccess(dialog, order, [`Withdrew ${sum}`, `withdrawal of ${sum}`], receipt);
      }
    }

    return confirm(dialog, {
      title: "Confirm the withdrawal",
      order,
      isCostly: true,
      waiting: "Confirming on chain. It goes on if you close this.",
      async review() {
        const { fee, failure } = await read("chan_quoteWithdrawal", { ...terms, fee: offer });
        if (failure && !order.isOpen) {
          throw new Error(failure.message);
        }
        const isOwn = isSameText(recipient, ownAddress());
        return {
          about: <IdFact name={isOwn ? "To your wallet" : "To"} id={recipient} />,
          figures: {
            Amount: sum,
            Fee: fee ? `${exact(fee, asset)} on top` : "None: this node pays the gas",
          },
          notes: [
            <FeeWarning fee={fee} amount={amount} usualPercent={HUB_SERVICE_PERCENT} />,
            <p class="muted">A withdrawal cannot be taken back. The channel stays open.</p>,
          ],
          action: `Withdraw ${sum}`,
          send: () => send(fee),
        };
      },
    });
  }

  dialog.push(() => (
    <Form dialog={dialog} title="Withdraw" action="Review" submit={submit}>
      <spending.Inputs />
      <Input field={recipientField} required hint="This node's wallet, unless you change it." />
      <AmountInput
        field={feeField}
        hint="Optional. For a fee, the hub sends the transaction, and this node needs no gas."
      />
    </Form>
  ));
}

// Asks the hub to put enough on its side of a channel for this node to receive an amount.
import { confirm, showSuccess } from "../parts/confirm.tsx";
import { Form, type Dialog } from "../parts/dialog.tsx";
import { FeeWarning, ROUTE_PERCENT, usualMaxFee } from "../parts/fee-warning.tsx";
import { AmountInput, assetChoice, Field, Select, SideBySide } from "../parts/fields.tsx";
import { Fact, Facts, IdFact } from "../parts/text.tsx";
import type { Channel } from "../store/api.ts";
import { exact } from "../store/node.ts";
import { Order } from "../store/order.ts";
import { assetsOn, balanceOf, counterpartyOf, readChannel } from "./balances.tsx";

export function requestCapacity(dialog: Dialog, channel: Channel) {
  const amountField = new Field("Amount");
  const feeField = new Field("Highest fee");
  const choice = assetChoice(() => assetsOn(channel));

  function submit() {
    const asset = choice.value;
    const { assetId } = asset;
    const amount = amountField.amount(asset);
    const maxFee = feeField.optionalAmount(asset) ?? usualMaxFee(amount);
    const terms = { channelAddress: channel.channelAddress, assetId, amount };
    const order = new Order("chan_requestCapacity", terms);
    const sum = exact(amount, asset);

    async function send() {
      const { fee } = await order.send({ maxFee });
      const receipt = (
        <Facts>
          <Fact name="Fee">{fee === "0" ? "None" : exact(fee, asset)}</Fact>
        </Facts>
      );
      showSuccess(dialog, order, [`You can receive ${sum}`, `request for ${sum}`], receipt);
    }

    return confirm(dialog, {
      title: "Confirm the request",
      order,
      waiting: "Waiting for the hub's deposit. It goes on if you close this.",
      review: async () => ({
        about: <IdFact name="Hub" id={counterpartyOf(channel)} />,
        figures: {
          "Receivable now": exact(balanceOf(await readChannel(channel), assetId).theirs, asset),
          Wanted: sum,
          "Highest fee": exact(maxFee, asset),
        },
        notes: [
          <FeeWarning fee={maxFee} amount={amount} usualPercent={ROUTE_PERCENT} />,
          <p class="muted">Any fee is paid first, so you trust the hub with it.</p>,
        ],
        action: `Ask for ${sum}`,
        send,
      }),
    });
  }

  dialog.push(() => (
    <Form dialog={dialog} title="Get capacity" action="Review" submit={submit}>
      <SideBySide>
        <AmountInput field={amountField} required hint="What you want to be able to receive." />
        <Select choice={choice} />
      </SideBySide>
      <AmountInput field={feeField} hint="By default 1% of the amount. A small amount is free." />
    </Form>
  ));
}

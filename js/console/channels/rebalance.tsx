// Moves the node's own funds from one channel into another, off chain.
import { shorten } from "../../ui/format.ts";
import { confirm } from "../parts/confirm.tsx";
import { Form, type Dialog } from "../parts/dialog.tsx";
import { FeeWarning, ROUTE_PERCENT, usualMaxFee } from "../parts/fee-warning.tsx";
import { AmountInput, Choice, Field, Input, Select } from "../parts/fields.tsx";
import { PAGE_SIZE } from "../parts/paging.tsx";
import { IdFact } from "../parts/text.tsx";
import { sendPayment } from "../payments/outcome.tsx";
import type { Channel, ListedChannel } from "../store/api.ts";
import { live } from "../store/live.ts";
import { exact } from "../store/node.ts";
import { Order } from "../store/order.ts";
import { counterpartyOf } from "./balances.tsx";
import { requireSpendable, spendingFields } from "./spending.tsx";

export function rebalance(dialog: Dialog, from: Channel) {
  const spending = spendingFields(from);
  const search = new Field("Search the channels");
  const feeField = new Field("Highest fee");
  const open = (prefix?: string) =>
    live("chan_list", { prefix, status: "open", chainId: from.chainId, limit: PAGE_SIZE }).data;
  const target = new Choice("Into", () =>
    (open(search.filter)?.channels ?? [])
      .filter((one) => one.channelAddress !== from.channelAddress)
      .map((one): [string, ListedChannel] => [
        `${shorten(one.channelAddress)} with ${shorten(one.counterparty)}`,
        one,
      ]),
  );

  function submit() {
    const { asset, amount } = spending.read();
    const to = target.value;
    const maxFee = feeField.optionalAmount(asset) ?? usualMaxFee(amount);
    const order = new Order("chan_rebalance", {
      fromChannelAddress: from.channelAddress,
      toChannelAddress: to.channelAddress,
      assetId: asset.assetId,
      amount,
    });
    return confirm(dialog, {
      title: "Confirm the rebalance",
      order,
      async review() {
        if (!order.isOpen) {
          await requireSpendable(from, asset.assetId, BigInt(amount));
        }
        return {
          about: [
            <IdFact name="Out through" id={counterpartyOf(from)} />,
            <IdFact name="Back through" id={to.counterparty} />,
          ],
          figures: { Amount: exact(amount, asset), "Highest fee": exact(maxFee, asset) },
          notes: <FeeWarning fee={maxFee} amount={amount} usualPercent={ROUTE_PERCENT} />,
          action: `Move ${exact(amount, asset)}`,
          send: () => sendPayment(dialog, order, { maxFee }),
        };
      },
    });
  }

  dialog.push(() => (
    <Form dialog={dialog} title="Rebalance" action="Review" submit={submit}>
      <spending.Inputs />
      {(open()?.total ?? 0) > PAGE_SIZE && (
        <Input field={search} type="search" placeholder="Id or address" />
      )}
      <Select choice={target} hint="Both other parties must be hubs with a route between them." />
      <AmountInput field={feeField} hint="It comes on top. By default 1% of the amount." />
    </Form>
  ));
}

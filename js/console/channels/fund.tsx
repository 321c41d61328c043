// Moves funds from the node's wallet into a channel.
import { sumOf } from "../../ui/amounts.ts";
import { confirm, showSuccess, type Review } from "../parts/confirm.tsx";
import { Form, type Dialog } from "../parts/dialog.tsx";
import { FeeWarning, HUB_SERVICE_PERCENT } from "../parts/fee-warning.tsx";
import { AmountInput, assetChoice, Field, Select, SideBySide } from "../parts/fields.tsx";
import { IdFact } from "../parts/text.tsx";
import type { Asset, Channel } from "../store/api.ts";
import { read } from "../store/client.ts";
import { readNow } from "../store/live.ts";
import { exact, hasGas } from "../store/node.ts";
import { Order } from "../store/order.ts";
import { assetsOn, Balances, counterpartyOf, current, requireFunds } from "./balances.tsx";

export function fund(dialog: Dialog, channel: Channel) {
  const amountField = new Field("Amount");
  const choice = assetChoice(() => assetsOn(channel));
  function submit() {
    const asset = choice.value;
    const amount = amountField.amount(asset);
    const terms = { channelAddress: channel.channelAddress, assetId: asset.assetId, amount };
    const order = new Order("chan_deposit", terms);
    return confirm(dialog, {
      title: "Confirm the deposit",
      order,
      isCostly: true,
      waiting: "Confirming on chain. It goes on if you close this.",
      review: () => review(dialog, channel, order, asset, amount),
    });
  }
  dialog.push(() => (
    <Form dialog={dialog} title="Fund the channel" action="Review" submit={submit}>
      <SideBySide>
        <AmountInput field={amountField} required />
        <Select choice={choice} />
      </SideBySide>
    </Form>
  ));
}

async function review(
  dialog: Dialog,
  channel: Channel,
  order: Order<"chan_deposit">,
  asset: Asset,
  amount: string,
): Promise<Review> {
  const { channelAddress, chainId } = channel;
  const { assetId } = asset;
  const { chains } = await read("wallet_get", { chainId });
  const { fee } = hasGas(chainId, await readNow("node_info"))
    ? { fee: undefined }
    : await read("chan_getHubFee", { channelAddress, assetId, service: "deposit" });
  if (!order.isOpen) {
    const held = chains[0].balances.find((balance) => balance.assetId === assetId)?.amount ?? 0;
    const nextStep = "Send it to this node's wallet, or choose a smaller amount.";
    requireFunds(sumOf([amount, fee ?? "0"]), BigInt(held), asset, nextStep);
  }
  const sum = exact(amount, asset);
  const Result = () => <Balances channel={current(channel)} />;
  return {
    about: <IdFact name="Channel with" id={counterpartyOf(channel)} />,
    figures: {
      Amount: sum,
      From: `This node's wallet${fee ? "" : ", which also pays the gas"}`,
      "Fee for the hub": fee && `${exact(fee, asset)} on top`,
    },
    notes: <FeeWarning fee={fee} amount={amount} usualPercent={HUB_SERVICE_PERCENT} />,
    action: `Deposit ${sum}`,
    async send() {
      await order.send({ fee });
      showSuccess(dialog, order, [`Deposited ${sum}`, `deposit of ${sum}`], <Result />);
    },
  };
}

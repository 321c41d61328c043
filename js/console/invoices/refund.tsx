// Pays all or part of an invoice back to its payer.
import { plainUnits } from "../../ui/amounts.ts";
import { confirm } from "../parts/confirm.tsx";
import { Form, type Dialog } from "../parts/dialog.tsx";
import { FeeWarning, ROUTE_PERCENT, usualMaxFee } from "../parts/fee-warning.tsx";
import { AmountInput, Field, SideBySide } from "../parts/fields.tsx";
import { TextFact } from "../parts/text.tsx";
import { sendPayment } from "../payments/outcome.tsx";
import type { Invoice } from "../store/api.ts";
import { live, readNow } from "../store/live.ts";
import { assetOf, exact } from "../store/node.ts";
import { Order } from "../store/order.ts";

export function refund(dialog: Dialog, invoice: Invoice) {
  const { lockHash } = invoice;
  const asset = assetOf(invoice);
  const amountField = new Field(
    "Amount",
    plainUnits(invoice.refundableAmount ?? "0", asset.decimals),
  );
  const feeField = new Field("Highest fee");

  function submit() {
    const amount = amountField.amount(asset);
    const maxFee = feeField.optionalAmount(asset) ?? usualMaxFee(amount);
    const order = new Order("invoice_refund", { lockHash, amount });
    return confirm(dialog, {
      title: "Confirm the refund",
      order,
      waiting: "Refunding. It goes on if you close this.",
      async review() {
        const { refundableAmount: left = "0" } = await readNow("invoice_get", { lockHash });
        if (BigInt(amount) > BigInt(left) && !order.isOpen) {
          throw new Error(`Only ${exact(left, asset)} is left to refund.`);
        }
        return {
          about: [
            <TextFact name="Reference" text={invoice.reference} />,
            <TextFact name="Memo" text={invoice.memo} />,
          ],
          figures: {
            "Left to refund": exact(left, asset),
            "They get": exact(amount, asset),
            "Highest fee": `${exact(maxFee, asset)} on top`,
          },
          notes: [
            <FeeWarning fee={maxFee} amount={amount} usualPercent={ROUTE_PERCENT} />,
            <p class="muted">Once paid, it cannot be taken back. A payer who is offline gets it on return.</p>,
          ],
          action: `Refund ${exact(amount, asset)}`,
          send: () => sendPayment(dialog, order, { maxFee }),
        };
      },
    });
  }

  dialog.push(() => {
    const left = (live("invoice_get", { lockHash }).data ?? invoice).refundableAmount ?? "0";
    return (
      <Form dialog={dialog} title="Refund" action="Review" submit={submit}>
        <SideBySide>
          <AmountInput field={amountField} required hint={`Up to ${exact(left, asset)}.`} />
          <AmountInput field={feeField} hint="By default 1% of the amount." />
        </SideBySide>
      </Form>
    );
  });
}

// Makes an invoice.
import { signal } from "@preact/signals";
import { Button } from "../parts/button.tsx";
import { Dialog, Form } from "../parts/dialog.tsx";
import { AmountInput, assetChoice, Choice, Field, Input, Select } from "../parts/fields.tsx";
import { SideBySide, Tick } from "../parts/fields.tsx";
import { change } from "../store/client.ts";
import { nameOf } from "../store/node.ts";
import { backToInvoice } from "./details.tsx";

export const NewInvoiceButton = ({ look }: { look?: string }) => (
  <Button needs="invoice_create" look={look} onClick={createInvoice}>
    New invoice
  </Button>
);

function createInvoice() {
  const amount = new Field("Amount");
  const asset = assetChoice();
  const memo = new Field("Memo");
  const reference = new Field("Reference");
  const life = new Choice("Expires in", [
    ["1 hour", 3_600],
    ["1 day", 86_400],
    ["7 days", 604_800],
  ]);
  const hold = signal(false);
  const dialog = new Dialog();

  async function submit() {
    const invoice = await change("invoice_create", {
      ...nameOf(asset.value),
      amount: amount.text ? amount.amount(asset.value) : undefined,
      memo: memo.text,
      reference: reference.text || undefined,
      expirySeconds: life.value,
      hold: hold.value || undefined,
    });
    backToInvoice(dialog, invoice, ["The invoice is made, and listed under Invoices", "good"]);
  }

  dialog.push(() => (
    <Form dialog={dialog} title="New invoice" action="Create" submit={submit}>
      <SideBySide>
        <AmountInput field={amount} hint="If empty, the payer picks it." />
        <Select choice={asset} />
      </SideBySide>
      <Input field={memo} hint="Optional. The payer can read it." />
      <SideBySide>
        <Input field={reference} hint="Optional. Your id for the order." />
        <Select choice={life} />
      </SideBySide>
      <Tick state={hold}>Hold the payment until I settle or cancel it</Tick>
    </Form>
  ));
}

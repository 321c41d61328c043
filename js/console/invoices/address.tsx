// Makes an address that anyone can pay any amount, any number of times.
import { CopyButton } from "../../ui/copy-button.tsx";
import { QrCode } from "../../ui/qr-code.tsx";
import { Dialog, Form } from "../parts/dialog.tsx";
import { assetChoice, Field, Input, Output, Select } from "../parts/fields.tsx";
import { change } from "../store/client.ts";
import { nameOf } from "../store/node.ts";

export function createAddress() {
  const asset = assetChoice();
  const memo = new Field("Memo");
  const dialog = new Dialog();

  async function submit() {
    const { address } = await change("address_create", { ...nameOf(asset.value), memo: memo.text });
    const content = (
      <>
        <QrCode text={address} label="The address as a QR code" />
        <Output label="Address" text={address} />
        <CopyButton label="Copy address" text={address} />
        <p class="muted">
          The same asset and memo give this address again, while your hubs are the same.
        </p>
      </>
    );
    dialog.finish(`Your address for ${asset.value.symbol}`, "good", content);
  }

  dialog.push(() => (
    <Form dialog={dialog} title="Reusable address" action="Create" submit={submit}>
      <p class="muted">Anyone can pay it any amount, any number of times, with no step by you.</p>
      <Input field={memo} hint="Optional. Payers can read it, and each payment shows it." />
      <Select choice={asset} />
    </Form>
  ));
}

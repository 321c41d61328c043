// Makes an invoice, and shows it until it is paid.
import { useSignal } from "@preact/signals";
import type { Bill, Peer } from "sluice-peer";
import { formatAmount } from "../../ui/amounts.ts";
import { CopyButton } from "../../ui/copy-button.tsx";
import { QrCode } from "../../ui/qr-code.tsx";
import { UserText } from "../../ui/user-text.tsx";
import { AssetChoice, Field, Form, unitsOf } from "../parts/form.tsx";
import { Done, Screen, Waiting, goHome } from "../parts/screen.tsx";
import { sentenceOf } from "../parts/words.ts";
import { assetsInOrder } from "../state/funds.ts";
import { status } from "../state/session.ts";
import { Notices } from "./home.tsx";

interface Shown {
  bill: Bill;
  amount: string;
  isPaid?: boolean;
  fault?: string;
}

export function Receive({ peer }: { peer: Peer }) {
  const assets = assetsInOrder(peer);
  const asset = useSignal(assets[0]);
  const typed = useSignal("");
  const memo = useSignal("");
  const shown = useSignal<Shown | undefined>(undefined);

  async function create() {
    const units = unitsOf(typed.value, asset.value);
    const amount = formatAmount(units, asset.value);
    const bill = await peer.invoice({ assetId: asset.value.assetId, amount: units }, { memo: memo.value });
    shown.value = { bill, amount };
    bill.paid.then(
      () => (shown.value = { bill, amount, isPaid: true }),
      (error) => (shown.value = { bill, amount, fault: sentenceOf(error) }),
    );
  }

  if (!shown.value) {
    const { channel, searching } = status.value!;
    return (
      <Screen title="Receive" onBack={goHome}>
        {!(searching || channel === "frozen" || channel === "closing") && (
          <Form button="Make an invoice" onSubmit={create} busyText="Asking the hub…">
            <Field label={`Amount in ${asset.value.symbol}`} kind="amount" value={typed} />
            <AssetChoice all={assets} value={asset} />
            <Field label="What it is for (optional)" value={memo} />
          </Form>
        )}
        <Notices />
      </Screen>
    );
  }
  const { bill, amount, isPaid, fault } = shown.value;
  if (isPaid || fault) {
    return (
      <Screen title={isPaid ? `Received ${amount}` : "Not received"} tone={isPaid ? "good" : "bad"}>
        {fault && <p role="alert">{fault}</p>}
        <Done />
      </Screen>
    );
  }
  // A phone's camera opens a link, and can do nothing with a bare invoice.
  const link = `${location.origin}${location.pathname}#pay=${bill.invoice}`;
  return (
    <Screen title={`Receive ${amount}`} onBack={goHome}>
      {memo.value && <UserText text={memo.value} />}
      <QrCode text={link} label="QR code of the invoice" />
      <div class="side-by-side">
        <CopyButton label="Copy invoice" text={bill.invoice} />
        <CopyButton label="Copy link" text={link} />
      </div>
      <textarea aria-label="Invoice" readOnly rows={2} value={bill.invoice} onFocus={(event) => event.currentTarget.select()} />
      <Waiting>Keep this page open until it is paid. It is good for an hour.</Waiting>
    </Screen>
  );
}

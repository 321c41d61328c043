// One invoice in full, and its settling or cancelling.
import { CopyButton } from "../../ui/copy-button.tsx";
import { formatDeadline, formatDuration, formatTime } from "../../ui/format.ts";
import { QrCode } from "../../ui/qr-code.tsx";
import { Button } from "../parts/button.tsx";
import { confirmAtOnce } from "../parts/confirm.tsx";
import { Dialog, Step, type News } from "../parts/dialog.tsx";
import { Output } from "../parts/fields.tsx";
import { Loaded } from "../parts/page.tsx";
import { Callout, Fact, Facts, IdFact, Message, TextFact, WebLink } from "../parts/text.tsx";
import type { Invoice } from "../store/api.ts";
import { change } from "../store/client.ts";
import { learn, live, readNow } from "../store/live.ts";
import { assetOf, exact } from "../store/node.ts";
import { refund } from "./refund.tsx";
import { InvoiceBadge, STATUSES } from "./words.tsx";

interface Props {
  dialog: Dialog;
  invoice: Invoice;
}

export function showInvoice(lockHash: string) {
  const dialog = new Dialog();
  dialog.push(() => <InvoiceStep dialog={dialog} lockHash={lockHash} />);
}

export function backToInvoice(dialog: Dialog, invoice: Invoice, news: News) {
  const { lockHash } = invoice;
  learn("invoice_get", { lockHash }, invoice);
  dialog.replace(() => <InvoiceStep dialog={dialog} lockHash={lockHash} />, news);
}

const amountOf = (invoice: Invoice) =>
  invoice.amount ? exact(invoice.amount, invoice) : `any amount of ${assetOf(invoice).symbol}`;

function InvoiceStep({ dialog, lockHash }: { dialog: Dialog; lockHash: string }) {
  const answer = live("invoice_get", { lockHash });
  return (
    <Step title={answer.data ? `Invoice for ${amountOf(answer.data)}` : "Invoice"}>
      <Loaded of={answer}>
        {(invoice) => (
          <>
            {invoice.status === "open" && <ForThePayer invoice={invoice} />}
            <Details invoice={invoice} />
            <Actions dialog={dialog} invoice={invoice} />
          </>
        )}
      </Loaded>
    </Step>
  );
}

const ForThePayer = ({ invoice: { invoice, checkoutUrl } }: { invoice: Invoice }) => (
  <>
    <QrCode text={invoice} label="The invoice as a QR code" />
    <Output label="Invoice" text={invoice} />
    <div class="tools">
      <CopyButton label="Copy invoice" text={invoice} look="primary" />
      {checkoutUrl && <CopyButton label="Copy checkout link" text={checkoutUrl} />}
      {checkoutUrl && <WebLink url={checkoutUrl}>Open the checkout page</WebLink>}
    </div>
  </>
);

function Details({ invoice }: { invoice: Invoice }) {
  const { status, holdSeconds, heldUntil, refundedAmount = "0", refundableAmount } = invoice;
  const left = refundableAmount && `${exact(refundableAmount, invoice)} can still be refunded`;
  return (
    <>
      {heldUntil && status === "held" && (
        <Callout tone="warning">
          The funds are not yours yet. Settle by {formatDeadline(heldUntil)}, or they go back.
        </Callout>
      )}
      {status === "unknown" && (
        <Callout tone="bad">The node lost data, so it may have been paid.</Callout>
      )}
      {invoice.failure && <Message tone="plain" text={invoice.failure.message} />}
      <Facts>
        <Fact name="Status">
          <span role="status">
            <InvoiceBadge invoice={invoice} />
          </span>
        </Fact>
        <TextFact name="Reference" text={invoice.reference} />
        <TextFact name="Memo" text={invoice.memo} />
        <TextFact name="Payer's note" text={invoice.note} />
        <Fact name="Hold">{holdSeconds && `For up to ${formatDuration(holdSeconds)}`}</Fact>
        <Fact name="Refunded">{refundedAmount !== "0" && exact(refundedAmount, invoice)}</Fact>
        <Fact name="Refunds">{status === "paid" && (left ?? "The payer did not allow them")}</Fact>
        <Fact name="Created">{formatTime(invoice.createdAt)}</Fact>
        <Fact name={status === "open" ? "Expires" : "Expired"}>
          {(status === "open" || status === "expired") && formatDeadline(invoice.expiry)}
        </Fact>
        <IdFact name="Hash" id={invoice.lockHash} />
      </Facts>
    </>
  );
}

function Actions({ dialog, invoice }: Props) {
  const { status, refundableAmount = "0" } = invoice;
  const canRefund = status === "paid" && refundableAmount !== "0";
  const canCancel = status === "open" || status === "held";
  return canRefund || canCancel ? (
    <div class="tools">
      {status === "held" && (
        <Button
          needs="invoice_settle"
          look="primary"
          onClick={() => end(dialog, invoice, "settle")}
        >
          Settle
        </Button>
      )}
      {canCancel && (
        <Button needs="invoice_cancel" onClick={() => end(dialog, invoice, "cancel")}>
          Cancel invoice
        </Button>
      )}
      {canRefund && (
        <Button needs="invoice_refund" onClick={() => refund(dialog, invoice)}>
          Refund
        </Button>
      )}
    </div>
  ) : null;
}

const ENDINGS = {
  settle: {
    action: "Settle the payment",
    note: "This takes the held funds. Ship once it is paid.",
  },
  cancel: { action: "Cancel the invoice", note: "It takes no payment, and a held one goes back." },
};

function end(dialog: Dialog, { lockHash }: Invoice, how: keyof typeof ENDINGS) {
  const { action, note } = ENDINGS[how];
  confirmAtOnce(dialog, {
    title: action,
    async review() {
      const invoice = await readNow("invoice_get", { lockHash });
      return {
        about: [
          <TextFact name="Reference" text={invoice.reference} />,
          <TextFact name="Memo" text={invoice.memo} />,
        ],
        figures: { Amount: amountOf(invoice), Status: STATUSES[invoice.status] },
        notes: <p class="muted">{note}</p>,
        action,
        dangerous: how === "cancel",
        async send() {
          const ended = await change(`invoice_${how}`, { lockHash });
          const tone = ended.status === "held" ? "warning" : "good";
          backToInvoice(dialog, ended, [`The invoice is ${ended.status}`, tone]);
        },
      };
    },
  });
}

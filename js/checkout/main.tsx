// The page on which a shop's customer pays one invoice.
import { render } from "preact";
import { useEffect, useState } from "preact/hooks";
import { formatAmount } from "../ui/amounts.ts";
import { CopyButton } from "../ui/copy-button.tsx";
import { formatClock } from "../ui/format.ts";
import { QrCode } from "../ui/qr-code.tsx";
import { UserText } from "../ui/user-text.tsx";
import { requestPayment } from "../wallet/client.ts";
import { type Invoice, type Status, useInvoice } from "./invoice.ts";
import "../ui/theme.css";
import "../ui/controls.css";
import "./checkout.css";

const WORDS: Record<Status, [title: string, detail: string]> = {
  open: ["Waiting for your payment", "This page shows when it has arrived."],
  held: ["Payment held", "The shop takes it when it ships. Otherwise it comes back to you."],
  paid: ["Paid", "The shop has your payment. Thank you."],
  expired: ["Expired", "This invoice can no longer be paid. Ask the shop for a new one."],
  cancelled: ["Cancelled", "This invoice can no longer be paid. A held payment comes back to you."],
  unknown: ["Ask the shop", "It cannot tell whether this invoice was paid. Do not pay it again."],
};

const PROBLEMS = {
  offline: "No connection to the shop, so this page may be out of date. Trying again…",
  gone: "The shop no longer has this invoice. Ask it for a new one.",
};

function Checkout() {
  const { invoice, expiresAt, problem } = useInvoice();
  return (
    <main class="checkout">
      {problem && <p role="alert">{PROBLEMS[problem]}</p>}
      {invoice ? <Bill invoice={invoice} expiresAt={expiresAt} /> : !problem && <p>Loading…</p>}
    </main>
  );
}

function Bill({ invoice, expiresAt }: { invoice: Invoice; expiresAt: number }) {
  const secondsLeft = useSecondsUntil(expiresAt);
  const status = invoice.status === "open" && secondsLeft === 0 ? "expired" : invoice.status;
  const [title, detail] = WORDS[status];
  useEffect(() => {
    document.title = title;
  }, [title]);
  return (
    <>
      <header>
        <h1>
          {invoice.amount ? formatAmount(invoice.amount, invoice) : `Any amount of ${invoice.symbol}`}
        </h1>
        <p class="quiet">on {invoice.chain}</p>
        {invoice.memo && (
          <p>
            <UserText text={invoice.memo} />
          </p>
        )}
      </header>
      <div role="status" data-status={status}>
        <strong>{title}</strong>
        <p>{detail}</p>
      </div>
      {status === "open" && <WaysToPay {...invoice} secondsLeft={secondsLeft} />}
      {invoice.returnUrl && <a href={invoice.returnUrl}>Return to the shop</a>}
    </>
  );
}

function WaysToPay({ invoice: text, walletUrl, secondsLeft }: Invoice) {
  return (
    <>
      {walletUrl && <PayButton walletUrl={walletUrl} invoice={text} />}
      <p class="quiet">{walletUrl ? "Or scan" : "Scan"} or copy the invoice to pay it.</p>
      <QrCode text={text} label="QR code of the invoice" />
      <p role="timer">{formatClock(secondsLeft)} left</p>
      <CopyButton label="Copy invoice" text={text} look={walletUrl ? undefined : "primary"} />
      <textarea
        aria-label="Invoice"
        readOnly
        rows={2}
        value={text}
        onFocus={(event) => event.currentTarget.select()}
      />
    </>
  );
}

/** Only the shop's node says that it was paid, never the wallet. */
function PayButton({ walletUrl, invoice }: { walletUrl: string; invoice: string }) {
  const [fault, setFault] = useState("");
  async function pay() {
    setFault("");
    const result = await requestPayment(walletUrl, { invoice });
    setFault(result.status === "failed" ? `${result.message}.` : "");
  }
  return (
    <>
      <button type="button" class="primary" onClick={pay}>
        Pay
      </button>
      {fault && <p role="alert">{fault}</p>}
    </>
  );
}

function useSecondsUntil(time: number) {
  const [, setTick] = useState(0);
  useEffect(() => {
    const timer = setInterval(() => setTick((tick) => tick + 1), 1_000);
    return () => clearInterval(timer);
  }, []);
  return Math.max(0, Math.ceil((time - Date.now()) / 1_000));
}

render(<Checkout />, document.body);

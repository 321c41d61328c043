// Pays an invoice or an address, after showing what it is.
import { useSignal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import type { Payment, Peer } from "sluice-peer";
import { plainUnits } from "../../ui/amounts.ts";
import { formatTime } from "../../ui/format.ts";
import { UserText } from "../../ui/user-text.tsx";
import type { PaymentResult } from "../client.ts";
import { Field, Form, unitsOf } from "../parts/form.tsx";
import { Callout, Done, Screen, Waiting, goHome } from "../parts/screen.tsx";
import { amountOf, sentenceOf, whyFailed } from "../parts/words.ts";
import type { Cost } from "../state/allowances.ts";
import { spendable } from "../state/funds.ts";
import {
  type Bill,
  costOf,
  earlierPaymentOf,
  payFromAllowance,
  readBill,
  recentPaymentTo,
  resultOf,
  resultOfFailure,
} from "../state/paying.ts";
import { payments } from "../state/session.ts";
import type { SiteRequest } from "../state/site-request.ts";
import { Memo, Review } from "./review.tsx";

type Step =
  | { is: "reading" }
  | { is: "amount"; bill: Bill }
  | { is: "review"; bill: Bill; cost: Cost; note?: string }
  | { is: "sent"; payment: Payment; isEarlier?: boolean }
  | { is: "stopped"; error: unknown };

export function Paste({ peer }: { peer: Peer }) {
  const pasted = useSignal("");
  const open = () => (location.hash = `pay=${encodeURIComponent(readBill(peer, pasted.value).text)}`);
  return (
    <Screen title="Pay" onBack={goHome}>
      <Form button="Continue" onSubmit={open}>
        <Field
          label="Invoice or address"
          kind="long"
          value={pasted}
          hint="It starts with sluice. You will see what it is for before you pay."
        />
      </Form>
    </Screen>
  );
}

export function Pay({ peer, text, site }: { peer: Peer; text: string; site?: SiteRequest }) {
  const step = useSignal<Step>({ is: "reading" });

  function leave(result: PaymentResult) {
    if (!site) {
      return goHome();
    }
    site.answer(result);
    // The payee may be paid only once the hub has our last half, and a watchtower needs it too.
    void peer.stop().finally(() => window.close());
  }

  useEffect(() => {
    async function begin(): Promise<Step> {
      const bill = readBill(peer, text);
      const earlier = await earlierPaymentOf(peer, bill);
      if (earlier) {
        return { is: "sent", payment: earlier, isEarlier: true };
      }
      if (bill.amount === undefined) {
        return { is: "amount", bill };
      }
      const cost = await costOf(peer, bill, BigInt(bill.amount));
      const isFunded = spendable(bill.asset) >= cost.amount + cost.fee;
      const payment = site && isFunded && (await payFromAllowance(peer, site.origin, bill, cost));
      return payment ? { is: "sent", payment } : { is: "review", bill, cost };
    }
    begin().then(
      (next) => (step.value = next),
      (error) => (step.value = { is: "stopped", error }),
    );
  }, [peer, text, site, step]);

  const now = step.value;
  const decline = () => leave({ status: "declined" });
  switch (now.is) {
    case "reading":
      return <Waiting>Checking the invoice…</Waiting>;
    case "amount":
      return (
        <ChooseAmount
          peer={peer}
          bill={now.bill}
          suggested={site?.amount}
          onBack={decline}
          onChoose={async (units, note) =>
            (step.value = { is: "review", bill: now.bill, cost: await costOf(peer, now.bill, units), note })
          }
        />
      );
    case "review":
      return (
        <Review
          {...now}
          peer={peer}
          origin={site?.origin}
          onDecline={decline}
          onSent={(payment) => (step.value = { is: "sent", payment })}
          onStopped={(error) => (step.value = { is: "stopped", error })}
        />
      );
    case "sent":
      return <Outcome {...now} peer={peer} isAsked={site !== undefined} onLeave={leave} />;
    case "stopped":
      return <Stopped error={now.error} why={sentenceOf(now.error)} onLeave={leave} />;
  }
}

interface AmountProps {
  peer: Peer;
  bill: Bill;
  suggested?: string;
  onBack(): void;
  onChoose(units: bigint, note: string): unknown;
}

function ChooseAmount({ peer, bill, suggested, onBack, onChoose }: AmountProps) {
  const typed = useSignal(suggested ? plainUnits(suggested, bill.asset.decimals) : "");
  const note = useSignal("");
  const recent = recentPaymentTo(bill);
  return (
    <Screen title="Choose the amount" onBack={onBack}>
      <Memo text={bill.memo} />
      {recent && (
        <Callout tone="warning">
          You sent this payee {amountOf(peer, recent)} on {formatTime(recent.createdAt)}
          {recent.status === "pending" && ", which is still under way"}. This would be another payment.
        </Callout>
      )}
      <Form button="Continue" onSubmit={() => onChoose(unitsOf(typed.value, bill.asset), note.value)}>
        <Field label={`Amount in ${bill.asset.symbol}`} kind="amount" value={typed} />
        <Field label="A note for the payee (optional)" value={note} />
      </Form>
    </Screen>
  );
}

interface OutcomeProps {
  peer: Peer;
  payment: Payment;
  isEarlier?: boolean;
  isAsked: boolean;
  onLeave(result: PaymentResult): void;
}

function Outcome({ peer, payment: first, isEarlier, isAsked, onLeave }: OutcomeProps) {
  const live = payments.value.find(({ paymentId }) => paymentId === first.paymentId);
  const payment = first.status === "pending" ? (live ?? first) : first;
  const { status, failure, fee, memo } = payment;
  const done = () => onLeave(resultOf(payment));
  // Any site can name an old invoice, so only the user's click tells it that it was paid.
  const goesBack = isAsked && status === "succeeded" && !isEarlier;
  useEffect(() => void (goesBack && done()));
  if (status === "failed") {
    return <Stopped error={failure} why={whyFailed(payment)} onLeave={onLeave} />;
  }
  const amount = amountOf(peer, payment);
  return status === "pending" ? (
    <Screen title={`${amount} is held`} tone="warning">
      <p class="muted">The payee has not taken it yet. If it never does, the funds come back to you. Open your
        wallet now and then, so that the payment can end.</p>
      <Done onClick={done} />
    </Screen>
  ) : (
    <Screen title={`${isEarlier ? "You have already paid" : "Paid"} ${amount}`} tone="good">
      <Memo text={memo ?? ""} />
      <p class="muted">The fee was {amountOf(peer, { ...payment, amount: fee })}.</p>
      <Done onClick={done} />
    </Screen>
  );
}

function Stopped({ error, why, onLeave }: { error: unknown; why: string; onLeave(result: PaymentResult): void }) {
  const result = resultOfFailure(error);
  const isUnsure = result.status === "unknown";
  return (
    <Screen title={isUnsure ? "This may have been paid" : "Not paid"} tone={isUnsure ? "warning" : "bad"}>
      <Callout tone="bad">
        <UserText text={why} />
      </Callout>
      <Done onClick={() => onLeave(result)} />
    </Screen>
  );
}

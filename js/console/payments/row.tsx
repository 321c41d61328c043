// A payment as a row of a list.
import { Movement } from "../parts/movement.tsx";
import { Aside, Badge, ShortId, Sum } from "../parts/text.tsx";
import type { Payment } from "../store/api.ts";
import { brief } from "../store/node.ts";
import { showPayment, sumToShow } from "./details.tsx";
import { nounOf, statusOf } from "./words.ts";

export function PaymentRow(props: { payment: Payment; time?: string; isRefused?: boolean }) {
  const { payment, time = payment.createdAt, isRefused } = props;
  const { status, fee, failure } = payment;
  const { units, asset } = sumToShow(payment);
  const isSent = payment.direction === "sent";
  const [word, tone] = statusOf(isRefused ? { status: "failed" } : payment);
  const texts = [
    payment.reference,
    payment.memo,
    payment.note,
    failure?.message || failure?.reason,
  ];
  return (
    <Movement
      icon={isSent ? "↑" : "↓"}
      title={[nounOf(payment), isSent ? " to " : " from ", <ShortId id={payment.counterparty} />]}
      time={time}
      detail={texts.map((text) => (
        <Aside text={text} />
      ))}
      isBad={tone === "bad"}
      open={isRefused ? undefined : () => showPayment(payment)}
    >
      <Sum units={units} of={asset} />
      {tone !== "good" && <Badge tone={tone}>{word}</Badge>}
      {status !== "failed" && fee !== "0" && (
        <div class="muted small">fee {brief(fee, payment)}</div>
      )}
    </Movement>
  );
}

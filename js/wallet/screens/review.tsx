// What a payment is, as its payee has signed it, and the button that pays it.
import { useSignal } from "@preact/signals";
import type { Payment, Peer } from "sluice-peer";
import { formatAmount } from "../../ui/amounts.ts";
import { UserText } from "../../ui/user-text.tsx";
import { Check, Field, Form, unitsOf } from "../parts/form.tsx";
import { Callout, Facts, FeeWarning, Screen } from "../parts/screen.tsx";
import { roughly } from "../parts/words.ts";
import { ALLOWANCE_DAYS, type Cost, grant, mayHaveAllowance } from "../state/allowances.ts";
import { spendable } from "../state/funds.ts";
import { type Bill, pay, suitsAllowance } from "../state/paying.ts";
import { status } from "../state/session.ts";
import { AddFunds } from "./add-funds.tsx";
import { Notices } from "./home.tsx";

interface Props {
  peer: Peer;
  bill: Bill;
  cost: Cost;
  note?: string;
  /** Of the site that asks. */
  origin?: string;
  onDecline(): void;
  onSent(payment: Payment): void;
  onStopped(error: unknown): void;
}

export const Memo = ({ text }: { text: string }) =>
  text ? (
    <figure class="box memo">
      <figcaption class="muted small">In the payee's words</figcaption>
      <UserText text={text} />
    </figure>
  ) : null;

export function Review({ peer, bill, cost, note, origin, onDecline, onSent, onStopped }: Props) {
  const { asset, memo, payee, holdSeconds } = bill;
  const refundable = useSignal(true);
  const allows = useSignal(false);
  const allowance = useSignal("");
  const isAdding = useSignal(false);
  const isPaying = useSignal(false);
  const total = cost.amount + cost.fee;
  const missing = isPaying.value ? 0n : total - spendable(asset);
  const { channel, searching } = status.value!;

  async function confirm() {
    const left = allows.value ? unitsOf(allowance.value, asset) : undefined;
    if (origin && left) {
      await grant(peer, { origin, assetId: asset.assetId, left, fee: cost.fee });
    }
    isPaying.value = true;
    await pay(peer, bill, cost, { note, refundable: refundable.value }).then(onSent, onStopped);
  }

  if (isAdding.value) {
    return <AddFunds peer={peer} wanted={asset} onLeave={() => (isAdding.value = false)} />;
  }
  return (
    <Screen title="Check and pay">
      <p class="amount">{formatAmount(cost.amount, asset)}</p>
      <Facts
        of={{
          "Asked by": origin && <b>{origin}</b>,
          To: <code class="whole">{payee}</code>,
          Fee: formatAmount(cost.fee, asset),
          Total: <b>{formatAmount(total, asset)}</b>,
          "Your note": note && <UserText text={note} />,
        }}
      />
      <Memo text={memo} />
      <FeeWarning fee={cost.fee} amount={cost.amount} />
      {holdSeconds > 0 && (
        <Callout tone="warning">
          The payee may hold these funds for up to {roughly(holdSeconds)} before it takes or returns them.
        </Callout>
      )}
      {searching || channel === "frozen" || channel === "closing" ? (
        <Notices />
      ) : missing > 0n ? (
        <>
          <Callout tone="warning">You need {formatAmount(missing, asset)} more.</Callout>
          <button type="button" class="primary" onClick={() => (isAdding.value = true)}>
            Add funds
          </button>
        </>
      ) : (
        <Form guarded button={`Pay ${formatAmount(total, asset)}`} onSubmit={confirm} busyText="Paying…">
          <Check value={refundable}>Allow a refund, which tells the payee my address</Check>
          {origin && mayHaveAllowance(origin) && suitsAllowance(bill) && (
            <Check value={allows}>Let this site take more without asking</Check>
          )}
          {allows.value && (
            <Field
              label={`At most, in ${asset.symbol}`}
              kind="amount"
              value={allowance}
              hint={`In all, with fees, in the next ${ALLOWANCE_DAYS} days. You can end it in the settings.`}
            />
          )}
        </Form>
      )}
      {!isPaying.value && (
        <button type="button" onClick={onDecline}>
          Cancel
        </button>
      )}
    </Screen>
  );
}

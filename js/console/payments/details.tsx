// One payment in full, with its parts.
import { formatAmount, type Denomination } from "../../ui/amounts.ts";
import { formatTime } from "../../ui/format.ts";
import { ChannelLink } from "../channels/details.tsx";
import { showInvoice } from "../invoices/details.tsx";
import { Button } from "../parts/button.tsx";
import { confirmAtOnce } from "../parts/confirm.tsx";
import { Dialog, Step } from "../parts/dialog.tsx";
import { Badge, Fact, Facts, IdFact, Message, TextFact } from "../parts/text.tsx";
import type { AssetName, Payment, PaymentPart } from "../store/api.ts";
import { change } from "../store/client.ts";
import { live, readNow } from "../store/live.ts";
import { assetOf, assets, can, exact, isSameAsset } from "../store/node.ts";
import { nounOf, statusOf, whatWasPaid } from "./words.ts";

interface Props {
  payment: Payment;
  unit?: Denomination;
}

/**
 * The payment as the store has it now. A payer chooses the id of its bare transfer, so an id alone
 * may name another payment.
 */
export function currentPayment(known: Payment): Payment {
  const found = known.status === "pending" && live("pay_get", { paymentId: known.paymentId }).data;
  return found && found.direction === known.direction ? found : known;
}

/** For a token that the node cannot name, what the node paid for it says more than base units. */
export function sumToShow(payment: Payment): { units: string; asset: AssetName } {
  const { fromChainId: chainId, fromAssetId: assetId, fromAmount = "0" } = payment;
  const isKnown = assets().some((asset) => isSameAsset(asset, payment));
  return !isKnown && chainId && assetId && fromAmount !== "0"
    ? { units: fromAmount, asset: { chainId, assetId } }
    : { units: payment.amount, asset: payment };
}

export function showPayment(known: Payment) {
  new Dialog().push(() => {
    const payment = currentPayment(known);
    const { lockHash, direction, kind } = payment;
    const { units, asset } = sumToShow(payment);
    const isSale = direction === "received" && kind === "invoice" && can("invoice_get");
    return (
      <Step title={`${nounOf(payment)} of ${exact(units, asset)}`}>
        <PaymentDetails payment={payment} />
        {isSale && lockHash && (
          <div class="tools">
            <Button onClick={() => showInvoice(lockHash)}>
              {payment.refundable ? "Invoice and refunds" : "Show the invoice"}
            </Button>
          </div>
        )}
      </Step>
    );
  });
}

/** The unit is for an asset that the node does not carry. */
export function PaymentDetails({ payment, unit = assetOf(payment) }: Props) {
  const { status, failure, fromAmount, parts } = payment;
  const { fromChainId: chainId = payment.chainId, fromAssetId: assetId = payment.assetId } =
    payment;
  const isExchange = chainId !== payment.chainId || assetId !== payment.assetId;
  const isPaid = status !== "failed";
  const isFeeSpent = isPaid || failure?.reason === "PARTLY_PAID";
  return (
    <>
      {failure && <Message tone="bad" text={failure.message || failure.reason} />}
      {!isPaid && <p>{whatWasPaid(payment)}</p>}
      {payment.waitingFor && <Message tone="warning" text={payment.waitingFor.message} />}
      {payment.waitingFor && !payment.paymentId.startsWith("sluice:") && (
        <div class="tools">
          <Button needs="pay_cancelRefund" onClick={() => cancelRefund(payment)}>
            Cancel the refund
          </Button>
        </div>
      )}
      <Facts>
        <Fact name="Status">
          <Status of={payment} />
        </Fact>
        <IdFact name={payment.direction === "sent" ? "To" : "From"} id={payment.counterparty} />
        <Fact name="Fee">{isFeeSpent && payment.fee !== "0" && exact(payment.fee, payment)}</Fact>
        <Fact name="Exchange">
          {isPaid &&
            isExchange &&
            fromAmount &&
            `${exact(fromAmount, { chainId, assetId })} on chain ${chainId}, for a token on chain ${payment.chainId}`}
        </Fact>
        <TextFact name="Reference" text={payment.reference} />
        <TextFact name="Memo" text={payment.memo} />
        <TextFact name="Note" text={payment.note} />
        <Fact name="Refunds">{payment.refundable && "Allowed"}</Fact>
        <Fact name="Started">{formatTime(payment.createdAt)}</Fact>
        <IdFact name="Payment id" id={payment.paymentId} />
        <IdFact name="Hash" id={payment.lockHash} />
        <IdFact name="Refund of" id={payment.refundOf} />
        <IdFact name="Transaction" id={payment.transactionHash} />
        <Fact name="Channel">
          {parts.length <= 1 && <ChannelLink id={payment.channelAddress} />}
        </Fact>
      </Facts>
      {parts.length > 1 && <Parts payment={payment} unit={unit} />}
    </>
  );
}

function cancelRefund(refund: Payment) {
  const { paymentId } = refund;
  const dialog = new Dialog();
  confirmAtOnce(dialog, {
    title: "Cancel the refund",
    async review() {
      const payment = await readNow("pay_get", { paymentId });
      return {
        about: <TextFact name="Memo" text={payment.memo} />,
        figures: { Amount: exact(payment.amount, payment), Status: statusOf(payment)[0] },
        notes: <p class="muted">The payer does not get it, and it can be refunded again.</p>,
        action: "Cancel the refund",
        dangerous: true,
        async send() {
          const ended = await change("pay_cancelRefund", { paymentId });
          dialog.finish("The refund has ended", "good", <PaymentDetails payment={ended} />);
        },
      };
    },
  });
}

function Status({ of }: { of: PaymentPart }) {
  const [word, tone] = statusOf(of);
  return <Badge tone={tone}>{word}</Badge>;
}

const Parts = ({ payment, unit }: Required<Props>) => (
  <table aria-label="Parts">
    <thead>
      <tr>
        {["Part's channel", "Amount", "Fee", "Status"].map((name) => (
          <th scope="col">{name}</th>
        ))}
      </tr>
    </thead>
    <tbody>
      {payment.parts.map((part) => (
        <tr>
          <th scope="row">
            <ChannelLink id={part.channelAddress} />
          </th>
          <td>{formatAmount(part.amount, unit)}</td>
          <td>{formatAmount(part.fee, unit)}</td>
          <td>
            <Status of={part} />
          </td>
        </tr>
      ))}
    </tbody>
  </table>
);

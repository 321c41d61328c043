// Sends a confirmed payment, and follows it until it has ended.
import { useEffect } from "preact/hooks";
import { formatAmount, type Denomination } from "../../ui/amounts.ts";
import { EarlierOrder } from "../parts/confirm.tsx";
import { Done, Step, type Dialog, type News } from "../parts/dialog.tsx";
import type { Payment } from "../store/api.ts";
import type { Params } from "../store/client.ts";
import { assetOf } from "../store/node.ts";
import type { Order } from "../store/order.ts";
import { currentPayment, PaymentDetails } from "./details.tsx";
import { nounOf } from "./words.ts";

type PaymentOrder = Order<"pay_send"> | Order<"invoice_refund"> | Order<"chan_rebalance">;

/** After this the dialog says that the payment is pending, and follows it in the store. */
const WAIT_SECONDS = 3;
const VERBS: Record<string, string> = { Refund: "Refunded", Rebalance: "Moved" };

/** The unit is for an asset that the node does not carry. */
export async function sendPayment(
  dialog: Dialog,
  order: PaymentOrder,
  limits?: Params,
  unit?: Denomination,
) {
  const first: Payment = await order.send({ ...limits, waitSeconds: WAIT_SECONDS });

  function newsOf(payment: Payment): News {
    const sum = formatAmount(payment.amount, unit ?? assetOf(payment));
    const what = `${order.isEarlier ? "earlier " : ""}${nounOf(payment).toLowerCase()} of ${sum}`;
    if (payment.status !== "succeeded") {
      return payment.status === "pending"
        ? [`The ${what} is pending`, "warning"]
        : [`The ${what} failed`, "bad"];
    }
    return order.isEarlier
      ? [`This is the ${what}`, "warning"]
      : [`${VERBS[nounOf(payment)] ?? "Paid"} ${sum}`, "good"];
  }

  function Outcome() {
    const payment = currentPayment(first);
    const isPending = payment.status === "pending";
    const [title, tone] = newsOf(payment);
    useEffect(() => void (isPending || order.end()), [isPending]);
    return (
      <Step title={title} tone={tone}>
        {order.isEarlier && payment.status !== "failed" && <EarlierOrder />}
        {isPending && <p>The node carries it on, also if you close this.</p>}
        <PaymentDetails payment={payment} unit={unit} />
        <Done dialog={dialog} />
      </Step>
    );
  }

  dialog.replace(Outcome, newsOf(first));
}

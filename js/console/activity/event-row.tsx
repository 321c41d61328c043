// An event as a row among the live payments.
import { counted } from "../../ui/format.ts";
import { Movement } from "../parts/movement.tsx";
import { Aside, Badge, ShortId, Sum } from "../parts/text.tsx";
import { PaymentRow } from "../payments/row.tsx";
import type { ForwardSum, MovedFunds, NodeEvent, Payment, Stream } from "../store/api.ts";
import { brief } from "../store/node.ts";
import { directionOf, pricesOf, unpaidOf, whyClosed } from "../streams/words.tsx";

interface Props<Data> {
  data: Data;
  time: string;
  /** The word after the dot of the event's type. */
  step: string;
}

export function EventRow({ event: { type, time, data } }: { event: NodeEvent }) {
  const [family, step] = type.split(".");
  if (family === "stream") {
    return <StreamEvent data={data as Stream} time={time} step={step} />;
  }
  if (step === "forwarded") {
    return <Forwards data={data as ForwardSum} time={time} step={step} />;
  }
  if (family === "deposit" || step === "observed") {
    return <OnChain data={data as MovedFunds} time={time} step={step} />;
  }
  // A refused payment is not stored, so it has no details to open.
  return <PaymentRow payment={data as Payment} time={time} isRefused={step === "refused"} />;
}

const Forwards = ({ data, time }: Props<ForwardSum>) => (
  <Movement
    icon="→"
    title={[counted(data.forwards, "forward"), " from ", <ShortId id={data.counterparty} />]}
    time={time}
  >
    {/* An exchange forwards another asset than the row's. */}
    <Sum units={data.forwardedAssetId ? data.received : data.forwarded} of={data} />
    {data.fee && data.fee !== "0" && <div class="muted small">earned {brief(data.fee, data)}</div>}
  </Movement>
);

const OnChain = ({ data, time, step }: Props<MovedFunds>) => (
  <Movement
    icon={step === "observed" ? "−" : "+"}
    title={[step === "observed" ? "Withdrawal by " : "Deposit by ", <ShortId id={data.party} />]}
    time={time}
    detail={<Aside text={data.failure?.message} />}
    isBad={step === "failed"}
  >
    <Sum units={data.amount} of={data} />
    {step === "started" && <Badge tone="warning">Confirming</Badge>}
    {step === "failed" && <Badge tone="bad">Failed</Badge>}
  </Movement>
);

/** Each bill has a row of its own, so a stream's total must not look like one more payment. */
function StreamEvent({ data: stream, time, step }: Props<Stream>) {
  const notes =
    step === "opened"
      ? pricesOf(stream, brief)
      : step === "closed"
        ? [`${brief(stream.billed, stream)} billed so far`]
        : [`${brief(stream.paid, stream)} paid in all`];
  return (
    <Movement
      icon="≈"
      title={[`Stream ${directionOf(stream)} `, <ShortId id={stream.counterparty} />, ` ${step}`]}
      time={time}
      detail={[step === "closed" && ` · ${whyClosed(stream)}`, <Aside text={stream.memo} />]}
    >
      {notes.map((note) => (
        <div key={note} class="muted small">
          {note}
        </div>
      ))}
      {step === "settled" && unpaidOf(stream) > 0n && (
        <Badge tone="bad">{brief(unpaidOf(stream), stream)} unpaid</Badge>
      )}
    </Movement>
  );
}

// One stream in full, and its closing.
import { counted, formatClock, formatTime } from "../../ui/format.ts";
import { Button } from "../parts/button.tsx";
import { Dialog, Done, Form, Step, type News } from "../parts/dialog.tsx";
import { Loaded } from "../parts/page.tsx";
import { Fact, Facts, IdFact, TextFact } from "../parts/text.tsx";
import type { Stream } from "../store/api.ts";
import { change } from "../store/client.ts";
import { learn, live } from "../store/live.ts";
import { exact } from "../store/node.ts";
import { pricesOf, StreamBadge, unpaidOf, whyClosed } from "./words.tsx";

export function showStream(streamId: string) {
  const dialog = new Dialog();
  dialog.push(() => (
    <Step title="Stream">
      <Loaded of={live("stream_get", { streamId })}>
        {(stream) => (
          <>
            <Details stream={stream} />
            {stream.status === "open" && (
              <div class="tools">
                <Button needs="stream_close" onClick={() => close(dialog, stream)}>
                  Close stream
                </Button>
              </div>
            )}
          </>
        )}
      </Loaded>
    </Step>
  ));
}

const Subject = ({ stream }: { stream: Stream }) => (
  <>
    <IdFact name={stream.role === "provider" ? "Consumer" : "Provider"} id={stream.counterparty} />
    <TextFact name="Memo" text={stream.memo} />
  </>
);

const Account = ({ stream }: { stream: Stream }) => (
  <>
    <Fact name="Reason">{whyClosed(stream)}</Fact>
    <Fact name="Billed">{exact(stream.billed, stream)}</Fact>
    <Fact name="Paid">{exact(stream.paid, stream)}</Fact>
    <Fact name="Fees">{stream.fee && exact(stream.fee, stream)}</Fact>
  </>
);

const Details = ({ stream }: { stream: Stream }) => (
  <Facts>
    <Fact name="Status">
      <StreamBadge stream={stream} />
    </Fact>
    <Subject stream={stream} />
    <IdFact name="Id" id={stream.streamId} />
    <Fact name="Chain">{stream.chainId}</Fact>
    <Fact name="Price">{pricesOf(stream, exact).join(" and ")}</Fact>
    <Fact name="Time billed">{formatClock(stream.seconds)}</Fact>
    <Fact name="Data">{counted(stream.bytes, "byte")}</Fact>
    <Account stream={stream} />
    <Fact name="Budget">{stream.budget && exact(stream.budget, stream)}</Fact>
    <Fact name="Opened">{formatTime(stream.openedAt)}</Fact>
    <Fact name="Closed">{stream.closedAt && formatTime(stream.closedAt)}</Fact>
  </Facts>
);

/** A meter never rests, and closing only stops it. So its figures are live, and hold nothing up. */
function close(dialog: Dialog, first: Stream) {
  const { streamId } = first;
  async function submit() {
    const closed = learn("stream_get", { streamId }, await change("stream_close", { streamId }));
    dialog.replace(() => <Outcome dialog={dialog} first={closed} />, newsOf(closed));
  }
  dialog.push(() => {
    const stream = live("stream_get", { streamId }).data ?? first;
    return (
      <Form
        dialog={dialog}
        title="Close the stream"
        action="Close the stream"
        waiting="Waiting for the last bill. It goes on if you close this."
        submit={submit}
        dangerous
      >
        <p>
          The service ends at once, and {stream.role === "provider" ? "the consumer" : "this node"}{" "}
          gets a last bill for what it has used. A closed stream cannot be opened again.
        </p>
        <Facts>
          <Subject stream={stream} />
          <Account stream={stream} />
        </Facts>
      </Form>
    );
  });
}

const newsOf = (stream: Stream): News =>
  !stream.settled
    ? ["The stream is closed, and still settling", "warning"]
    : unpaidOf(stream) > 0n
      ? [`The stream is closed, with ${exact(unpaidOf(stream), stream)} unpaid`, "warning"]
      : ["The stream is closed", "good"];

function Outcome({ dialog, first }: { dialog: Dialog; first: Stream }) {
  const stream = live("stream_get", { streamId: first.streamId }).data ?? first;
  const [title, tone] = newsOf(stream);
  return (
    <Step title={title} tone={tone}>
      {!stream.settled && <p>The node carries on until the last bill is settled.</p>}
      <Facts>
        <Account stream={stream} />
      </Facts>
      <Done dialog={dialog} />
    </Step>
  );
}

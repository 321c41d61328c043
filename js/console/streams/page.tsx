// Metered streams, both those that the node provides and those that it pays for.
import { formatBytes, formatClock, formatCount, shorten } from "../../ui/format.ts";
import { Button } from "../parts/button.tsx";
import { isFiltered } from "../parts/days.tsx";
import { filterChoice, Select } from "../parts/fields.tsx";
import { Card, Empty, Page } from "../parts/page.tsx";
import { PagedList } from "../parts/paging.tsx";
import { Aside, Figure, Figures, ShortId, Sum, Time } from "../parts/text.tsx";
import type { Stream } from "../store/api.ts";
import { live } from "../store/live.ts";
import { brief } from "../store/node.ts";
import { showStream } from "./details.tsx";
import { directionOf, pricesOf, StreamBadge, whyClosed } from "./words.tsx";

const status = filterChoice("Status", { open: "Open", closed: "Closed" });
const role = filterChoice("Role", { provider: "Provider", consumer: "Consumer" });

export function StreamsPage() {
  const filter = { status: status.value, role: role.value };
  const empty = isFiltered(filter) ? (
    <Empty title="No stream matches">Try another status or role.</Empty>
  ) : (
    <Empty title="No streams yet">A stream pays for time and bytes as they are used.</Empty>
  );
  return (
    <Page title="Streams">
      <Card title="Metered streams" tools={[<Select choice={status} />, <Select choice={role} />]}>
        <PagedList
          filter={filter}
          load={(params) => live("stream_list", params)}
          cursorOf={(stream) => stream.streamId}
          row={(stream) => <Row key={stream.streamId} stream={stream} />}
          empty={empty}
        />
      </Card>
    </Page>
  );
}

const Row = ({ stream }: { stream: Stream }) => (
  <li class="stream">
    <div>
      <div>
        Stream {directionOf(stream)} <ShortId id={stream.counterparty} />{" "}
        <StreamBadge stream={stream} />
      </div>
      <div class="muted small">
        <Time at={stream.openedAt} />
        <Aside text={stream.memo} />
      </div>
      {stream.status === "closed" && <div class="small">{whyClosed(stream)}</div>}
    </div>
    <Figures>
      <Figure name="Price">
        {pricesOf(stream, brief).map((price) => (
          <div key={price}>{price}</div>
        ))}
      </Figure>
      <Figure name="Time billed">{formatClock(stream.seconds)}</Figure>
      <Figure name="Data">
        <span title={`${formatCount(stream.bytes)} bytes`}>{formatBytes(stream.bytes)}</span>
      </Figure>
      <Figure name="Billed">
        <Sum units={stream.billed} of={stream} />
      </Figure>
      <Figure name="Paid">
        <Sum units={stream.paid} of={stream} />
      </Figure>
    </Figures>
    <Button
      label={`Manage stream ${shorten(stream.streamId)}`}
      onClick={() => showStream(stream.streamId)}
    >
      Manage
    </Button>
  </li>
);

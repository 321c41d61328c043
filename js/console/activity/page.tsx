// What moves money, as it happens. Unlike the history of payments, it has forwards and deposits too.
import { useSignal } from "@preact/signals";
import { Button } from "../parts/button.tsx";
import { Card, Empty, Loaded, Page, Rows } from "../parts/page.tsx";
import type { NodeEvent } from "../store/api.ts";
import { activity, MOST_KEPT, subjectOf } from "../store/feed.ts";
import { EventRow } from "./event-row.tsx";

export const ActivityPage = () => (
  <Page title="Activity" tools={<a href="#payments">Search all payments</a>}>
    <LivePayments count={MOST_KEPT} />
  </Page>
);

export function LivePayments({ count }: { count: number }) {
  const paused = useSignal<NodeEvent[] | undefined>(undefined);
  const toggle = () => (paused.value = paused.value ? undefined : activity.value.data);
  const pause = (
    <Button look="quiet" onClick={toggle}>
      {paused.value ? "Resume" : "Pause"}
    </Button>
  );
  return (
    <Card title="Live payments" tools={pause}>
      <Loaded of={paused.value ? { data: paused.value } : activity.value}>
        {(events) =>
          events.length > 0 ? (
            <Rows>
              {events.slice(0, count).map((event) => (
                <EventRow key={subjectOf(event)} event={event} />
              ))}
            </Rows>
          ) : (
            <Empty title="No payments yet">They appear here as they happen.</Empty>
          )
        }
      </Loaded>
    </Card>
  );
}

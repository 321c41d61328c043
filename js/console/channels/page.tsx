// All channels: a filter, pages, and a hub's selection, which is kept when either changes.
import { formatCount } from "../../ui/format.ts";
import { Button } from "../parts/button.tsx";
import { isFiltered } from "../parts/days.tsx";
import { Field, filterChoice, Input, Select } from "../parts/fields.tsx";
import { Card, Empty, Loaded, Page } from "../parts/page.tsx";
import { PAGE_SIZE, Pager, usePage } from "../parts/paging.tsx";
import { live } from "../store/live.ts";
import { can, isHub } from "../store/node.ts";
import { setFees } from "./fees.tsx";
import { OpenChannelButton } from "./open.tsx";
import { ChannelRows, NoChannels } from "./rows.tsx";
import { SelectionBar, tickBox } from "./selection.tsx";

const search = new Field("Search");
const status = filterChoice("Status", {
  open: "Open",
  frozen: "Frozen",
  closing: "Closing",
  disputed: "Disputed",
  closed: "Closed",
});

export function ChannelsPage() {
  const filter = { prefix: search.filter, status: status.value };
  const page = usePage(filter, (after) =>
    live("chan_list", { ...filter, after, limit: PAGE_SIZE }),
  );
  const { total = 0, channels = [] } = page.answer.data ?? {};
  const selects = isHub() && can("settings_set");
  const before = page.index * PAGE_SIZE;
  const end = before + channels.length;
  const range = end > before ? `${formatCount(before + 1)}–${formatCount(end)}` : "None";
  const next = channels.length === PAGE_SIZE && end < total ? channels.at(-1) : undefined;
  const empty =
    isFiltered(filter) || page.index > 0 ? (
      <Empty title="No channel matches">
        Give an id or an address, its start, or its short form.
      </Empty>
    ) : (
      <NoChannels />
    );
  const actions = (
    <>
      {isHub() && (
        <Button needs="settings_set" onClick={() => setFees(filter, total, channels)}>
          Set fees
        </Button>
      )}
      <OpenChannelButton look="primary" />
    </>
  );
  const tools = (
    <>
      <Input field={search} type="search" placeholder="Id or address" />
      <Select choice={status} />
    </>
  );
  return (
    <Page title="Channels" tools={actions}>
      <Card title="Balances" tools={tools}>
        {selects && <SelectionBar page={channels} />}
        <Loaded of={page.answer}>
          {() =>
            channels.length > 0 ? (
              <ChannelRows channels={channels} tick={selects ? tickBox : undefined} />
            ) : (
              empty
            )
          }
        </Loaded>
        {(total > 0 || page.index > 0) && (
          <Pager
            page={page}
            next={next?.channelAddress}
            label={`${range} of ${formatCount(total)}`}
          />
        )}
      </Card>
    </Page>
  );
}

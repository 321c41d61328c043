// The channels that are ticked, on any page.
import { signal } from "@preact/signals";
import { useRef } from "preact/hooks";
import { formatCount, shorten } from "../../ui/format.ts";
import { Button } from "../parts/button.tsx";
import type { ListedChannel } from "../store/api.ts";

export const selected = signal<ListedChannel[]>([]);

export const isAmong = (all: ListedChannel[], { channelAddress }: ListedChannel) =>
  all.some((one) => one.channelAddress === channelAddress);

function mark(channels: ListedChannel[], isTicked: boolean) {
  const others = selected.value.filter((one) => !isAmong(channels, one));
  selected.value = isTicked ? [...others, ...channels] : others;
}

const TickBox = ({ channel }: { channel: ListedChannel }) => (
  <input
    type="checkbox"
    aria-label={`Select channel ${shorten(channel.channelAddress)}`}
    checked={isAmong(selected.value, channel)}
    onChange={(event) => mark([channel], event.currentTarget.checked)}
  />
);

export const tickBox = (channel: ListedChannel) => <TickBox channel={channel} />;

export function SelectionBar({ page }: { page: ListedChannel[] }) {
  const wholePage = useRef<HTMLInputElement>(null);
  const count = selected.value.length;
  const here = page.filter((channel) => isAmong(selected.value, channel)).length;
  const hidden = count > here ? `, ${formatCount(count - here)} not shown` : "";
  function clear() {
    wholePage.current?.focus();
    selected.value = [];
  }
  return (
    <div class="selection" hidden={page.length === 0 && count === 0}>
      <label class="option">
        <input
          ref={wholePage}
          type="checkbox"
          checked={here > 0 && here === page.length}
          indeterminate={here > 0 && here < page.length}
          onChange={(event) => mark(page, event.currentTarget.checked)}
        />
        Select this page
      </label>
      <span class="muted" role="status">
        {count > 0 && `${formatCount(count)} selected${hidden}`}
      </span>
      {count > 0 && (
        <Button look="quiet" onClick={clear}>
          Clear
        </Button>
      )}
    </div>
  );
}

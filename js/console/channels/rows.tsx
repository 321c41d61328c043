// A list of channels. The node loads only those that are shown, however many it has.
import type { ComponentChildren } from "preact";
import { shorten } from "../../ui/format.ts";
import { Button } from "../parts/button.tsx";
import { Empty, Loaded, Rows } from "../parts/page.tsx";
import { Legend } from "../parts/share-bar.tsx";
import { ShortId } from "../parts/text.tsx";
import type { Channel, ListedChannel } from "../store/api.ts";
import { onChain } from "../store/node.ts";
import { Balances, liveChannel } from "./balances.tsx";
import { showChannel } from "./details.tsx";
import { Payouts, StatusBadge, Wait } from "./progress.tsx";

type TickBox = (channel: ListedChannel) => ComponentChildren;

export const NoChannels = () => (
  <Empty title="No open channels">Opening one is free, and needs no transaction.</Empty>
);

export const ChannelRows = ({ channels, tick }: { channels: ListedChannel[]; tick?: TickBox }) => (
  <>
    <Rows>
      {channels.map((listed) => (
        <Row key={listed.channelAddress} listed={listed} tick={tick} />
      ))}
    </Rows>
    <Legend names={{ ours: "Yours", locked: "Locked", theirs: "Theirs" }} />
  </>
);

function Row({ listed, tick }: { listed: ListedChannel; tick?: TickBox }) {
  const { channelAddress, counterparty, chainId } = listed;
  const { data, error } = liveChannel(channelAddress);
  return (
    <li class="channel">
      <div class="who">
        {tick?.(listed)}
        <div>
          <div>
            <ShortId id={counterparty} /> <StatusBadge channel={listed} />
          </div>
          <div class="muted small">
            Channel <ShortId id={channelAddress} />
            {onChain(chainId)}
          </div>
        </div>
      </div>
      <div class="funds">
        <Loaded of={{ data, error }}>{(channel: Channel) => <Funds channel={channel} />}</Loaded>
      </div>
      <Button
        label={`Manage channel ${shorten(channelAddress)}`}
        onClick={() => showChannel(channelAddress)}
      >
        Manage
      </Button>
    </li>
  );
}

export const Funds = ({ channel }: { channel: Channel }) =>
  channel.status === "closed" ? (
    <Payouts channel={channel} />
  ) : (
    <>
      <Balances channel={channel} />
      <Wait channel={channel} />
    </>
  );

// The first page: health, disputes, plots, a few channels and the newest payments.
import { formatCount } from "../../ui/format.ts";
import { LivePayments } from "../activity/page.tsx";
import { OpenChannelButton } from "../channels/open.tsx";
import { ChannelRows, NoChannels } from "../channels/rows.tsx";
import { disputes, health } from "../frame/health.ts";
import { NewInvoiceButton } from "../invoices/create.tsx";
import { Card, Loaded, Page, Tile, Tiles } from "../parts/page.tsx";
import { PayButton } from "../payments/pay.tsx";
import { live } from "../store/live.ts";
import { info } from "../store/node.ts";
import { Volume } from "./volume.tsx";

const CHANNELS_SHOWN = 4;
const PAYMENTS_SHOWN = 6;

export const OverviewPage = () => (
  <Page title="Overview" tools={<Actions />}>
    <HealthTiles />
    <Disputes />
    <Volume />
    <div class="pair">
      <OpenChannels />
      <LivePayments count={PAYMENTS_SHOWN} />
    </div>
  </Page>
);

const Actions = () => (
  <>
    <OpenChannelButton />
    <NewInvoiceButton />
    <PayButton />
  </>
);

function HealthTiles() {
  const { word, tone, detail } = health();
  const { channels, peers, chains } = info();
  const behind = chains.filter((chain) => !chain.fresh).length;
  const isOne = chains.length === 1;
  return (
    <Tiles>
      <Tile name="Node" detail={detail} tone={tone}>
        {word}
      </Tile>
      <Tile name="Channels" detail="Not counting closed ones">
        {formatCount(channels)}
      </Tile>
      <Tile name="Peers" detail="Connected now">
        {formatCount(peers)}
      </Tile>
      <Tile
        name={isOne ? `Chain ${chains[0].chainId}` : "Chains"}
        detail={
          isOne
            ? `Block ${formatCount(chains[0].headBlock)}`
            : `${chains.length - behind} of ${chains.length} in step`
        }
        tone={behind > 0 ? "bad" : undefined}
      >
        {behind > 0 ? "Behind" : "In step"}
      </Tile>
    </Tiles>
  );
}

function Disputes() {
  const { total = 0, channels = [] } = disputes() ?? {};
  const more = total > channels.length && <a href="#channels">{formatCount(total)} in all</a>;
  return total > 0 ? (
    <Card title="Disputes" tools={more}>
      <ChannelRows channels={channels} />
    </Card>
  ) : null;
}

const OpenChannels = () => (
  <Card title="Open channels" tools={<a href="#channels">All channels</a>}>
    <Loaded of={live("chan_list", { status: "open", limit: CHANNELS_SHOWN })}>
      {({ channels }) =>
        channels.length > 0 ? <ChannelRows channels={channels} /> : <NoChannels />
      }
    </Loaded>
  </Card>
);

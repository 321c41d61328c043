// One channel in full, and what can be done with it.
import { formatDuration, shorten } from "../../ui/format.ts";
import { BanButton, isBanned } from "../network/peers.tsx";
import { Button } from "../parts/button.tsx";
import { Dialog, Form, Step, type News } from "../parts/dialog.tsx";
import { Loaded } from "../parts/page.tsx";
import { Badge, Fact, Facts, IdFact, ShortId } from "../parts/text.tsx";
import type { Channel, Method } from "../store/api.ts";
import { change } from "../store/client.ts";
import { learn, readNow } from "../store/live.ts";
import { can, isHub } from "../store/node.ts";
import { counterpartyOf, liveChannel, spendable } from "./balances.tsx";
import { requestCapacity } from "./capacity.tsx";
import { close, closeByForce } from "./close.tsx";
import { fund } from "./fund.tsx";
import { payDirectly } from "./pay-directly.tsx";
import { isPaused, StatusBadge } from "./progress.tsx";
import { rebalance } from "./rebalance.tsx";
import { Funds } from "./rows.tsx";
import { withdraw } from "./withdraw.tsx";

export function showChannel(channelAddress: string) {
  const dialog = new Dialog();
  dialog.push(() => <ChannelStep dialog={dialog} id={channelAddress} />);
}

/** After a change, the dialog goes on to show the channel as it really stands. */
export function backToChannel(dialog: Dialog, channel: Channel, news: News, title?: string) {
  const { channelAddress } = channel;
  learn("chan_getChannelState", { channelAddress }, channel);
  dialog.replace(() => <ChannelStep dialog={dialog} id={channelAddress} title={title} />, news);
}

export const ChannelLink = ({ id }: { id: string }) =>
  can("chan_getChannelState") ? (
    <Button look="link" label={`Channel ${shorten(id)}`} onClick={() => showChannel(id)}>
      <ShortId id={id} />
    </Button>
  ) : (
    <ShortId id={id} />
  );

const ChannelStep = ({ dialog, id, title }: { dialog: Dialog; id: string; title?: string }) => (
  <Step title={title ?? "Channel"}>
    <Loaded of={liveChannel(id)}>
      {(channel) => (
        <>
          <Facts>
            <Fact name="Status">
              <StatusBadge channel={channel} />{" "}
              {isBanned(counterpartyOf(channel)) && <Badge tone="bad">Banned</Badge>}
            </Fact>
            <IdFact name="With" id={counterpartyOf(channel)} />
            <IdFact name="Id" id={id} />
            <Fact name="Chain">{channel.chainId}</Fact>
            <Fact name="Dispute time">{formatDuration(Number(channel.timeout))}</Fact>
          </Facts>
          <Funds channel={channel} />
          <Actions dialog={dialog} channel={channel} />
        </>
      )}
    </Loaded>
  </Step>
);

function Actions({ dialog, channel }: { dialog: Dialog; channel: Channel }) {
  const action = (label: string, needs: Method, start: typeof fund, look?: string) => (
    <Button key={label} needs={needs} look={look} onClick={() => start(dialog, channel)}>
      {label}
    </Button>
  );
  const force = action("Force close", "chan_dispute", closeByForce, "quiet bad");
  if (channel.status !== "open") {
    return channel.status === "closing" ? <div class="tools">{force}</div> : null;
  }
  const canSpend = spendable(channel).length > 0;
  const paused = isPaused(channel.channelAddress);
  return (
    <>
      <div class="tools">
        {action("Fund", "chan_deposit", fund, "primary")}
        {canSpend && action("Pay", "pay_send", payDirectly)}
        {canSpend && action("Withdraw", "chan_withdraw", withdraw)}
        {action("Close", "chan_close", close)}
      </div>
      <div class="tools lesser">
        {!isHub() && action("Get capacity", "chan_requestCapacity", requestCapacity, "quiet")}
        {canSpend && action("Rebalance", "chan_rebalance", rebalance, "quiet")}
        {action(
          paused ? "Resume" : "Pause",
          "settings_set",
          () => pause(dialog, channel, !paused),
          "quiet",
        )}
        <BanButton address={counterpartyOf(channel)} dialog={dialog} />
        {force}
      </div>
    </>
  );
}

function pause(dialog: Dialog, channel: Channel, pauses: boolean) {
  const action = pauses ? "Pause the channel" : "Resume the channel";
  async function submit() {
    const scope = { channelAddresses: [channel.channelAddress] };
    await change("settings_set", { ...scope, values: { paused: pauses || null } });
    const { values } = await readNow("settings_get", scope);
    if (values.paused !== pauses) {
      throw new Error(
        "It stays paused, since its chain or the whole node is. See “sluice settings”.",
      );
    }
    dialog.finish(`The channel is ${pauses ? "" : "no longer "}paused`, "good");
  }
  dialog.push(() => (
    <Form dialog={dialog} title={action} action={action} submit={submit}>
      <Facts>
        <IdFact name="With" id={counterpartyOf(channel)} />
      </Facts>
      <p>
        {pauses
          ? "It takes no new payments in either direction. Both of you can still withdraw and close."
          : "It takes payments again."}
      </p>
    </Form>
  ));
}

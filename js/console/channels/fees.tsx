// Sets a hub's fees on many channels at once. The confirmation names the channels.
import { signal } from "@preact/signals";
import { asPercent } from "../../ui/amounts.ts";
import { counted, formatCount } from "../../ui/format.ts";
import { confirm, type Review } from "../parts/confirm.tsx";
import { Dialog, Form } from "../parts/dialog.tsx";
import { AmountInput, assetOptions, Choice, Field, Input, Select } from "../parts/fields.tsx";
import { SideBySide, Tick } from "../parts/fields.tsx";
import { Badge, Callout, ShortId } from "../parts/text.tsx";
import type { Asset, ListedChannel } from "../store/api.ts";
import { change, read, type Params } from "../store/client.ts";
import { exact } from "../store/node.ts";
import { isAmong, selected } from "./selection.tsx";

type Scope = "selected" | "matching" | "default";

interface Fees {
  feePpm?: number | null;
  feeFlat?: string | null;
  imbalancePpm?: number | null;
}

const MOST_CHANNELS = 10_000;
const MOST_MATCHES_NAMED = 100;
const MILLION = 1_000_000;
const UNSET: Fees = { feePpm: null, feeFlat: null, imbalancePpm: null };
const TOO_MANY =
  `One change takes at most ${formatCount(MOST_CHANNELS)} channels, all or none. ` +
  "For more, set the default of an asset or of the whole node.";

const fits = (count: number) => count > 0 && count <= MOST_CHANNELS;

/** The filter has `matching` channels, of which `page` are on show. */
export function setFees(filter: Params, matching: number, page: ListedChannel[]) {
  const ticked = selected.value;
  const scope = signal<Scope | undefined>(fits(ticked.length) ? "selected" : undefined);
  const asset = new Choice<Asset | undefined>("Asset", [
    ["Every asset", undefined],
    ...assetOptions(),
  ]);
  const rate = new Field("Rate");
  const flat = new Field("Flat fee");
  const imbalance = new Field("Imbalance rate");
  const unset = signal(false);
  const dialog = new Dialog();

  function readFees(): Fees {
    if (!asset.value && flat.text) {
      throw new Error("A flat fee is an amount of one asset: choose which.");
    }
    const fees = {
      feePpm: rate.text ? rate.whole(MILLION) : undefined,
      feeFlat: asset.value && flat.optionalAmount(asset.value),
      imbalancePpm: imbalance.text ? imbalance.whole(MILLION) : undefined,
    };
    if (Object.values(fees).every((fee) => fee === undefined)) {
      throw new Error("Fill in at least one fee.");
    }
    return fees;
  }

  function submit() {
    const fees = unset.value ? UNSET : readFees();
    const chosen = asset.value;
    return confirm(dialog, {
      title: "Confirm the fees",
      isCostly: true,
      async review() {
        if (scope.value === "matching") {
          const channels = await findChannels(filter, chosen);
          const named = channels.slice(0, MOST_MATCHES_NAMED);
          const names = <Names channels={named} more={channels.length - named.length} />;
          return review(dialog, fees, chosen, channels, names);
        }
        return scope.value === "selected"
          ? review(dialog, fees, chosen, ticked, <Names channels={ticked} page={page} />)
          : review(dialog, fees, chosen);
      },
    });
  }

  const radio = (value: Scope, label: string, isOn = true) => (
    <label class="option">
      <input
        type="radio"
        name="scope"
        required
        disabled={!isOn}
        checked={scope.value === value}
        onChange={() => (scope.value = value)}
      />
      {label}
    </label>
  );

  dialog.push(() => (
    <Form dialog={dialog} title="Set fees" action="Review" submit={submit}>
      <fieldset>
        <legend>Apply to</legend>
        {ticked.length > 0 &&
          radio(
            "selected",
            `Those that are selected (${formatCount(ticked.length)})`,
            fits(ticked.length),
          )}
        {radio("matching", `All that match the filter (${formatCount(matching)})`, fits(matching))}
        {radio("default", "The default of an asset, or of the whole node")}
        {Math.max(matching, ticked.length) > MOST_CHANNELS && <p class="muted small">{TOO_MANY}</p>}
      </fieldset>
      <Select choice={asset} />
      <fieldset class="stack" disabled={unset.value}>
        <SideBySide>
          <Input field={rate} inputMode="numeric" hint="In millionths: 1000 is 0.1%." />
          <AmountInput field={flat} hint="In the chosen asset." />
        </SideBySide>
        <Input
          field={imbalance}
          inputMode="numeric"
          hint="In millionths, added as the hub's side runs down. An empty field changes nothing."
        />
      </fieldset>
      <Tick state={unset}>Unset these fees instead, so that the wider default holds</Tick>
    </Form>
  ));
}

async function findChannels(filter: Params, asset?: Asset) {
  const query = { ...filter, chainId: asset?.chainId, limit: MOST_CHANNELS };
  const { total, channels } = await read("chan_list", query);
  if (!fits(total)) {
    throw new Error(total === 0 ? "No channel matches." : TOO_MANY);
  }
  return channels;
}

/** With a page, those that are not on it are marked, and come first. */
function Names(props: { channels: ListedChannel[]; page?: ListedChannel[]; more?: number }) {
  const { channels, page, more = 0 } = props;
  const isHidden = (channel: ListedChannel) => page !== undefined && !isAmong(page, channel);
  const hidden = channels.filter(isHidden);
  return (
    <>
      {hidden.length > 0 && (
        <Callout tone="warning">
          This also changes {counted(hidden.length, "channel")} that the list does not show now.
        </Callout>
      )}
      <ul class="names" tabIndex={0} aria-label="Channels to change">
        {[...hidden, ...channels.filter((channel) => !isHidden(channel))].map((channel) => (
          <li key={channel.channelAddress}>
            <ShortId id={channel.channelAddress} /> with <ShortId id={channel.counterparty} />{" "}
            {isHidden(channel) && <Badge tone="warning">Not shown</Badge>}
          </li>
        ))}
        {more > 0 && <li class="muted">and {formatCount(more)} more that match the filter</li>}
      </ul>
    </>
  );
}

function review(
  dialog: Dialog,
  fees: Fees,
  asset?: Asset,
  channels?: ListedChannel[],
  names?: Review["notes"],
): Review {
  const wide = asset ? `every channel in ${asset.symbol}` : "the whole node";
  const target = channels ? counted(channels.length, "channel") : wide;
  const nearer = channels
    ? !asset && "A channel that has a fee of its own for one asset keeps it."
    : `A fee that is set for ${asset ? "" : "a chain, an asset or "}a channel still comes first.`;
  const rate = (ppm?: number | null) =>
    typeof ppm === "number" ? `${formatCount(ppm)} millionths (${asPercent(ppm)})` : undefined;
  return {
    figures: {
      For: target,
      Asset: asset ? `${asset.symbol} on chain ${asset.chainId}` : "Every asset",
      Fees: fees === UNSET ? "Unset" : undefined,
      Rate: rate(fees.feePpm),
      "Flat fee": fees.feeFlat && asset ? exact(fees.feeFlat, asset) : undefined,
      "Imbalance rate": rate(fees.imbalancePpm),
    },
    notes: [names, nearer && <p class="muted">{nearer}</p>],
    action: "Apply",
    async send() {
      const channelAddresses = channels?.map((channel) => channel.channelAddress);
      const scope = { chainId: asset?.chainId, assetId: asset?.assetId, channelAddresses };
      await change("settings_set", { ...scope, values: fees });
      const note = <p>Quotes that were already given hold for another minute at most.</p>;
      dialog.finish(`Fees changed for ${target}`, "good", note);
    },
  };
}

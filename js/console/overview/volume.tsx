// Plots of what the node moved and earned, for one asset and span.
import { sumOf, type Units } from "../../ui/amounts.ts";
import { counted } from "../../ui/format.ts";
import { assetChoice, Select } from "../parts/fields.tsx";
import { Card, Loaded, NoAssets } from "../parts/page.tsx";
import { Plot } from "../parts/plot.tsx";
import { slotsOf, spanChoice, type Span } from "../parts/span.ts";
import type { Asset, VolumeSum } from "../store/api.ts";
import { live } from "../store/live.ts";
import { assets, isHub, isSameAsset } from "../store/node.ts";

const asset = assetChoice();
const span = spanChoice(30);

export function Volume() {
  const tools = (
    <>
      <Select choice={asset} />
      <Select choice={span} />
    </>
  );
  return (
    <Card title={isHub() ? "Volume and earnings" : "Volume"} tools={tools}>
      {assets().length > 0 ? <VolumePlots asset={asset.value} span={span.value} /> : <NoAssets />}
    </Card>
  );
}

export function VolumePlots({ asset, span }: { asset: Asset; span: Span }) {
  const slots = slotsOf(span);
  return (
    <Loaded of={live("volume_get", { period: span.period, from: slots[0].from })}>
      {(all) => {
        const rows = all.filter((row) => isSameAsset(row, asset));
        const plot = (name: string, colour: string, partsOf: (row: VolumeSum) => Units[]) => {
          const bars = slots.map(({ start, label }) => ({
            label,
            value: sumOf(rows.filter((row) => Date.parse(row.start) === start).flatMap(partsOf)),
          }));
          return <Plot name={name} colour={colour} unit={asset} period={span.period} bars={bars} />;
        };
        const count = rows.reduce((sum, row) => sum + row.count, 0);
        const volume = `Volume of ${counted(count, "payment")}`;
        return isHub() ? (
          <div class="pair charts">
            {plot(volume, "ours", (row) => [row.sent, row.received, row.forwarded])}
            {plot("Earnings", "second", (row) => [row.earned])}
          </div>
        ) : (
          <div class="pair charts">
            {plot("Sent", "ours", (row) => [row.sent])}
            {plot("Received", "second", (row) => [row.received])}
          </div>
        );
      }}
    </Loaded>
  );
}

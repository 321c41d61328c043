// The forwards and quotes that a hub refused: when, why, and what fees that cost it.
import { sumOf } from "../../ui/amounts.ts";
import { asWords, counted, formatCount } from "../../ui/format.ts";
import { UserText } from "../../ui/user-text.tsx";
import { ChannelLink } from "../channels/details.tsx";
import { assetChoice, Select } from "../parts/fields.tsx";
import { Movement } from "../parts/movement.tsx";
import { Card, Empty, Loaded, Page, Rows } from "../parts/page.tsx";
import { Plot } from "../parts/plot.tsx";
import { Ranking } from "../parts/ranking.tsx";
import { slotsOf, spanChoice } from "../parts/span.ts";
import type { Asset, RefusalSum } from "../store/api.ts";
import { live } from "../store/live.ts";
import { assets, brief } from "../store/node.ts";

const MOST_SUMS = 100;
const asset = assetChoice();
const span = spanChoice(7);

export function RefusalsPage() {
  const from = slotsOf(span.value)[0].from;
  const tools = (
    <div class="inline">
      <Select choice={span} />
    </div>
  );
  return (
    <Page title="Refusals" tools={tools}>
      {assets().length > 0 && (
        <Card title="Over time" tools={<Select choice={asset} />}>
          <OverTime unit={asset.value} />
        </Card>
      )}
      <Loaded of={live("refusals_get", { from, limit: MOST_SUMS })}>
        {(sums) =>
          sums.length > 0 ? (
            <Causes sums={sums} />
          ) : (
            <Empty title="No refusals">The hub refused no forward or quote in this time.</Empty>
          )
        }
      </Loaded>
    </Page>
  );
}

function OverTime({ unit }: { unit: Asset }) {
  const { period } = span.value;
  const slots = slotsOf(span.value);
  const answers = slots.map(({ from, until }) =>
    live("refusals_get", { from, until, limit: MOST_SUMS }),
  );
  const data = answers.every((one) => one.data) ? answers.map((one) => one.data!) : undefined;
  const isOfUnit = (sum: RefusalSum) =>
    sum.chainId === unit.chainId && sum.assetId === unit.assetId;
  return (
    <Loaded of={{ data, error: answers.find((one) => one.error)?.error }}>
      {(all) => {
        const bars = (valueOf: (sum: RefusalSum) => bigint) =>
          slots.map(({ label }, index) => ({ label, value: sumOf(all[index].map(valueOf)) }));
        return (
          <>
            <div class="pair charts">
              <Plot
                name="Forwards and quotes of all assets"
                colour="locked"
                unit={{ symbol: "refused", decimals: 0 }}
                period={period}
                bars={bars((sum) => BigInt(sum.count))}
              />
              <Plot
                name="Fees lost"
                colour="second"
                unit={unit}
                period={period}
                bars={bars((sum) => (isOfUnit(sum) ? BigInt(sum.fees) : 0n))}
              />
            </div>
            {all.some((sums) => sums.length === MOST_SUMS) && <CutShort />}
          </>
        );
      }}
    </Loaded>
  );
}

const CutShort = () => (
  <p class="footnote muted small">
    This counts only the {MOST_SUMS} costliest causes. <code>sluice refusals</code> lists more.
  </p>
);

function Causes({ sums }: { sums: RefusalSum[] }) {
  const ranks = [...new Set(sums.map((sum) => sum.reason))]
    .map((reason) => {
      const size = sumOf(
        sums.filter((sum) => sum.reason === reason).map((sum) => BigInt(sum.count)),
      );
      return { name: asWords(reason), size, text: formatCount(Number(size)), colour: "locked" };
    })
    .sort((a, b) => Number(b.size - a.size));
  return (
    <>
      <Card title="By reason">
        <Ranking ranks={ranks} />
      </Card>
      <Card title="The costliest first">
        <Rows>{sums.map(causeRow)}</Rows>
        {sums.length === MOST_SUMS && <CutShort />}
      </Card>
    </>
  );
}

function causeRow(sum: RefusalSum) {
  const { kind, reason, chainId, assetId, channelAddress: from, nextChannelAddress: to } = sum;
  const detail = (
    <>
      {from && [" · from ", <ChannelLink id={from} />]}
      {to && [" · to ", <ChannelLink id={to} />]}
      <div>
        <UserText text={sum.message} />
      </div>
    </>
  );
  return (
    <Movement
      key={[kind, reason, chainId, assetId, from, to].join()}
      icon="×"
      isBad
      title={`${asWords(reason)}: ${counted(sum.count, kind)}`}
      time={sum.lastAt}
      detail={detail}
    >
      {chainId && assetId && kind === "forward" && (
        <>
          <span>{brief(sum.amount, { chainId, assetId })}</span>
          <div class="muted small">{brief(sum.fees, { chainId, assetId })} in fees lost</div>
        </>
      )}
    </Movement>
  );
}

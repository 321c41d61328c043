// Works out a channel's balances from this node's side, and draws them.
import { asPercent, briefUnits, sumOf } from "../../ui/amounts.ts";
import { ShareBar } from "../parts/share-bar.tsx";
import { Badge } from "../parts/text.tsx";
import type { Asset, AssetName, Channel } from "../store/api.ts";
import { live, readNow } from "../store/live.ts";
import { assetOf, assets, brief, exact, isHub, ownAddress } from "../store/node.ts";

export interface Balance {
  asset: Asset;
  ours: bigint;
  theirs: bigint;
  locked: bigint;
}

export const sideOf = (channel: Channel) => (channel.alice === ownAddress() ? 0 : 1);

export const counterpartyOf = (channel: Channel) => [channel.bob, channel.alice][sideOf(channel)];

export const liveChannel = (channelAddress: string) =>
  live("chan_getChannelState", { channelAddress });

export const readChannel = ({ channelAddress }: Channel) =>
  readNow("chan_getChannelState", { channelAddress });

/** The channel as the store has it now. */
export const current = (channel: Channel) => liveChannel(channel.channelAddress).data ?? channel;

export const assetsOn = ({ chainId }: Channel) => assets().filter((one) => one.chainId === chainId);

export function balanceOf(channel: Channel, assetId: string): Balance {
  const index = channel.assetIds.indexOf(assetId);
  const amounts = channel.balances[index]?.amount ?? ["0", "0"];
  return {
    asset: assetOf({ chainId: channel.chainId, assetId }),
    ours: BigInt(amounts[sideOf(channel)]),
    theirs: BigInt(amounts[1 - sideOf(channel)]),
    locked: BigInt(channel.locked[index] ?? 0),
  };
}

export const balancesOf = (channel: Channel) =>
  channel.assetIds.map((assetId) => balanceOf(channel, assetId));

export const spendable = (channel: Channel) => balancesOf(channel).filter(({ ours }) => ours > 0n);

/** Such as "13 TST and 2 ETH", and empty for nothing. */
export const listed = (channel: Channel, part: "ours" | "locked") =>
  balancesOf(channel)
    .filter((balance) => balance[part] > 0n)
    .map((balance) => exact(balance[part], balance.asset))
    .join(" and ");

/** For the actions that the node has no quote for. */
export function requireFunds(needed: bigint, held: bigint, asset: AssetName, nextStep: string) {
  if (needed > held) {
    throw new Error(`You need ${exact(needed - held, asset)} more. ${nextStep}`);
  }
}

export function Balances({ channel }: { channel: Channel }) {
  const { channelAddress, status } = channel;
  const started = (live("chan_listPendingDeposits").data ?? []).filter(
    (deposit) => deposit.channelAddress === channelAddress,
  );
  const fees = isHub() && status === "open" ? live("chan_getFees", { channelAddress }).data : [];
  const assetIds = [...new Set([...channel.assetIds, ...started.map((one) => one.assetId)])];

  /** Once mined, one of the node's own deposits is in both answers. */
  function confirming(assetId: string) {
    const mined = channel.unconfirmedDeposits[channel.assetIds.indexOf(assetId)] ?? ["0", "0"];
    const own = sumOf(started.filter((one) => one.assetId === assetId).map((one) => one.amount));
    const [ours, theirs] = [sideOf(channel), 1 - sideOf(channel)].map((side) =>
      BigInt(mined[side]),
    );
    return (own > ours ? own : ours) + theirs;
  }

  function feeOf(asset: Asset) {
    const fee = fees?.find(({ assetId }) => assetId === asset.assetId);
    if (!fee) {
      return undefined;
    }
    const flat = fee.feeFlat === "0" ? "" : ` + ${brief(fee.feeFlat, asset)}`;
    const surcharge = fee.feePpm - fee.baseFeePpm;
    const why = surcharge > 0 ? `, with ${asPercent(surcharge)} for imbalance` : "";
    return `fee ${asPercent(fee.feePpm)}${flat}${why}`;
  }

  const bars = assetIds
    .map((assetId) => ({ ...balanceOf(channel, assetId), arriving: confirming(assetId) }))
    .filter(({ ours, theirs, locked, arriving }) => ours + theirs + locked + arriving > 0n);
  return (
    <div class="balances">
      {bars.length === 0 && <p class="muted">No funds</p>}
      {bars.map((bar) => (
        <Bar key={bar.asset.assetId} {...bar} note={feeOf(bar.asset)} />
      ))}
    </div>
  );
}

function Bar(props: Balance & { arriving: bigint; note?: string }) {
  const { asset, ours, theirs, locked, arriving, note } = props;
  const summary = `Yours ${exact(ours, asset)}, locked ${exact(locked, asset)}, theirs ${exact(theirs, asset)}`;
  return (
    <div class="balance" title={summary}>
      <span>
        {briefUnits(ours, asset.decimals)} <b>{asset.symbol}</b>
      </span>
      <span class="muted note">
        {note} {arriving > 0n && <Badge tone="warning">{brief(arriving, asset)} confirming</Badge>}
      </span>
      <span class="muted">{briefUnits(theirs, asset.decimals)}</span>
      <ShareBar
        label={summary}
        shares={[
          ["ours", ours],
          ["locked", locked],
          ["theirs", theirs],
        ]}
      />
    </div>
  );
}

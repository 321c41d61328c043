// Moves funds back to the user's Ethereum wallet: a part, all, or all without the hub.
import { useSignal } from "@preact/signals";
import type { AssetInfo, Payment, Peer } from "sluice-peer";
import { formatAmount } from "../../ui/amounts.ts";
import { AssetChoice, Field, Form, unitsOf } from "../parts/form.tsx";
import { Callout, Done, Facts, FeeWarning, Screen, goHome } from "../parts/screen.tsx";
import { amountOf, isCoin } from "../parts/words.ts";
import { assetsInOrder, spendable } from "../state/funds.ts";
import { chainName } from "../state/hub.ts";
import { status } from "../state/session.ts";
import { Notices } from "./home.tsx";

interface Sum {
  asset: AssetInfo;
  units: bigint;
}

interface Order {
  sums: Sum[];
  /** Missing if the hub does not send it. */
  fee?: Sum;
  isForced?: boolean;
  run(): Promise<Payment[]>;
}

const inWords = ({ asset, units }: Sum) => formatAmount(units, asset);
const asAmount = ({ asset, units }: Sum) => ({ assetId: asset.assetId, amount: units });

export function TakeOut({ peer }: { peer: Peer }) {
  const assets = assetsInOrder(peer);
  const asset = useSignal(assets[0]);
  const typed = useSignal("");
  const order = useSignal<Order | undefined>(undefined);
  const paidOut = useSignal<Payment[] | undefined>(undefined);
  const { channel, connected, searching, disputeDeadline, watchtower, hasGas } = status.value!;
  const all = () =>
    assets.map((one) => ({ asset: one, units: spendable(one) })).filter(({ units }) => units > 0n);

  async function feeFor(what: "withdrawal" | "close", one: AssetInfo): Promise<Sum | undefined> {
    const units = await peer.hubFee(what, one.assetId);
    return units === undefined ? undefined : { asset: one, units: BigInt(units) };
  }

  async function reviewPart() {
    const sum = { asset: asset.value, units: unitsOf(typed.value, asset.value) };
    const fee = await feeFor("withdrawal", sum.asset);
    const most = spendable(sum.asset) - (fee?.units ?? 0n);
    if (sum.units > most) {
      throw new Error(
        `After the hub's fee you can take out ${inWords({ ...sum, units: most > 0n ? most : 0n })}`,
      );
    }
    const options = { paymentId: crypto.randomUUID(), maxFee: asAmount(fee ?? { ...sum, units: 0n }) };
    order.value = { sums: [sum], fee, run: async () => [await peer.withdraw(asAmount(sum), options)] };
  }

  async function reviewAll() {
    const fees = await Promise.all(all().map((sum) => feeFor("close", sum.asset)));
    const fee = fees.find((one) => one && one.units <= spendable(one.asset));
    order.value = {
      sums: all().map((sum) => (sum.asset === fee?.asset ? { ...sum, units: sum.units - fee.units } : sum)),
      fee,
      run: () => peer.closeChannel({ maxFee: asAmount(fee ?? { asset: assets[0], units: 0n }) }),
    };
  }

  const reviewForced = () =>
    (order.value = { sums: all(), isForced: true, run: () => peer.closeChannel({ force: true }) });

  if (paidOut.value) {
    const sums = paidOut.value.map((payment) => amountOf(peer, payment)).join(" and ");
    return (
      <Screen title={sums ? `Sent ${sums} to your wallet` : "Nothing was left to take out"} tone="good">
        <Done />
      </Screen>
    );
  }
  if (order.value) {
    const { sums, fee, isForced, run } = order.value;
    const isDispute = isForced || channel === "disputed";
    const isGuarded = watchtower === "ready";
    const disputing = disputeDeadline || isGuarded ? undefined : "Confirm it in your wallet, if that asks you.";
    const hasBegun = channel === "disputed";
    const title = isForced ? "Leave without the hub" : "Check and take out";
    const forcedGas = isGuarded ? "Your watchtower pays it" : "Your wallet pays it, now and for the payout";
    return (
      // With a key, so that its form is not the last screen's, whose time for reading is over.
      <Screen key="review" title={title} onBack={() => (order.value = undefined)}>
        {sums.map((sum) => (
          <p key={sum.asset.assetId} class="amount">
            {inWords(sum)}
          </p>
        ))}
        <Facts
          of={{
            To: <code class="whole">{peer.walletAddress}</code>,
            "Hub's fee": fee && inWords(fee),
            Gas: isForced ? forcedGas : fee ? "The hub pays it" : "Your wallet may have to pay it",
          }}
        />
        <FeeWarning fee={fee?.units} amount={sums.find((sum) => sum.asset === fee?.asset)?.units ?? 0n} />
        {isForced && !hasBegun && (
          <Callout tone="warning">
            This starts a dispute on the chain, which takes days and cannot be undone. Do it only if the hub
            stays away.
          </Callout>
        )}
        {isForced && !hasBegun && !isGuarded && !hasGas && (
          <Callout tone="warning">
            Your wallet has too little gas for this. Send it some {assets.find(isCoin)?.symbol ?? "coin"} on{" "}
            {chainName(peer.chainId)} first.
          </Callout>
        )}
        {(channel === "disputed" || channel === "closing") && <Notices />}
        <Form
          guarded
          button={isForced ? (hasBegun ? "Go on with the dispute" : "Start the dispute") : "Take out"}
          look={isForced ? "danger" : "primary"}
          busyText={isDispute ? disputing : "Waiting for the chain. On some chains that takes twenty minutes."}
          onSubmit={async () => (paidOut.value = await run())}
        />
      </Screen>
    );
  }
  return (
    <Screen title="Take out" onBack={goHome}>
      {channel === "none" && !searching && <p class="muted">There is nothing to take out.</p>}
      {(searching || !connected || channel === "closing" || channel === "disputed") && <Notices />}
      {channel === "open" && (
        <Form button="Continue" onSubmit={reviewPart} busyText="Asking the hub for its fee…">
          <Field
            label={`Amount in ${asset.value.symbol}`}
            kind="amount"
            value={typed}
            hint={`You have ${formatAmount(spendable(asset.value), asset.value)}.`}
          />
          <AssetChoice all={assets} value={asset} />
        </Form>
      )}
      {channel === "frozen" && (
        <p>
          The balance comes from your hub, and from your watchtower if you have named it in the{" "}
          <a href="#settings">settings</a>. A dishonest hub could leave out what you were last paid.
        </p>
      )}
      {(channel === "open" || channel === "frozen") && (
        <Form
          button="Take out everything"
          look={channel === "frozen" ? "primary" : ""}
          onSubmit={reviewAll}
          busyText="Asking the hub for its fee…"
        />
      )}
      {channel !== "none" && (
        <button type="button" class="quiet" onClick={reviewForced}>
          The hub does not help?
        </button>
      )}
    </Screen>
  );
}

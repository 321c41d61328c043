// Moves funds in from the user's Ethereum wallet.
import { useSignal, useSignalEffect } from "@preact/signals";
import type { AssetInfo, Peer } from "sluice-peer";
import { formatAmount } from "../../ui/amounts.ts";
import { AssetChoice, Check, Field, Form, unitsOf } from "../parts/form.tsx";
import { Callout, Done, Facts, FeeWarning, Screen, Waiting } from "../parts/screen.tsx";
import { isCoin, isUnknown, mayHaveHappened, sentenceOf } from "../parts/words.ts";
import { assetsInOrder } from "../state/funds.ts";
import { payments, status } from "../state/session.ts";
import { Notices } from "./home.tsx";

interface Order {
  /** The same for each try, so that none deposits twice. */
  paymentId: string;
  asset: AssetInfo;
  amount: bigint;
  /** Missing if the wallet sends it, with its own gas. */
  fee?: bigint;
}

interface Props {
  peer: Peer;
  wanted?: AssetInfo;
  onLeave(): void;
}

export function AddFunds({ peer, wanted, onLeave }: Props) {
  const assets = assetsInOrder(peer);
  const asset = useSignal(assets.find(({ assetId }) => assetId === wanted?.assetId) ?? assets[0]);
  const typed = useSignal("");
  const inWallet = useSignal("");
  const order = useSignal<Order | undefined>(undefined);
  useSignalEffect(() => {
    const chosen = asset.value;
    inWallet.value = "";
    peer.walletBalance(chosen.assetId).then(
      (units) =>
        chosen === asset.value && (inWallet.value = `Your wallet has ${formatAmount(units, chosen)}.`),
      (error) => (inWallet.value = sentenceOf(error)),
    );
  });

  async function review() {
    const chosen = asset.value;
    const amount = unitsOf(typed.value, chosen);
    const [held, asked] = await Promise.all([
      peer.walletBalance(chosen.assetId),
      isCoin(chosen) ? undefined : peer.hubFee("deposit", chosen.assetId),
    ]);
    const fee = asked === undefined ? undefined : BigInt(asked);
    const most = BigInt(held) - (fee ?? 0n);
    if (amount > most) {
      throw new Error(
        most > 0n
          ? `You can add at most ${formatAmount(most, chosen)}${fee ? ", since the hub's fee comes on top" : ""}`
          : `Send some ${chosen.symbol} to your wallet first, at ${peer.walletAddress}`,
      );
    }
    order.value = { paymentId: crypto.randomUUID(), asset: chosen, amount, fee };
  }

  if (order.value) {
    return <Confirm peer={peer} order={order.value} onBack={() => (order.value = undefined)} onLeave={onLeave} />;
  }
  const { channel, searching } = status.value!;
  return (
    <Screen title="Add funds" onBack={onLeave}>
      {searching || channel === "frozen" || channel === "closing" ? (
        <Notices />
      ) : (
        <Form button="Continue" onSubmit={review} busyText="Asking the hub for its fee…">
          <Field label={`Amount in ${asset.value.symbol}`} kind="amount" value={typed} hint={inWallet.value || "\u00a0"} />
          <AssetChoice all={assets} value={asset} />
        </Form>
      )}
    </Screen>
  );
}

function Confirm({ peer, order, onBack, onLeave }: Props & { order: Order; onBack(): void }) {
  const { paymentId, asset, amount, fee } = order;
  const understands = useSignal(false);
  const { watchtower, warnings } = status.value!;
  const isFirst = useSignal(!payments.value.some(({ kind }) => kind === "deposit")).value;
  const stored = payments.value.find((payment) => payment.paymentId === paymentId);
  const refusal = useSignal("");
  const text = formatAmount(amount, asset);

  async function add() {
    if (watchtower === "none" && isFirst && !understands.value) {
      throw new Error("Tick the box above to go on without a watchtower");
    }
    const { assetId } = asset;
    try {
      await peer.deposit({ assetId, amount }, { paymentId, maxFee: { assetId, amount: fee ?? 0n } });
    } catch (error) {
      if (!mayHaveHappened(error)) {
        throw error;
      }
      refusal.value = "It has not been sent yet, and may still be. Watch your activity before you add more.";
    }
  }

  if (stored?.status === "succeeded") {
    return (
      <Screen title={`Added ${text}`} tone="good">
        <p class="muted">You can pay with it now.</p>
        {watchtower === "unreachable" && <Notices />}
        <Done onClick={onLeave} />
      </Screen>
    );
  }
  if (stored && isUnknown(stored)) {
    return (
      <Screen title="It may have been sent" tone="warning">
        <p role="alert">Look at your balance and your Ethereum wallet before you add more.</p>
        <Done onClick={onLeave} />
      </Screen>
    );
  }
  if (stored) {
    const hasFailed = stored.status === "failed";
    return (
      <Screen title={hasFailed ? "It did not go through" : `Adding ${text}`} tone={hasFailed ? "bad" : undefined}>
        {hasFailed && <p role="alert">{sentenceOf(stored.failure)}</p>}
        {!hasFailed && refusal.value && <Callout tone="warning">{refusal.value}</Callout>}
        {!hasFailed && fee === undefined && <p>Confirm it in your wallet, if that asks you.</p>}
        {!hasFailed && <Waiting>Waiting for the chain. On some chains that takes twenty minutes.</Waiting>}
        <button type="button" onClick={onLeave}>
          Back
        </button>
      </Screen>
    );
  }
  return (
    <Screen title="Check and add" onBack={onBack}>
      <p class="amount">{text}</p>
      <Facts
        of={{
          "Hub's fee": fee !== undefined && formatAmount(fee, asset),
          "From your wallet": formatAmount(amount + (fee ?? 0n), asset),
          Gas: fee === undefined ? "Your wallet pays it" : "The hub pays it",
        }}
      />
      <FeeWarning fee={fee} amount={amount} />
      <Form button={`Add ${text}`} onSubmit={add} busyText="Confirm it in your wallet.">
        {watchtower === "none" && isFirst && (
          <Callout tone="warning">
            <p>
              {sentenceOf(warnings.find(({ reason }) => reason === "NO_WATCHTOWER"))}{" "}
              <a href="#settings">Add a watchtower</a>
            </p>
            <Check value={understands}>Go on without a watchtower</Check>
          </Callout>
        )}
        {watchtower === "unreachable" && <Notices />}
        {watchtower !== "none" && watchtower !== "ready" && (
          <Callout tone="warning">
            Your watchtower guards nothing yet. Until the settings say that it does, your wallet needs gas to
            get the funds out if the hub fails.
          </Callout>
        )}
      </Form>
    </Screen>
  );
}

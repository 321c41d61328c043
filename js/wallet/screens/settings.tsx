// The sites that may pay with no question, the watchtower, and the connection.
import { useSignal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import type { Peer } from "sluice-peer";
import { formatAmount } from "../../ui/amounts.ts";
import { CopyButton } from "../../ui/copy-button.tsx";
import { formatTime } from "../../ui/format.ts";
import { Form } from "../parts/form.tsx";
import { Callout, Facts, Screen, goHome } from "../parts/screen.tsx";
import { assetOf, sentenceOf } from "../parts/words.ts";
import { type Allowance, allowancesOf, revoke } from "../state/allowances.ts";
import { chainName } from "../state/hub.ts";
import { type Joined, changeProvider, disconnect, status } from "../state/session.ts";
import { ProviderField, WatchtowerField } from "./join.tsx";

export function Settings({ peer, joined }: { peer: Peer; joined: Joined }) {
  const address = (text: string) => <code class="whole">{text}</code>;
  return (
    <>
      <Screen title="Settings" onBack={goHome}>
        <Facts
          of={{
            Wallet: address(peer.walletAddress),
            Hub: address(peer.hub),
            Chain: chainName(peer.chainId),
          }}
        />
      </Screen>
      <Allowances peer={peer} />
      <Watchtower peer={peer} />
      <section class="card stack">
        <h2>Connection</h2>
        <p class="muted small">Save the hub's join link. If the hub is gone, another device needs it to find your funds.</p>
        <textarea aria-label="Join link" readOnly rows={2} value={joined.link} />
        <CopyButton label="Copy join link" text={joined.link} />
        <Connection joined={joined} button="Change provider" />
      </section>
    </>
  );
}

export function Connection({ joined, button }: { joined: Joined; button: string }) {
  const rpcUrl = useSignal(joined.rpcUrl);
  return (
    <>
      <Form button={button} look="" onSubmit={() => changeProvider(joined, rpcUrl.value.trim())}>
        <ProviderField value={rpcUrl} />
      </Form>
      <Form button="Use another wallet" look="" onSubmit={disconnect} />
      <p class="muted small">
        This browser keeps the key that spends your funds. On a shared device, take them out before you leave.
      </p>
    </>
  );
}

function Allowances({ peer }: { peer: Peer }) {
  const all = useSignal<Allowance[] | undefined>(undefined);
  useEffect(() => void allowancesOf(peer).then((found) => (all.value = found)), [peer, all]);
  return (
    <section class="card stack" aria-label="Allowances">
      <h2>Sites that need not ask</h2>
      {all.value?.length === 0 && <p class="muted">None. Every site has to ask you.</p>}
      {all.value?.map(({ origin, assetId, left, until }) => (
        <Form key={origin} button="End this allowance" look="" onSubmit={async () => (all.value = await revoke(peer, origin))}>
          <p>
            <b>{origin}</b> may take {formatAmount(left, assetOf(peer, assetId))} more, until {formatTime(until)}.
          </p>
        </Form>
      ))}
    </section>
  );
}

function Watchtower({ peer }: { peer: Peer }) {
  const named = useSignal("");
  const { watchtower, warnings } = status.value!;
  const warning = warnings.find(({ reason }) => reason.includes("WATCHTOWER"));
  return (
    <section class="card stack">
      <h2>Watchtower</h2>
      {warning ? (
        <Callout tone="warning">{sentenceOf(warning)}</Callout>
      ) : (
        <p>
          {watchtower === "ready"
            ? "A watchtower guards your funds."
            : "The watchtower is connected, and does not have your balance yet. It is told whenever that changes."}
        </p>
      )}
      {peer.watchtower && (
        <p class="muted small">
          Save its name, to give it on another device: <code class="whole">{peer.watchtower}</code>
        </p>
      )}
      <p class="muted small">
        Its operator must list you as a client, by the address <code class="whole">{peer.address}</code>.
      </p>
      <Form
        button={watchtower === "none" ? "Use this watchtower" : "Change watchtower"}
        look=""
        onSubmit={() => peer.useWatchtower(named.value.trim()).then(() => (named.value = ""))}
      >
        <WatchtowerField value={named} />
      </Form>
    </section>
  );
}

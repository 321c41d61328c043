// The first screen: connecting a wallet, which also finds the funds that it had here.
import { type Signal, useSignal } from "@preact/signals";
import { type Hex, decodeLink } from "sluice-peer";
import { CopyButton } from "../../ui/copy-button.tsx";
import { Choice, Field, Form } from "../parts/form.tsx";
import { Callout, Screen } from "../parts/screen.tsx";
import { accountsOf, browserWallets } from "../state/browser-wallets.ts";
import { type Description, chainName, usualProvider } from "../state/hub.ts";
import { type NewKey, join } from "../state/session.ts";
import { siteRequest } from "../state/site-request.ts";

const CHECKED_DIGITS = 6;

export function Join({ description }: { description?: Description }) {
  const pasted = useSignal("");
  const link = useSignal(description?.joinLink);
  return link.value ? (
    <Connect link={link.value} description={description} />
  ) : (
    <Screen title="Choose a hub">
      <Form button="Continue" onSubmit={() => decodeLink(pasted.value) && (link.value = pasted.value)}>
        <Field
          label="The hub's join link"
          kind="long"
          value={pasted}
          hint="It starts with sluicejoin1. The hub's operator gives it out."
        />
      </Form>
    </Screen>
  );
}

function Connect({ link, description }: { link: string; description?: Description }) {
  const { chainIds } = decodeLink(link);
  const chainId = useSignal(chainIds[0]);
  const rpcUrl = useSignal(usualProvider(chainIds[0], description));
  const walletId = useSignal("");
  const watchtower = useSignal("");
  const key = useSignal("");
  const wallets = browserWallets();
  const wallet = wallets.find(({ id }) => id === walletId.value) ?? wallets.at(0);

  async function connect() {
    if (!wallet) {
      throw new Error("This browser has no Ethereum wallet");
    }
    if (!/^https?:\/\//i.test(rpcUrl.value.trim())) {
      throw new Error("Give the chain provider's URL under More options");
    }
    const [account] = await accountsOf(wallet);
    if (!account) {
      throw new Error("Your wallet has shared no account");
    }
    await join(
      { link, rpcUrl: rpcUrl.value.trim(), walletId: wallet.id, account },
      {
        key: (key.value.replace(/\s/g, "") || undefined) as Hex | undefined,
        watchtower: watchtower.value.trim() || undefined,
      },
    );
  }

  return (
    <Screen title="Pay in a moment, with no gas">
      {siteRequest.value && (
        <p class="box">
          <b>{siteRequest.value.origin}</b> asks for a payment. You will see it once you are connected.
        </p>
      )}
      <p>
        Add funds once from your Ethereum wallet on {chainName(chainId.value)}. Then pay and be paid
        here, and take out the rest when you like.
      </p>
      <p class="muted">Been here before? Connect the same wallet to get your funds back.</p>
      {!wallet && (
        <Callout tone="warning">
          No wallet was found. On a phone, open this page in your wallet app's browser. On a computer,
          install a wallet extension.
          <CopyButton label="Copy this page's link" text={location.href} />
        </Callout>
      )}
      <Form button="Connect wallet" onSubmit={connect} busyText="Sign twice in your wallet. It is free.">
        <Choice
          label="Wallet"
          all={wallets}
          chosen={wallets.find((one) => one === wallet)!}
          nameOf={({ name }) => name}
          onChoose={({ id }) => (walletId.value = id)}
        />
        <Choice
          label="Chain"
          all={chainIds}
          chosen={chainId.value}
          nameOf={chainName}
          onChoose={(id) => {
            chainId.value = id;
            rpcUrl.value = usualProvider(id, description);
          }}
        />
        <details open={usualProvider(chainId.value, description) === "" || undefined}>
          <summary>More options</summary>
          <div class="stack">
            <ProviderField value={rpcUrl} />
            <WatchtowerField value={watchtower} />
            <Field
              label="Saved key"
              kind="code"
              value={key}
              hint="Only if this page once told you to save a key."
            />
          </div>
        </details>
      </Form>
      <p class="muted small">
        You trust <b>{location.host}</b> with this page's code, which can spend what you add.
      </p>
    </Screen>
  );
}

type Text = { value: Signal<string> };

export const ProviderField = ({ value }: Text) => (
  <Field
    label="Chain provider"
    kind="code"
    value={value}
    hint="The URL from which this page reads the chain, to check on the hub."
  />
);

export const WatchtowerField = ({ value }: Text) => (
  <Field
    label="Watchtower"
    kind="code"
    value={value}
    hint="A server that guards your funds while this page is closed, as 0xADDRESS@wss://host/."
  />
);

export function SaveKey({ asked: { key, saved, refused } }: { asked: NewKey }) {
  const ending = useSignal("");
  const isHidden = useSignal(false);
  function check() {
    if (ending.value.trim().toLowerCase().slice(-CHECKED_DIGITS) !== key.slice(-CHECKED_DIGITS)) {
      throw new Error("That is not how the key ends. Go back, and save it again");
    }
    saved();
  }
  const leave = () => refused(new Error("Put the key that you have under More options, as Saved key"));
  return isHidden.value ? (
    <Screen title="Check your key" onBack={() => (isHidden.value = false)}>
      <Form key="check" button="Continue" onSubmit={check}>
        <Field label={`The last ${CHECKED_DIGITS} characters of the key`} kind="code" value={ending} />
      </Form>
    </Screen>
  ) : (
    <Screen title="Save your key">
      <p>
        Your wallet signs differently each time, so it cannot find your funds again by itself. If this
        browser loses its data, only this key gets them back.
      </p>
      <code class="whole box">{key}</code>
      <Callout tone="warning">Whoever has it can spend your funds. Keep it in a password manager.</Callout>
      <CopyButton label="Copy key" text={key} />
      <button type="button" class="primary" onClick={() => (isHidden.value = true)}>
        I have saved it
      </button>
      <button type="button" class="quiet" onClick={leave}>
        I have a key from before
      </button>
    </Screen>
  );
}

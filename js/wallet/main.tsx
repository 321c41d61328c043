// The wallet page: a peer in the browser, for people.
import { signal } from "@preact/signals";
import { render } from "preact";
import type { Peer } from "sluice-peer";
import { Callout, Screen, Waiting, goHome } from "./parts/screen.tsx";
import { sentenceOf } from "./parts/words.ts";
import { AddFunds } from "./screens/add-funds.tsx";
import { Home } from "./screens/home.tsx";
import { Join, SaveKey } from "./screens/join.tsx";
import { Paste, Pay } from "./screens/pay.tsx";
import { Receive } from "./screens/receive.tsx";
import { Connection, Settings } from "./screens/settings.tsx";
import { TakeOut } from "./screens/take-out.tsx";
import { keepOfflineCopy } from "./state/offline-copy.ts";
import { type Joined, moveHere, newKey, session, startSession } from "./state/session.ts";
import { listenToOpener, siteRequest } from "./state/site-request.ts";
import "../ui/theme.css";
import "../ui/controls.css";
import "./wallet.css";

const route = signal(readRoute());
const isAsked = route.value.name === "ask" && window.opener !== null;

function readRoute() {
  const [[name, text] = ["", ""]] = new URLSearchParams(location.hash.slice(1));
  return { name, text };
}

function Wallet() {
  return (
    <main class="wallet">
      <header>
        <img src="logo.svg" alt="" width={28} height={28} />
        <b>Sluice wallet</b>
        {session.value.is === "open" && <a href="#settings">Settings</a>}
      </header>
      {newKey.value && <SaveKey asked={newKey.value} />}
      <div class="stack" hidden={newKey.value !== undefined}>
        <Body />
      </div>
    </main>
  );
}

function Body() {
  const now = session.value;
  switch (now.is) {
    case "starting":
      return (
        <>
          <Waiting>Opening your wallet…</Waiting>
          <p class="muted aside late">If it does not open, close the wallet's other tabs.</p>
        </>
      );
    case "elsewhere":
      return (
        <Screen title="Open in another tab">
          <p class="muted">The wallet works in one tab at a time. It comes back here when that one closes.</p>
          <button type="button" class="primary" onClick={moveHere}>
            Use it here
          </button>
        </Screen>
      );
    case "new":
      return <Join description={now.description} />;
    case "failed":
      return (
        <Screen title="The wallet could not open">
          <Callout tone="bad">{sentenceOf(now.error)}</Callout>
          <Connection joined={now.joined} button="Try again" />
        </Screen>
      );
    case "open":
      return <Open peer={now.peer} joined={now.joined} />;
  }
}

function Open({ peer, joined }: { peer: Peer; joined: Joined }) {
  const { name, text } = route.value;
  const site = siteRequest.value;
  switch (name) {
    case "add":
      return <AddFunds peer={peer} onLeave={goHome} />;
    case "receive":
      return <Receive peer={peer} />;
    case "take-out":
      return <TakeOut peer={peer} />;
    case "settings":
      return <Settings peer={peer} joined={joined} />;
  }
  if (isAsked) {
    return site ? <Pay peer={peer} text={site.invoice} site={site} /> : <Waiting>Waiting for the site…</Waiting>;
  }
  if (name !== "pay" && name !== "ask") {
    return <Home peer={peer} />;
  }
  return text ? <Pay key={text} peer={peer} text={text} /> : <Paste peer={peer} />;
}

function refuse(why: string) {
  render(
    <main class="wallet">
      <Callout tone="bad">{why}</Callout>
    </main>,
    document.body,
  );
}

// A host of static files may not send the header that forbids frames.
if (window.top !== window) {
  refuse("The wallet does not work inside another page. Open it in a tab of its own.");
} else if (!window.isSecureContext) {
  refuse("The wallet needs HTTPS, since anyone on the network could change this page.");
} else {
  addEventListener("hashchange", () => (route.value = readRoute()));
  if (isAsked) {
    listenToOpener(window.opener);
  }
  startSession();
  keepOfflineCopy();
  render(<Wallet />, document.body);
}

// The frame around the pages: navigation, health and alarms.
import { signal } from "@preact/signals";
import { useEffect, useRef } from "preact/hooks";
import { asWords } from "../../ui/format.ts";
import { Button } from "../parts/button.tsx";
import { DialogHost } from "../parts/dialog.tsx";
import { Notices, OfflineBanner } from "../parts/notices.tsx";
import { Badge, Callout, Message, NodeText, ShortId } from "../parts/text.tsx";
import { followEvents } from "../store/feed.ts";
import { pulse, watchPulse } from "../store/heartbeat.ts";
import { live } from "../store/live.ts";
import { can, info, isHub, isReadOnly, ownAddress } from "../store/node.ts";
import { signOut } from "../store/token.ts";
import { health } from "./health.ts";
import { currentPlace, linkTo, places } from "./pages.ts";
import { Logo } from "./sign-in.tsx";

/** On a phone the navigation is behind a button. */
const isMenuOpen = signal(false);

export function Frame() {
  const main = useRef<HTMLElement>(null);
  const { title, View } = currentPlace();
  const role = isHub() ? "hub" : "peer";
  useEffect(() => {
    watchPulse();
    if (can("events_list")) {
      followEvents(can("pay_list"));
    }
  }, []);
  useEffect(() => {
    document.title = `${title} · Sluice ${role}`;
    scrollTo(0, 0);
  }, [title]);

  function leaveMenu() {
    isMenuOpen.value = false;
    main.current?.focus({ preventScroll: true });
  }

  return (
    <div class={`frame ${isMenuOpen.value ? "menu-open" : ""}`}>
      <Button look="skip" onClick={leaveMenu}>
        Skip to content
      </Button>
      <header class="top">
        <div class="bar">
          <div class="brand">
            <Logo /> Sluice
          </div>
          <div class="identity">
            {asWords(role)} <ShortId id={ownAddress()} />
          </div>
          {isReadOnly() && <Badge tone="plain">Read-only</Badge>}
          <HealthBadge />
          <button
            type="button"
            class="menu"
            aria-expanded={isMenuOpen.value}
            onClick={() => (isMenuOpen.value = !isMenuOpen.value)}
          >
            Menu
          </button>
        </div>
        <OfflineBanner />
      </header>
      <Navigation onChoice={leaveMenu} />
      <main ref={main} tabIndex={-1}>
        <Alarms />
        <View />
      </main>
      <DialogHost />
      <Notices />
    </div>
  );
}

function HealthBadge() {
  const { word, tone } = health();
  return (
    <div role="status" aria-label="Health">
      <Badge tone={tone}>{word}</Badge>
    </div>
  );
}

function Navigation({ onChoice }: { onChoice: () => void }) {
  const groups = [...new Set(places().map((place) => place.group))];
  return (
    <nav aria-label="Pages">
      {groups.map((group) => (
        <div key={group}>
          {group && <div class="group">{group}</div>}
          {places()
            .filter((place) => place.group === group)
            .map((place) => (
              <a
                key={place.title}
                href={linkTo(place)}
                aria-current={place === currentPlace() ? "page" : undefined}
                onClick={onChoice}
              >
                {place.title}
              </a>
            ))}
        </div>
      ))}
      <Button look="quiet" onClick={signOut}>
        Sign out
      </Button>
    </nav>
  );
}

function Alarms() {
  const { error } = live("node_info");
  return (
    <div class="alarms" role="status" aria-label="Alarms">
      {error && pulse.value !== "offline" && <Message tone="bad" text={error.message} />}
      {info().alarms.map((alarm) => (
        <Callout key={alarm} tone="warning">
          <strong>Alarm</strong>
          <NodeText text={alarm} />
        </Callout>
      ))}
    </div>
  );
}

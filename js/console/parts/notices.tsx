// Tells the outcome of an action whose dialog was closed, and that the node is out of reach.
import { signal } from "@preact/signals";
import { UserText } from "../../ui/user-text.tsx";
import { pulse } from "../store/heartbeat.ts";
import { Button } from "./button.tsx";
import { Callout, type Tone } from "./text.tsx";

interface Notice {
  text: string;
  tone: Tone;
}

const GOOD_NEWS_MS = 8_000;
const notices = signal<Notice[]>([]);
const dismiss = (notice: Notice) => (notices.value = notices.value.filter((one) => one !== notice));

/** A notice of success goes by itself, and any other stays until it is dismissed. */
export function notify(text: string, tone: Tone) {
  const notice = { text, tone };
  notices.value = [...notices.value, notice];
  if (tone === "good") {
    setTimeout(() => dismiss(notice), GOOD_NEWS_MS);
  }
}

export const Notices = () => (
  <div id="notices" aria-live="polite">
    {notices.value.map((notice) => (
      <Callout key={notice} tone={notice.tone}>
        <UserText text={notice.text} />
        <Button look="quiet" onClick={() => dismiss(notice)}>
          Dismiss
        </Button>
      </Callout>
    ))}
  </div>
);

/** Stays in view however far the page or the dialog is scrolled. */
export const OfflineBanner = () =>
  pulse.value === "offline" ? (
    <p class="offline" role="alert">
      <strong>Offline.</strong> The node does not answer, so these figures may be old.
    </p>
  ) : null;

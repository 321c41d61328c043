// Notices within seconds that the node is gone or hangs. A waiting call for events cannot tell.
import { signal } from "@preact/signals";
import { refreshAll } from "./live.ts";
import { sleep } from "./pacing.ts";
import { session } from "./token.ts";

const PAUSE_MS = 2_000;
const TIMEOUT_MS = 3_000;

export const pulse = signal<"ready" | "waiting" | "broken" | "offline">("ready");

export async function watchPulse() {
  while (session.peek() === "open") {
    if (!document.hidden) {
      const wasOffline = pulse.peek() === "offline";
      pulse.value = await probe();
      if (wasOffline && pulse.peek() !== "offline") {
        refreshAll();
      }
    }
    await sleep(PAUSE_MS);
  }
}

async function probe() {
  try {
    const signal = AbortSignal.timeout(TIMEOUT_MS);
    const { live, ready } = await (await fetch("health", { cache: "no-store", signal })).json();
    return ready ? "ready" : live ? "waiting" : "broken";
  } catch {
    return "offline";
  }
}

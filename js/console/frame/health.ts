// Sums up how the node is, the worst news first.
import { counted } from "../../ui/format.ts";
import type { Tone } from "../parts/text.tsx";
import { pulse } from "../store/heartbeat.ts";
import { live } from "../store/live.ts";
import { can, info } from "../store/node.ts";

const DISPUTES_SHOWN = 5;

export const disputes = () =>
  can("chan_list")
    ? live("chan_list", { status: "disputed", limit: DISPUTES_SHOWN }).data
    : undefined;

export function health(): { word: string; tone: Tone; detail: string } {
  const disputed = disputes()?.total ?? 0;
  const alarms = info().alarms.length;
  if (pulse.value === "offline") {
    return { word: "Offline", tone: "bad", detail: "Trying again" };
  }
  if (pulse.value !== "ready" || live("node_info").error) {
    const detail = pulse.value === "broken" ? "It needs a restart" : "It cannot sign now";
    return { word: "Not ready", tone: "bad", detail };
  }
  if (disputed > 0) {
    return { word: counted(disputed, "dispute"), tone: "warning", detail: "Keep the node running" };
  }
  return alarms > 0
    ? { word: counted(alarms, "alarm"), tone: "warning", detail: "It can still sign" }
    : { word: "Healthy", tone: "good", detail: "Ready, with no alarms" };
}

// A channel as a function: a state and some inputs give a new state and effects.
import { onFacts } from "./chain-facts.ts";
import { offerClaim, onResolve, revealWhatIsDue, sendResolutions } from "./claims.ts";
import { advanceClose, onClose, onCloseCommand } from "./closing.ts";
import { advanceDispute, onDisputeCommand } from "./disputing.ts";
import { type Context, Draft, type Effect, type Input, type Memory, type Report } from "./draft.ts";
import { onRecord, watchLocks } from "./expiring.ts";
import { onGive, onResolution } from "./intents.ts";
import { offerWhatIsDue, onAccept, onReject, sendOffer } from "./own-updates.ts";
import { type ChannelState, statusOf } from "./state.ts";
import { freeze, onHalves, onResume, onSync, sendSync } from "./syncing.ts";
import { onUpdate } from "./their-updates.ts";
import type { ChannelMessage, Failure } from "./values.ts";
import { pursueOrders } from "./withdrawing.ts";

const TICKS_BETWEEN_REPEATS = 2;

export interface Decision {
  /** The same object as before if nothing has changed. Store it before any effect runs. */
  readonly state: ChannelState;
  readonly memory: Memory;
  readonly reports: readonly Report[];
  readonly effects: readonly Effect[];
  /** For each input, why it was refused. */
  readonly refusals: readonly (Failure | undefined)[];
}

/** Decides on many inputs at once, so that they share one write and one signature. */
export function decide(
  state: ChannelState,
  memory: Memory,
  context: Context,
  inputs: readonly Input[],
): Decision {
  const draft = new Draft(state, memory, context);
  const refusals = inputs.map((input) => take(draft, input));
  advanceDispute(draft);
  offerWhatIsDue(draft);
  pursueOrders(draft);
  advanceClose(draft);
  sendResolutions(draft);
  const { reports, effects } = draft;
  return { state: draft.state, memory: draft.memory, reports, effects, refusals };
}

function take(draft: Draft, input: Input): Failure | undefined {
  if ("payment" in input) {
    return onGive(draft, input);
  }
  draft.available.clear();
  switch (input.type) {
    case "resolve":
      return onResolve(draft, input.lockId, input.outcome);
    case "close":
      return onCloseCommand(draft, input.feePaid);
    case "dispute":
      return onDisputeCommand(draft);
    case "resume":
      return onResume(draft);
    case "message":
      onMessage(draft, input.message);
      break;
    case "facts":
      onFacts(draft, input.facts);
      break;
    case "reveals":
      onRecord(draft, input.record);
      break;
    case "towerHalves":
      onHalves(draft, input.halves);
      break;
    case "freeze":
      freeze(draft);
      break;
    case "connected":
      draft.remember({ synced: false });
      if (statusOf(draft.state) !== "closed") {
        sendSync(draft, false);
      }
      break;
    case "woke":
    case "tick":
      onTick(draft);
      break;
  }
  return undefined;
}

function onMessage(draft: Draft, message: ChannelMessage): void {
  if (!draft.memory.synced && (message.type === "Update" || message.type === "Close")) {
    sendSync(draft, false);
    return;
  }
  switch (message.type) {
    case "Update":
      return onUpdate(draft, message);
    case "Accept":
      return onAccept(draft, message.version, message.signature);
    case "Reject":
      return onReject(draft, message);
    case "Resolve":
      return message.resolutions.forEach((resolution) => onResolution(draft, resolution));
    case "Sync":
      return onSync(draft, message);
    case "Close":
      return onClose(draft, message);
    case "SubmitWithdrawal":
      // We have rejected the fee that would have bought that.
      return;
  }
}

function onTick(draft: Draft): void {
  draft.ticked = true;
  draft.remember({ ticks: draft.memory.ticks + 1 });
  watchLocks(draft);
  revealWhatIsDue(draft);
  draft.state.claims.forEach((claim) => offerClaim(draft, claim));
  const { ticks, synced, awaitsSync, waitingVersion } = draft.memory;
  if (ticks % TICKS_BETWEEN_REPEATS !== 0 || statusOf(draft.state) === "closed") {
    return;
  }
  draft.repeats = true;
  const version = draft.state.offer?.half.version;
  if (!synced || awaitsSync) {
    sendSync(draft, false);
  }
  if (synced && version === waitingVersion) {
    sendOffer(draft);
  }
  draft.remember({ waitingVersion: version });
}

// A dispute: starting one, answering one, and what its final halves decide.
import { type Hex, ZERO_ADDRESS } from "../formats/bytes.ts";
import { disputeRequestDigest } from "../formats/digests.ts";
import { endClaim } from "./claims.ts";
import { type Context, type Draft, chainDelay } from "./draft.ts";
import { totalIn } from "./half.ts";
import { drop, lockOf, reportSuccess } from "./intents.ts";
import {
  type ChannelState,
  fundedAssets,
  higher,
  inOrder,
  isLeftToChain,
  statusOf,
  unpaidAssets,
} from "./state.ts";
import { sendSync } from "./syncing.ts";
import { type Failure, type Half, type Lock, type Pair, failure } from "./values.ts";
import { LEAVING, type Step, costOf, coversGas, worthOf } from "./worth.ts";

const LONGEST_WAIT_FOR_SYNC = 60;
const LEAST_TICKS_FOR_SYNC = 2;
const ENDED = failure("CHANNEL_NOT_OPEN", "the channel ended without it");

export const nameOf = ({ hash, expiry }: Lock): string => `${hash}/${expiry}`;

export function onDisputeCommand(draft: Draft): Failure | undefined {
  const status = statusOf(draft.state);
  if (status === "frozen" || status === "closed") {
    return failure("CHANNEL_NOT_OPEN", `the channel is ${status}`);
  }
  choose(draft);
  draft.repeats = true;
  const { dispute } = draft.state;
  if (dispute && !dispute.chosen) {
    draft.set({ dispute: { ...dispute, chosen: true } });
  }
  return undefined;
}

/** Unasked, a peer leaves only with more than that costs. */
export function chooseDisputeIfWorthIt(draft: Draft): void {
  const { state } = draft;
  const wasAsked = state.closing !== undefined && state.closing.submitter !== "them";
  const halves = inOrder(state, state.own.half, state.theirs.half);
  if (!state.frozen && !state.dropped && (wasAsked || shareCovers(draft, LEAVING, halves))) {
    choose(draft);
  }
}

/** Our share by these halves, if no lock pays but those of theirs that we have earned. */
function shareCovers(draft: Draft, steps: readonly Step[], halves: Pair<Half>): boolean {
  const { state, context } = draft;
  const [own, theirs] = [halves[state.side], halves[1 - state.side]];
  const earned = theirs.locks.filter((lock) => isEarned(draft, lock));
  const shares = unpaidAssets(state.facts).map((asset) => {
    const { deposited, withdrawn } = state.facts.accounts[asset]!;
    const net = totalIn(theirs, asset).paid - totalIn(own, asset).paid;
    const amount = earned
      .filter((lock) => lock.asset === asset)
      .reduce((sum, lock) => sum + lock.amount, deposited[state.side] - withdrawn[state.side] + net);
    return { asset, amount };
  });
  return coversGas(context, shares, steps, halves);
}

function isEarned({ state, memory, context }: Draft, lock: Lock): boolean {
  const { secret, verdict } = state.claims.get(lock.id) ?? {};
  return (
    memory.revealedInTime.has(nameOf(lock)) ||
    verdict === "pays" ||
    (secret !== undefined && context.now < lock.expiry)
  );
}

function choose(draft: Draft): void {
  if (!isLeftToChain(draft.state)) {
    draft.set({ dispute: { chosen: true } });
    askForSync(draft);
  }
}

/** In case our data is old. The wait starts afresh with each load, and never on a stale head. */
function askForSync(draft: Draft): void {
  const { fresh, now } = draft.context;
  if (fresh) {
    draft.remember({ lastAsked: { time: now, tick: draft.memory.ticks } });
    sendSync(draft, false);
  }
}

/** The halves by which the contract pays, once nobody can replace them. */
export function finalHalves({ state, context }: Draft): Pair<Half> | undefined {
  const { held, deadline, concluded } = state.facts;
  return concluded || context.confirmedTime >= (deadline ?? Infinity) ? held : undefined;
}

export function advanceDispute(draft: Draft): void {
  const { dispute, facts, own, theirs } = draft.state;
  // A close is on the co-signed halves. It may leave out an asset, which is then settled.
  const final =
    finalHalves(draft) ??
    (facts.concluded ? inOrder(draft.state, own.half, theirs.half) : undefined);
  if (final) {
    endWhatIsNotIn(draft, final);
  }
  for (const intent of isLeftToChain(draft.state) ? draft.state.intents.values() : []) {
    if (intent.stage === "queued") {
      drop(draft, intent, ENDED);
    }
  }
  if (!draft.ticked && !draft.repeats) {
    return;
  }
  if (final) {
    settle(draft, final);
  } else if (dispute) {
    handIn(draft, dispute);
  }
}

function handIn(draft: Draft, dispute: NonNullable<ChannelState["dispute"]>): void {
  const { signer, fresh } = draft.context;
  const { own, theirs, facts, frozen, dropped } = draft.state;
  const halves = inOrder(draft.state, own, theirs);
  if (facts.held) {
    if (mustAnswer(draft.state, draft.context)) {
      draft.submit({ type: "dispute", halves });
    }
    return;
  }
  if (
    frozen ||
    dropped ||
    fundedAssets(facts).length === 0 ||
    !(dispute.request || (fresh && hasTriedSync(draft)))
  ) {
    return;
  }
  // The wallet or a watchtower sends it, and neither is the party that the contract knows.
  const request = dispute.request ?? signer.sign(disputeRequestDigest(draft.state));
  if (!dispute.request) {
    draft.set({ dispute: { ...dispute, request } });
  }
  draft.submit({ type: "dispute", halves, request });
}

/** The wait needs ticks too, since the chain's time jumps when a device wakes. */
function hasTriedSync(draft: Draft): boolean {
  const { now, timing } = draft.context;
  const { lastAsked, ticks, awaitsSync } = draft.memory;
  if (!lastAsked) {
    askForSync(draft);
    return false;
  }
  const patience = Math.min(LONGEST_WAIT_FOR_SYNC, timing.inclusion);
  return (
    !awaitsSync ||
    (ticks >= lastAsked.tick + LEAST_TICKS_FOR_SYNC && now >= lastAsked.time + patience)
  );
}

/** By how much our newer halves could move the payout of an asset. */
export function atStake(state: ChannelState, asset: Hex): bigint {
  const held = state.facts.held!;
  const newest = inOrder(state, state.own.half, state.theirs.half).map((half, side) =>
    half.version > held[side].version ? half : held[side],
  );
  const net = ([alice, bob]: readonly Half[]) =>
    totalIn(alice, asset).paid - totalIn(bob, asset).paid;
  const onlyIn = (one: readonly Half[], other: readonly Half[]) =>
    one.flatMap(({ locks }, side) =>
      locks.filter(
        (lock) => lock.asset === asset && !other[side].locks.some(({ id }) => id === lock.id),
      ),
    );
  const moved = net(newest) - net(held);
  return [...onlyIn(newest, held), ...onlyIn(held, newest)].reduce(
    (sum, { amount }) => sum + amount,
    higher(moved, -moved),
  );
}

/** A token's worth is a guess, and a thief would keep the difference, so any of it is enough. */
export function mustAnswer(state: ChannelState, { now, dust }: Context): boolean {
  const { held, deadline, concluded } = state.facts;
  const halves = inOrder(state, state.own.half, state.theirs.half);
  const isWorthIt = (asset: Hex, amount = atStake(state, asset)) =>
    asset === ZERO_ADDRESS ? worthOf(dust, [{ asset, amount }]) > costOf(["answer"]) : amount > 0n;
  return (
    held !== undefined &&
    !concluded &&
    now < deadline! &&
    held.some(({ version }, side) => halves[side].version > version) &&
    fundedAssets(state.facts).some((asset) => isWorthIt(asset))
  );
}

/** The locks that are in them wait for the reveal record. */
function endWhatIsNotIn(draft: Draft, final: Pair<Half>): void {
  const { side, exposedVersion, intents, claims, offer } = draft.state;
  const own = final[side];
  const holdsExposed = own.version === exposedVersion;
  if (offer) {
    draft.set({ offer: undefined });
  }
  for (const intent of intents.values()) {
    const lock = lockOf(intent);
    if (lock && own.locks.some(({ id }) => id === lock.id)) {
      continue;
    }
    if (intent.spend.type === "Pay" && intent.stage === "exposed" && holdsExposed) {
      draft.intents.delete(intent.id);
      reportSuccess(draft, intent);
    } else {
      drop(draft, intent, ENDED);
    }
  }
  for (const claim of claims.values()) {
    if (!final[1 - side].locks.some(({ id }) => id === claim.lock.id)) {
      endClaim(draft, claim, false);
    }
  }
}

function settle(draft: Draft, halves: Pair<Half>): void {
  const { confirmedTime, now, timing, connected } = draft.context;
  const { facts, dispute, closing } = draft.state;
  const assets = unpaidAssets(facts);
  const lastOpen = halves
    .flatMap((half) => half.locks)
    .filter((lock) => !draft.memory.revealedInTime.has(nameOf(lock)))
    .reduce((latest, { expiry }) => Math.max(latest, expiry), facts.deadline ?? 0);
  // A second settle would pay for a revert, so the party that chose the dispute goes first.
  const yields = !dispute?.chosen && connected && now <= lastOpen + chainDelay(timing);
  const isWanted =
    dispute?.chosen ||
    (closing && closing.submitter !== "them") ||
    shareCovers(draft, ["payout"], halves);
  if (confirmedTime >= lastOpen && !yields && isWanted && assets.length > 0) {
    draft.submit({ type: "settle", halves, assets });
  }
}

// What the chain has confirmed of a channel, and what a channel makes of a change in that.
import type { Draft } from "./draft.ts";
import { totalIn } from "./half.ts";
import { NO_ACCOUNT, fundedAssets } from "./state.ts";
import { freeze } from "./syncing.ts";
import type { Facts } from "./values.ts";

export function onFacts(draft: Draft, facts: Facts): void {
  const { facts: before, dropped, side, dispute } = draft.state;
  const counted = dropped ?? before;
  draft.set({ facts, dropped: lacksSomeOf(facts, counted) ? counted : undefined });
  if (facts.deadline !== undefined && !dispute) {
    draft.set({ dispute: { chosen: false } });
  }
  if (showsForgottenSignature(draft)) {
    freeze(draft);
  }
  if ((draft.state.frozen || draft.state.versionFloor > 0n) && isOver(facts) && !isOver(before)) {
    draft.reports.push({ type: "lostTimeEnded" });
  }
  for (const asset of fundedAssets(facts)) {
    const paidOut = facts.accounts[asset]?.paidOut;
    if (paidOut && !before.accounts[asset]?.paidOut) {
      draft.reports.push({ type: "paidOut", asset, amount: paidOut[side] });
    }
  }
  draft.repeats ||= facts.held !== undefined || facts.concluded;
}

const isOver = ({ concluded, deadline }: Facts) => concluded || deadline !== undefined;

/** A dispute that a reorg drops is not missed: the channel goes on to start it again. */
function lacksSomeOf(facts: Facts, counted: Facts): boolean {
  return (
    (counted.concluded && !facts.concluded) ||
    fundedAssets(counted).some((asset) => {
      const now = facts.accounts[asset] ?? NO_ACCOUNT;
      const then = counted.accounts[asset]!;
      return [0, 1].some(
        (side) =>
          now.deposited[side] < then.deposited[side] || now.withdrawn[side] < then.withdrawn[side],
      );
    })
  );
}

function showsForgottenSignature({ state }: Draft): boolean {
  const { facts, side, own, theirs, highestSigned, closing } = state;
  const withdrewMore = fundedAssets(facts).some((asset) => {
    const { withdrawn } = facts.accounts[asset]!;
    return (
      withdrawn[side] > totalIn(own.half, asset).withdrawn ||
      withdrawn[1 - side] > totalIn(theirs.half, asset).withdrawn
    );
  });
  const holdsNewer =
    facts.held !== undefined &&
    (facts.held[side].version > highestSigned ||
      facts.held[1 - side].version > theirs.half.version);
  const closedWithoutUs = facts.concluded && facts.deadline === undefined && !closing?.signature;
  return withdrewMore || holdsNewer || closedWithoutUs;
}

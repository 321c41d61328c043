// The calls that have a deadline, and the gas that is set aside for them. Figures are in reveals.
import type { Hex } from "../api.ts";
import { unrevealedClaims } from "./claims.ts";
import { atStake, mustAnswer } from "./disputing.ts";
import type { Context } from "./draft.ts";
import { type ChannelState, fundedAssets } from "./state.ts";
import type { LedgerCall } from "./values.ts";
import { costOf, worthOf } from "./worth.ts";

/** The start of a dispute, and a reveal of 32 secrets where storage is dearest. */
const RESERVE = costOf(["start"]) + 26;

/** Its name is the secret to reveal, or the id of the channel whose dispute is to be answered. */
export type Duty = Readonly<{ name: Hex; worth: number; cost: number }>;

/** A call, and the gas that it must leave in the wallet. */
export type Choice = Readonly<{ call: LedgerCall; worth: number; keep: number }>;

export function dutiesOf(states: readonly ChannelState[], context: Context): Duty[] {
  const duties = new Map<Hex, Duty>();
  for (const state of states) {
    // One reveal secures all the parts of a payment.
    for (const { secret: name, lock } of unrevealedClaims(state, context)) {
      const worth = (duties.get(name)?.worth ?? 0) + worthOf(context.dust, [lock]);
      duties.set(name, { name, worth, cost: 1 });
    }
    if (mustAnswer(state, context)) {
      const stakes = fundedAssets(state.facts).map((asset) => ({
        asset,
        amount: atStake(state, asset),
      }));
      const cost = costOf(["answer"], [state.own.half, state.theirs.half]);
      duties.set(state.id, { name: state.id, worth: worthOf(context.dust, stakes), cost });
    }
  }
  return [...duties.values()];
}

export const gasFor = (duties: readonly Duty[]): number =>
  duties.reduce((sum, { cost }) => sum + cost, 0);

/** How many more reveals may be counted on. Half of the gas is left for a rise in its price. */
export const roomForReveals = (duties: readonly Duty[], gas: number): number =>
  (gas - RESERVE) / 2 - gasFor(duties);

/**
 * The ways to send a call, the best first. None takes what a more valuable duty needs, and a call
 * with no deadline gives way to every duty. A reveal may shrink to its most valuable secrets.
 */
export function choicesFor(channel: Hex, call: LedgerCall, duties: readonly Duty[]): Choice[] {
  const worthByName = new Map(duties.map(({ name, worth }) => [name, worth]));
  const worthOfDuty = (name: Hex) => worthByName.get(name) ?? 0;
  const choice = (chosen: LedgerCall, names: readonly Hex[]) => {
    const worths = names.map(worthOfDuty);
    const least = worths.at(-1) ?? 0;
    const ahead = duties.filter(({ name, worth }) => worth > least && !names.includes(name));
    return { call: chosen, worth: worths[0] ?? 0, keep: gasFor(ahead) };
  };
  if (call.type !== "reveal") {
    return [choice(call, call.type === "dispute" ? [channel] : [])];
  }
  const all = call.secrets.toSorted((one, other) => worthOfDuty(other) - worthOfDuty(one));
  const choices = [];
  for (let count = all.length; count > 0; count >>= 1) {
    const secrets = all.slice(0, count);
    choices.push(choice({ type: "reveal", secrets }, secrets));
  }
  return choices;
}

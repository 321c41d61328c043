// A withdrawal, from its co-signed half to the chain.
import { withdrawalDigest } from "../formats/digests.ts";
import { type Draft, chainDelay } from "./draft.ts";
import { reportSuccess } from "./intents.ts";
import { type Intent, NO_ACCOUNT, type Order, higher } from "./state.ts";
import { type Spend, failure } from "./values.ts";

const withdrawnOf = ({ state }: Draft, asset: Order["withdrawal"]["asset"]) =>
  (state.facts.accounts[asset] ?? NO_ACCOUNT).withdrawn[state.side];

/** Only once the half that sets the sum aside is co-signed. */
export function signOrder(draft: Draft, intent: Intent, spend: Spend & { type: "Withdraw" }): void {
  const { asset, amount, fee } = spend;
  const { orders } = draft.state;
  const previous = orders.findLast((order) => order.withdrawal.asset === asset);
  const fromTotal = higher(previous?.withdrawal.toTotal ?? 0n, withdrawnOf(draft, asset));
  const withdrawal = {
    payer: draft.self,
    asset,
    fromTotal,
    toTotal: fromTotal + amount,
    recipient: intent.recipient!,
    fee: fee ?? 0n,
  };
  const signature = draft.context.signer.sign(withdrawalDigest(draft.state, withdrawal));
  const { payment } = intent;
  const order = {
    payment,
    withdrawal,
    signature,
    forFee: fee !== undefined,
    since: draft.context.now,
  };
  draft.set({ orders: [...orders, order] });
  pursue(draft, order);
}

export function pursueOrders(draft: Draft): void {
  for (const order of draft.state.orders) {
    const { payment, withdrawal } = order;
    const isMade = withdrawnOf(draft, withdrawal.asset) >= withdrawal.toTotal;
    if (isMade || draft.state.facts.concluded) {
      draft.set({ orders: draft.state.orders.filter((other) => other !== order) });
      if (isMade) {
        reportSuccess(draft, order);
      } else if (payment !== undefined) {
        const why = failure(
          "CHANNEL_NOT_OPEN",
          "the channel ended first, and its payout has the sum",
        );
        draft.reports.push({ type: "failed", payment, failure: why, secretKnown: false });
      }
    } else if (draft.repeats) {
      pursue(draft, order);
    }
  }
}

function pursue(draft: Draft, { withdrawal, signature, forFee, since }: Order): void {
  const { now, timing } = draft.context;
  // The contract takes them in order, and only until a dispute.
  const isNext = withdrawal.fromTotal === withdrawnOf(draft, withdrawal.asset);
  if (!isNext || draft.state.facts.deadline !== undefined) {
    return;
  }
  if (forFee) {
    draft.send({ type: "SubmitWithdrawal", withdrawal, signature });
  }
  if (!forFee || now > since + chainDelay(timing)) {
    draft.submit({ type: "withdraw", half: draft.state.own, withdrawal, signature });
  }
}

/** Whether a close should wait, as it would send a withdrawal's funds to the payout address. */
export function awaitsWithdrawal({ state, context }: Draft): boolean {
  const delay = chainDelay(context.timing);
  return state.orders.some(({ forFee, since }) => context.now <= since + (forFee ? 2 : 1) * delay);
}

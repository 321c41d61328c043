// A close that both sign, in two steps, so that it never crosses an update.
import { closeDigest } from "../formats/digests.ts";
import { isSignedBy } from "../formats/keys.ts";
import { chooseDisputeIfWorthIt } from "./disputing.ts";
import { type Draft, chainDelay } from "./draft.ts";
import {
  type Closing,
  fundedAssets,
  hasUnrevokedSignature,
  holdingsOf,
  inOrder,
  isEmpty,
  isLeftToChain,
  statusOf,
  unpaidAssets,
} from "./state.ts";
import { sendSync } from "./syncing.ts";
import { type Close, type Failure, failure } from "./values.ts";
import { awaitsWithdrawal } from "./withdrawing.ts";
import { coversGas } from "./worth.ts";

function change(draft: Draft, to: Partial<Closing>): void {
  const closing = draft.state.closing ?? { since: draft.context.now, submitter: "them" };
  draft.set({ closing: { ...closing, ...to } });
}

const halvesOf = ({ state }: Draft) => inOrder(state, state.own.half, state.theirs.half);
const digestOf = (draft: Draft) => closeDigest(draft.state, ...halvesOf(draft));

export function onCloseCommand(draft: Draft, feePaid: boolean): Failure | undefined {
  const status = statusOf(draft.state);
  if (status !== "open" && status !== "closing") {
    return failure("CHANNEL_NOT_OPEN", `the channel is ${status}`);
  }
  change(draft, { submitter: feePaid ? "themForFee" : "us" });
  draft.repeats = true;
  return undefined;
}

export function onClose(draft: Draft, { finalVersion, signature }: Close): void {
  const { closing, theirs, frozen } = draft.state;
  if (frozen || isLeftToChain(draft.state) || finalVersion < theirs.half.version) {
    return;
  }
  if (closing?.theirVersion !== finalVersion && !closing?.signature) {
    change(draft, { theirVersion: finalVersion });
  }
  if (signature && signature !== closing?.theirSignature && closing?.agreedAt === undefined) {
    // It is checked against our own halves, so one for any others is dropped.
    if (isSignedBy(draft.other, digestOf(draft), signature)) {
      change(draft, { theirSignature: signature });
    }
  }
}

export function advanceClose(draft: Draft): void {
  const { closing, frozen, dropped } = draft.state;
  if (!closing || frozen || dropped || statusOf(draft.state) === "closed") {
    return;
  }
  const signs = !closing.signature && isFinal(draft) && maySignClose(draft, closing);
  if (signs) {
    const signature = draft.context.signer.sign(digestOf(draft));
    change(draft, { signature, signedAt: draft.context.now });
  }
  const { signature, theirSignature, agreedAt } = draft.state.closing!;
  const agrees =
    agreedAt === undefined &&
    signature !== undefined &&
    theirSignature !== undefined &&
    isSignedBy(draft.other, digestOf(draft), theirSignature);
  if (agrees) {
    change(draft, { agreedAt: draft.context.now });
  }
  announce(draft, signs);
  if (agrees || draft.ticked) {
    finish(draft, draft.state.closing!);
  }
}

/** Whether our half will stay as it is. */
function isFinal(draft: Draft): boolean {
  const { state } = draft;
  return (
    state.closing?.submitter !== "undecided" &&
    state.intents.size === 0 &&
    !hasUnrevokedSignature(state) &&
    !awaitsWithdrawal(draft)
  );
}

function maySignClose(draft: Draft, { theirVersion }: Closing): boolean {
  const { half } = draft.state.theirs;
  return (
    draft.maySign && draft.isSynced && half.version === theirVersion && half.locks.length === 0
  );
}

function announce(draft: Draft, hasJustSigned: boolean): void {
  const { signature, submitter, agreedAt } = draft.state.closing!;
  const finalVersion = draft.state.own.half.version;
  const isNews = hasJustSigned || draft.memory.announcedVersion !== finalVersion;
  if (isLeftToChain(draft.state) || !draft.isSynced || !(signature || isFinal(draft))) {
    return;
  }
  if (isNews || draft.repeats) {
    draft.remember({ announcedVersion: finalVersion });
    draft.send({ type: "Close", finalVersion, signature, feePaid: submitter === "themForFee" });
  }
  // A Close gets no answer of its own, but a Sync makes the other party repeat its signature.
  if (signature && agreedAt === undefined && draft.ticked && draft.repeats) {
    sendSync(draft, false);
  }
}

function finish(draft: Draft, closing: Closing): void {
  const { now, timing, fresh } = draft.context;
  const { facts, params } = draft.state;
  const { since, submitter, signature, signedAt, theirSignature, agreedAt } = closing;
  if (agreedAt !== undefined) {
    const assets = unpaidAssets(facts);
    const isOurTurn = submitter === "us" || now > agreedAt + chainDelay(timing);
    const holdings = assets.map((asset) => ({ asset, amount: holdingsOf(facts, asset) }));
    const isWanted = submitter !== "them" || coversGas(draft.context, holdings, ["payout"], []);
    if (isOurTurn && isWanted && !facts.concluded && !isEmpty(facts)) {
      const signatures = inOrder(draft.state, signature!, theirSignature!);
      draft.submit({ type: "close", halves: halvesOf(draft), signatures, assets });
    }
  } else if (fundedAssets(facts).length === 0) {
    if (fresh && now > since + chainDelay(timing)) {
      change(draft, { abandoned: true });
    }
  } else if (
    signedAt === undefined
      ? now > since + 2 * params.disputeTimeout
      : now > signedAt + params.disputeTimeout / 2
  ) {
    chooseDisputeIfWorthIt(draft);
  }
}

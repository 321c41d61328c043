package io.sluice.protocol.rules;

import io.sluice.protocol.chain.RevealSteps;
import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.message.Operation;
import io.sluice.protocol.value.Bytes32;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * What a channel remembers between decisions and may forget at any time: losing it costs a repeated
 * message, never money. A decision changes only its own copy.
 */
public final class Scratch {
  enum Link {
    UNSYNCED,
    SYNC_SENT,
    SYNCED
  }

  record Moment(Instant time, long ticks) {}

  record OfferDigest(Signature ours, Bytes32 digest) {}

  Link link = Link.UNSYNCED;

  /** When we asked for the Sync that comes before a dispute of ours. */
  @Nullable Moment syncBeforeDispute;

  long ticks;

  /**
   * The highest of each number at the last round of repeats. The next round repeats only what is
   * that old.
   */
  long agedVersion;

  long agedLockId;
  long agedReport;

  /** The newest intent at the last tick, and at the one before it. */
  long intentAtLastTick;

  long overdueIntent;

  RejectBackoff spends = RejectBackoff.NONE;
  RejectBackoff cancels = RejectBackoff.NONE;
  RejectBackoff updates = RejectBackoff.NONE;

  /** The version at which the counterparty says that its half is final, or -1. */
  long counterpartyFinalVersion = -1;

  boolean finalVersionSent;

  /** Whether the side that asked for the close says that it has paid the other to submit it. */
  boolean closingFeePaid;

  /** Whether a resumed channel's close waits for us to pay that fee. */
  boolean closingFeeDue;

  /** The counterparty's latest direct payment, which is how a closing fee comes. */
  Operation.@Nullable Pay lastPayment;

  Instant lastPaymentAt = Instant.EPOCH;

  /** The first incoming lock whose forward waits for a slot in its payer's quota, or 0. */
  long firstWithheld;

  /** The digest of the update that we last signed, which its Accept must sign too. */
  @Nullable OfferDigest offerDigest;

  /** Whether the locks that the reveal record has decided are known to be decided still. */
  boolean revealsChecked;

  RevealSteps reveals = RevealSteps.NONE;

  RecentIds recentLocks = RecentIds.after(0);
  RecentIds recentIntents = RecentIds.after(0);
  SendWindow window = SendWindow.NONE;

  Scratch copy() {
    Scratch copy = new Scratch();
    copy.link = link;
    copy.syncBeforeDispute = syncBeforeDispute;
    copy.ticks = ticks;
    copy.agedVersion = agedVersion;
    copy.agedLockId = agedLockId;
    copy.agedReport = agedReport;
    copy.intentAtLastTick = intentAtLastTick;
    copy.overdueIntent = overdueIntent;
    copy.spends = spends;
    copy.cancels = cancels;
    copy.updates = updates;
    copy.counterpartyFinalVersion = counterpartyFinalVersion;
    copy.finalVersionSent = finalVersionSent;
    copy.closingFeePaid = closingFeePaid;
    copy.closingFeeDue = closingFeeDue;
    copy.lastPayment = lastPayment;
    copy.lastPaymentAt = lastPaymentAt;
    copy.revealsChecked = revealsChecked;
    copy.reveals = reveals;
    copy.firstWithheld = firstWithheld;
    copy.recentLocks = recentLocks;
    copy.recentIntents = recentIntents;
    copy.window = window;
    copy.offerDigest = offerDigest;
    return copy;
  }
}

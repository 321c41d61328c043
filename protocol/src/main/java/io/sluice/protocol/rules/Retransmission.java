package io.sluice.protocol.rules;

import io.sluice.protocol.state.Report;
import io.sluice.protocol.state.Reports;
import java.util.Collection;
import java.util.SortedMap;

/** Retransmits whatever has gone unanswered for a while. No first try ever waits for this. */
final class Retransmission {
  private static final int TICKS_BETWEEN_ROUNDS = 2;

  /** Nobody waits for earnings, so they gather for this long, or until there are this many. */
  private static final int TICKS_BETWEEN_EARNINGS = 20;

  private static final int EARNINGS_WORTH_A_WRITE = 64;

  private Retransmission() {}

  static void onTick(Draft draft, boolean justWoke) {
    Scratch scratch = draft.scratch;
    long lastLockId = draft.incoming().half().half().lastLockId();
    if (justWoke) {
      scratch.recentLocks = RecentIds.after(lastLockId);
      scratch.recentIntents = RecentIds.after(draft.outgoing().lastIntentId());
      withinNode(draft, Long.MAX_VALUE);
      record(draft, draft.state().reports().waiting());
    } else if (scratch.ticks % TICKS_BETWEEN_ROUNDS == 0) {
      withinNode(draft, scratch.agedLockId);
      SortedMap<Long, Report> aged =
          draft.state().reports().waiting().headMap(scratch.agedReport, true);
      if (scratch.ticks % TICKS_BETWEEN_EARNINGS == 0
          || !mayGather(aged.values(), draft.state().reports())) {
        record(draft, aged);
      }
      if (draft.isSynced()) {
        toPeer(draft, scratch.agedLockId, scratch.agedVersion);
        CooperativeClose.askForSignature(draft);
      } else {
        scratch.link = Scratch.Link.UNSYNCED;
      }
      scratch.agedVersion = draft.outgoing().highestSigned();
      scratch.agedLockId = lastLockId;
      scratch.recentLocks = scratch.recentLocks.atRound(lastLockId);
      scratch.recentIntents = scratch.recentIntents.atRound(draft.outgoing().lastIntentId());
      scratch.agedReport = draft.state().reports().lastNumber();
    }
  }

  static void toPeer(Draft draft, long upToLockId, long upToVersion) {
    if (draft.outgoing().highestSigned() <= upToVersion) {
      OutgoingUpdates.resend(draft);
    }
    draft.incoming().locks().headMap(upToLockId, true).values().forEach(draft::resolve);
    CooperativeClose.announce(draft);
    Withdrawing.requestDelegated(draft);
  }

  private static void withinNode(Draft draft, long upToLockId) {
    RelayIncoming.sendForwards(draft, 0, upToLockId);
    Collecting.repeat(draft, upToLockId);
    PayingOut.repeat(draft);
    draft
        .incoming()
        .locks()
        .headMap(upToLockId, true)
        .values()
        .forEach(lock -> IncomingLocks.checkInvoice(draft, lock));
  }

  /**
   * Whether earnings may wait for more. They do so only while more keep coming, so that a lone
   * payment shows soon.
   */
  private static boolean mayGather(Collection<Report> aged, Reports all) {
    return aged.size() < Math.min(EARNINGS_WORTH_A_WRITE, all.waiting().size())
        && aged.stream().allMatch(Report.Forwarded.class::isInstance);
  }

  private static void record(Draft draft, SortedMap<Long, Report> reports) {
    if (!reports.isEmpty()) {
      draft.run(new Effect.RecordReports(reports));
    }
  }
}

package io.sluice.protocol.rules;

import io.sluice.protocol.state.ChannelEvent;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.Report;

/**
 * Which decisions need no journal write of their own. Their events may be stored with those of the
 * next decision, or at the next tick. Nothing has left the channel on their account, so a crash in
 * between is the same as the loss of their inputs, which are repeated.
 */
public final class DeferredWrites {
  private DeferredWrites() {}

  /** The caller must not defer a decision that somebody waits for. */
  public static boolean mayDefer(ChannelState stored, Decision decision) {
    return decision.effects().isEmpty()
        && decision.events().stream().allMatch(event -> mayDefer(stored, decision, event));
  }

  private static boolean mayDefer(ChannelState stored, Decision decision, ChannelEvent event) {
    if (event instanceof ChannelEvent.OfferAccepted) {
      // The end of a lock brings another write. A channel that has come to rest shows it at once.
      return !decision.state().outgoing().intents().byId().isEmpty();
    }
    if (event instanceof ChannelEvent.Reported reported) {
      // A query of the earnings asks only the channels that have stored some report.
      return reported.report() instanceof Report.Forwarded && !stored.reports().waiting().isEmpty();
    }
    if (event instanceof ChannelEvent.ReportsRecorded recorded) {
      // One payment is likely to be followed by another.
      Report last = stored.reports().waiting().get(recorded.last());
      return last instanceof Report.Sent || last instanceof Report.LockEnded;
    }
    return event instanceof ChannelEvent.ForwardFinished;
  }
}

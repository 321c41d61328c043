package io.sluice.protocol.rules;

import io.sluice.protocol.relay.RelayMessage;
import io.sluice.protocol.state.ChannelEvent;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.Report;

/**
 * Which decisions need no journal write of their own. Their events may be stored with those of the
 * next decision, or at the next tick. Their effects wait until then, so a crash in between is the
 * same as the loss of their inputs, which are repeated.
 */
public final class DeferredWrites {
  private DeferredWrites() {}

  /** The caller must not defer a decision that somebody waits for. */
  public static boolean mayDefer(ChannelState stored, Decision decision) {
    return decision.effects().stream().allMatch(effect -> mayWait(decision, effect))
        && decision.events().stream().allMatch(event -> mayDefer(stored, decision, event));
  }

  /** PaidOut only lets the incoming channel count its fee. */
  private static boolean mayWait(Decision decision, Effect effect) {
    return effect instanceof Effect.SendToChannel send
        && send.messages().stream().allMatch(RelayMessage.PaidOut.class::isInstance)
        && paysOften(decision);
  }

  /** More than one payment a tick. The end of a lone payment is stored, and so shows, at once. */
  private static boolean paysOften(Decision decision) {
    return decision.state().outgoing().lastIntentId() - decision.scratch().overdueIntent > 2;
  }

  private static boolean mayDefer(ChannelState stored, Decision decision, ChannelEvent event) {
    if (event instanceof ChannelEvent.OfferAccepted) {
      // The end of a lock brings another write, and so does the next payment.
      return !decision.state().outgoing().intents().byId().isEmpty() || paysOften(decision);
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
    return event instanceof ChannelEvent.ForwardFinished
        || event instanceof ChannelEvent.StrikesChanged;
  }
}

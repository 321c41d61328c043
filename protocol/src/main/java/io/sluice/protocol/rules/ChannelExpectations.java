package io.sluice.protocol.rules;

import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.chain.ChainView;
import io.sluice.protocol.chain.DisputeSteps;
import io.sluice.protocol.chain.Expectation;
import io.sluice.protocol.chain.Timing;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.Closing;
import io.sluice.protocol.state.IncomingLock;
import io.sluice.protocol.state.Intent;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a channel waits for the chain to show. Payments that go well wait for nothing. */
public final class ChannelExpectations {
  private final ChainView chain;
  private final Timing timing;
  private final Instant now;

  // The latest of each kind asks for the shortest pause, and so stands for the rest.
  private @Nullable Expectation news;
  private @Nullable Expectation confirmedTime;

  private ChannelExpectations(ChainView chain, Timing timing, Instant now) {
    this.chain = chain;
    this.timing = timing;
    this.now = now;
  }

  /** The wall clock only says when a look is worth it. What follows goes by the chain's time. */
  public static List<Expectation> of(
      ChannelState state, ChainView chain, Timing timing, Instant now) {
    ChannelExpectations found = new ChannelExpectations(chain, timing, now);
    for (IncomingLock incoming : state.incoming().locks().values()) {
      found.addLock(incoming.lock());
    }
    for (Intent intent : state.outgoing().intents().all()) {
      Lock lock = intent.lock();
      if (lock != null) {
        found.addLock(lock);
      }
    }
    found.addTransactions(state);
    return Stream.of(found.news, found.confirmedTime).filter(Objects::nonNull).toList();
  }

  /** A secret is due on chain at the margin, and a dead lock is cancelled after a confirmation. */
  private void addLock(Lock lock) {
    Instant margin = lock.expiry().minus(timing.margin());
    if (margin.isAfter(now)) {
      return;
    }
    if (chain.headTime().isBefore(margin)) {
      addNews(margin);
    }
    if (!chain.confirmedTime().isAfter(lock.expiry().plus(timing.confirmation()))) {
      addConfirmedTime(lock.expiry());
    }
  }

  /** The other party or a tower may send these, and then only their logs tell. */
  private void addTransactions(ChannelState state) {
    state.withdrawals().forEach(order -> addNews(order.since()));
    Closing closing = state.lifecycle().closing();
    if (closing != null) {
      addNews(closing.since());
    }
    ChainEvent.Disputed dispute = state.onChain().dispute();
    if (dispute != null && DisputeSteps.isOver(dispute, chain)) {
      addNews(dispute.deadline());
    } else if (dispute != null) {
      addConfirmedTime(dispute.deadline());
    }
  }

  /** A step's block time may be ahead of the clock, though the step has been taken. */
  private void addNews(Instant since) {
    Instant began = since.isAfter(now) ? now : since;
    if (news == null || began.isAfter(news.since())) {
      news = Expectation.news(began);
    }
  }

  private void addConfirmedTime(Instant time) {
    if (!time.isAfter(now) && (confirmedTime == null || time.isAfter(confirmedTime.since()))) {
      confirmedTime = Expectation.confirmedTime(time);
    }
  }
}

package io.sluice.protocol.chain;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.Test;

class PollPaceTest {
  private static final Instant NOW = Instant.parse("2027-01-01T00:00:00Z");
  private static final PollPace USUAL = new PollPace(ofSeconds(2), ofMinutes(2));

  @Test
  void anIntervalBelowTheDefaultHoldsWhateverWaits() {
    PollPace local = new PollPace(ofMillis(200), ofMinutes(2));

    assertThat(local.idle()).isEqualTo(ofMillis(200));
    assertThat(local.toStayFresh(NOW.minusSeconds(900), NOW)).isEqualTo(ofMillis(200));
    assertThat(local.pauseFor(Expectation.news(Instant.EPOCH), NOW, false))
        .isEqualTo(ofMillis(200));
  }

  @Test
  void noPauseIsShorterThanTheIntervalOrLetsAFreshHeadGoStale() {
    for (long staleness : new long[] {3, 10, 24, 120, 600, 86_400}) {
      PollPace pace = new PollPace(ofSeconds(2), ofSeconds(staleness));
      for (long left = 3; left <= Math.min(staleness, 600); left++) {
        assertThat(pace.toStayFresh(NOW.plusSeconds(left), NOW))
            .isBetween(ofSeconds(2), ofSeconds(left - 1))
            .isLessThanOrEqualTo(pace.idle());
      }
    }
  }

  @Test
  void aHeadTwelveSecondsOldLeavesTimeForARequestThatHangs() {
    Duration left = ofSeconds(120 - 12);

    assertThat(USUAL.toStayFresh(NOW.plus(left), NOW))
        .isEqualTo(USUAL.idle())
        .isLessThan(left.minusSeconds(20));
  }

  @Test
  void aChainThatStandsStillIsAskedLessAndLess() {
    assertThat(USUAL.toStayFresh(NOW.minusSeconds(1), NOW)).isEqualTo(ofSeconds(2));
    assertThat(USUAL.toStayFresh(Instant.EPOCH, NOW)).isEqualTo(ofSeconds(18));
  }

  @Test
  void aWaitBeginsAtTheIntervalAndOneThatNeverEndsCostsUnderAHundredPolls() {
    assertThat(USUAL.whileWaiting(NOW.plusSeconds(1), NOW)).isEqualTo(USUAL.idle());
    assertThat(USUAL.whileWaiting(NOW, NOW.plusSeconds(40))).isEqualTo(ofSeconds(2));

    int polls = 0;
    for (Instant at = NOW; !USUAL.whileWaiting(NOW, at).equals(USUAL.idle()); polls++) {
      at = at.plus(USUAL.whileWaiting(NOW, at));
    }
    assertThat(polls).isLessThan(100);
  }

  @Test
  void withTheAllowanceSpentOurOwnWaitsStayQuickAndARejectedPayerIsStillInTime() {
    assertThat(USUAL.pauseFor(Expectation.own(NOW), NOW, false)).isEqualTo(ofSeconds(2));
    assertThat(USUAL.pauseFor(Expectation.news(NOW), NOW, false))
        .isBetween(ofSeconds(20), ofSeconds(30));
    assertThat(USUAL.pauseFor(Expectation.confirmedTime(NOW), NOW, false)).isEqualTo(USUAL.idle());
  }

  @Test
  void aShortInvoiceIsNotDatedByAnOldHead() {
    assertThat(USUAL.likelyTime(NOW.minusSeconds(80), NOW.plusMillis(5))).isEqualTo(NOW);
    assertThat(USUAL.likelyTime(NOW.plusSeconds(3), NOW)).isEqualTo(NOW.plusSeconds(3));
  }
}

package io.sluice.hub.chain.watcher;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.hub.time.Scheduler;
import io.sluice.hub.time.StoppedTime;
import io.sluice.protocol.chain.Expectation;
import io.sluice.protocol.chain.PollPace;
import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.Test;

class PollDemandTest {
  private static final PollPace PACE = new PollPace(Duration.ofSeconds(2), Duration.ofMinutes(2));

  private final StoppedTime time = new StoppedTime();
  private final Scheduler scheduler = new Scheduler(time);
  private final PollDemand demand = new PollDemand(PACE, scheduler);

  @Test
  void strangersWhoHintAllDayGetUnderAnEighthOfThePollsAndNoFullOne() {
    Instant end = scheduler.now().plus(Duration.ofDays(1));
    int polls = 0;
    for (; scheduler.now().isBefore(end); polls++) {
      time.advance(demand.expect(Expectation.news(scheduler.now())));
      assertThat(demand.begin().needsConfirmed()).isFalse();
    }

    assertThat(polls).isLessThan(43_200 / 8);
    assertThat(demand.expect(Expectation.own(scheduler.now()))).isEqualTo(PACE.interval());
  }

  @Test
  void theAllowanceComesBackAndOurOwnWaitsTakeNoneOfIt() {
    while (demand.expect(Expectation.news(scheduler.now())).equals(PACE.interval())) {
      demand.begin();
    }
    for (int poll = 0; poll < 100; poll++) {
      demand.expect(Expectation.news(scheduler.now()));
      time.advance(demand.expect(Expectation.own(scheduler.now())));
      assertThat(demand.begin().needsConfirmed()).isTrue();
    }

    assertThat(demand.expect(Expectation.news(scheduler.now()))).isEqualTo(PACE.interval());
  }
}

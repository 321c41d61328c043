package io.sluice.wire.dial;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class BackOffTest {
  @Test
  void pausesDoubleWithJitterUpToACapAndStartAfreshAfterAQuietSpell() {
    BackOff backOff = new BackOff();
    Random random = new Random(1);

    List<Duration> pauses = Stream.generate(() -> backOff.next(random)).limit(100).toList();

    assertThat(pauses.get(0)).isLessThanOrEqualTo(BackOff.FIRST);
    assertThat(pauses.subList(0, 5)).isSorted();
    assertThat(pauses.subList(5, 100))
        .allSatisfy(p -> assertThat(p).isBetween(BackOff.LONGEST.dividedBy(2), BackOff.LONGEST));
    assertThat(Set.copyOf(pauses)).hasSizeGreaterThan(50);
    backOff.afterQuiet(Duration.ofSeconds(1));
    assertThat(backOff.next(random)).isGreaterThan(BackOff.FIRST);
    backOff.afterQuiet(Duration.ofMinutes(1));
    assertThat(backOff.next(random)).isLessThanOrEqualTo(BackOff.FIRST);
  }
}

package io.sluice.protocol.invoice;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.chain.Timing;
import io.sluice.protocol.route.LockPlan;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.Test;

class HoldTimeTest {
  private static final Instant NOW = Instant.ofEpochSecond(1_800_000_000);
  private static final Timing BASE =
      new Timing(
          Duration.ofMinutes(110),
          Duration.ofMinutes(15),
          Duration.ofMinutes(2),
          Duration.ofMinutes(8));

  @Test
  void onlyPayeeDataThatSaysSoHasAHold() {
    assertThat(HoldTime.in(HoldTime.asPayeeData(NOW, Duration.ofDays(7)))).hasDays(7);
    assertThat(HoldTime.asPayeeData(NOW, Duration.ZERO))
        .isEqualTo(IssueTime.asPayeeData(NOW, true));
    assertThat(HoldTime.in(Bytes.EMPTY)).isZero();
    InvoiceKey.Carried terms = new InvoiceKey.Carried(Amount.of(1), NOW, "");
    assertThat(HoldTime.in(new InvoiceKey(Bytes32.ZERO).seal(terms, NOW, Bytes32.ZERO))).isZero();
  }

  @Test
  void theDefaultTimesAllowADayAcrossFourHubsAndALongerTimeoutAWeek() {
    Duration timeout = Duration.ofDays(2);
    Duration longest = HoldTime.longest(timeout, BASE);

    assertThat(longest.toHours()).isEqualTo(31);
    assertThat(HoldTime.usual(longest)).hasDays(1);
    assertThat(HoldTime.marginFor(Duration.ofDays(1), BASE).plus(BASE.hopGap().multipliedBy(4)))
        .isLessThan(LockPlan.longestLife(timeout));
    assertThat(HoldTime.longest(Duration.ofDays(10), BASE)).isGreaterThan(Duration.ofDays(7));
  }
}

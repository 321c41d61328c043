package io.sluice.protocol.payout;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.value.Amount;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PayoutRuleTest {
  private final PayoutRule rule = new PayoutRule(Amount.of(1_000), 90, 50_000);

  @ParameterizedTest
  @CsvSource({
    "999, 999, 9000,",
    "1000, 1000, 9000, THRESHOLD",
    "10, 899, 101,",
    "10, 900, 100, EXHAUSTED",
    "0, 900, 0,"
  })
  void itIsDueAtTheThresholdOrWhenTheOtherSideHasLittleLeft(
      long unsettled, long ours, long theirs, PayoutRule.Cause cause) {
    assertThat(rule.cause(Amount.of(unsettled), Amount.of(ours), Amount.of(theirs)))
        .isEqualTo(Optional.ofNullable(cause));
  }

  @Test
  void zeroTurnsEitherCauseOff() {
    assertThat(new PayoutRule(Amount.ZERO, 0, 0).cause(Amount.MAX, Amount.MAX, Amount.ZERO))
        .isEmpty();
  }

  @Test
  void theFeeMayTakeItsShareAndNeverAll() {
    assertThat(rule.accepts(Amount.of(50), Amount.of(1_000))).isTrue();
    assertThat(rule.accepts(Amount.of(51), Amount.of(1_000))).isFalse();
    assertThat(new PayoutRule(Amount.ZERO, 0, 1_000_000).accepts(Amount.of(7), Amount.of(7)))
        .isFalse();
  }
}

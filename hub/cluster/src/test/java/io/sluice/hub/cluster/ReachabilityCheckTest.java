package io.sluice.hub.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReachabilityCheckTest {
  private static final Instant NOW = Instant.EPOCH.plusSeconds(100);

  @ParameterizedTest
  @CsvSource({
    "db, 30, '', 30, db, true",
    "chain, 30, '', 99, chain, true",
    "db chain, 30, chain, 30, db, true",
    "db, 29, '', 99, db, false",
    "db, 99, '', 29, db, false",
    "db, 99, db, 99, db, false",
    "db, 99, chain, 99, db, false",
    "chain, 99, '', 99, db, false"
  })
  void aMachineGoesOnlyIfAnotherHasLongBeenBetterOffInWhatItNeeds(
      String own, int ownSeconds, String other, int otherSeconds, String needed, boolean goes) {
    assertThat(lack(own, ownSeconds).isWorseThan(lack(other, otherSeconds), Set.of(needed), NOW))
        .isEqualTo(goes);
  }

  private static ReachabilityCheck.Lack lack(String services, int seconds) {
    return new ReachabilityCheck.Lack(
        services.isEmpty() ? Set.of() : Set.of(services.split(" ")), NOW.minusSeconds(seconds));
  }
}

package io.sluice.protocol.liquidity;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.liquidity.CirclePauses.Outcome;
import io.sluice.protocol.liquidity.CirclePauses.Place;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.Test;

class CirclePausesTest {
  private static final Instant NOW = Instant.EPOCH;

  private final CirclePauses pauses = new CirclePauses();

  @Test
  void aLinkRestsLongerAfterACircleThatWasHeldUpThanAfterOneThatFailed() {
    pauses.note(link(1), Outcome.DONE, NOW);
    pauses.note(link(2), Outcome.FAILED, NOW);
    pauses.note(link(3), Outcome.HELD_UP, NOW);

    assertThat(pauses.allows(link(1), 0, NOW)).isTrue();
    assertThat(pauses.allows(link(2), 0, NOW)).isFalse();
    assertThat(pauses.allows(link(2), 0, afterHours(1))).isTrue();
    assertThat(pauses.allows(link(3), 0, afterHours(23))).isFalse();
    assertThat(pauses.allows(link(3), 0, afterHours(25))).isTrue();
  }

  @Test
  void newKeysHoldUpNoMoreCirclesThanTheDaysTotal() {
    for (int i = 1; i < CirclePauses.MOST_HELD_UP; i++) {
      pauses.note(link(i), Outcome.HELD_UP, NOW);
    }
    assertThat(pauses.allows(link(100), 0, NOW)).isTrue();
    assertThat(pauses.allows(link(101), 1, NOW)).isFalse();

    pauses.note(link(100), Outcome.HELD_UP, NOW);

    assertThat(pauses.allows(link(101), 0, afterHours(23))).isFalse();
    assertThat(pauses.allows(link(101), 0, afterHours(25))).isTrue();
  }

  private static Place link(int number) {
    return new Place(new ChannelId(new Bytes32(0, 0, 0, number)), Address.ZERO);
  }

  private static Instant afterHours(int hours) {
    return NOW.plus(Duration.ofHours(hours));
  }
}

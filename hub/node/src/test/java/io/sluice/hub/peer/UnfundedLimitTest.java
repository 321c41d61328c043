package io.sluice.hub.peer;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.ledger.Party;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.LedgerId;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class UnfundedLimitTest {
  private static final Instant NOW = Instant.ofEpochSecond(1_000_000);
  private static final Address HUB = new Address(1, 0, 0);

  private final UnfundedLimit limit =
      new UnfundedLimit(new ChannelDirectory(null, null, null, List.of()), UnfundedLimit.IN_ALL);

  @Test
  void throwawayKeysMeetALimitInAllWhichEndsAfterADay() {
    for (int key = 1; key <= 10_000; key++) {
      assertThat(admit(key, NOW)).isEmpty();
    }

    assertThat(admit(10_001, NOW).orElseThrow().detail()).contains("10000 unfunded channels");
    assertThat(admit(10_001, NOW.plus(Duration.ofHours(25)))).isEmpty();
  }

  private Optional<Failure> admit(int key, Instant now) {
    Address peer = new Address(0, 0, key);
    ChannelParams params =
        new ChannelParams(
            new LedgerId(1, new Address(2, 0, 0)),
            new Party(peer, peer),
            new Party(HUB, HUB),
            Duration.ofDays(1),
            Bytes32.ZERO);
    return limit.admit(params, peer, now);
  }
}

package io.sluice.hub.config;

import io.sluice.protocol.chain.Timing;
import java.time.Duration;

/** The times that a chain's block in the configuration gets where it names none. */
public record ChainTimes(
    Finality finality, Timing timing, Duration disputeTimeout, Duration lockTime) {
  /** For a chain without a preset, which is taken to have a block every 12 seconds. */
  static final ChainTimes GENERAL =
      new ChainTimes(
          Finality.depth(12),
          new Timing(
              /* margin= */ Duration.ofMinutes(30),
              /* confirmation= */ Duration.ofMinutes(3),
              /* staleness= */ Duration.ofMinutes(2),
              /* inclusion= */ Duration.ofMinutes(15)),
          /* disputeTimeout= */ Duration.ofDays(2),
          /* lockTime= */ Duration.ofHours(4));

  public static ChainTimes of(long chainId) {
    return ChainPreset.of(chainId).map(ChainPreset::times).orElse(GENERAL);
  }
}

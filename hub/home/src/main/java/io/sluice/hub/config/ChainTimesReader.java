package io.sluice.hub.config;

import static io.sluice.hub.config.Durations.format;

import io.sluice.protocol.chain.Timing;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.route.LockPlan;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads the times of one block of {@code chains}, and refuses any that would put funds at risk. */
final class ChainTimesReader {
  private static final Logger LOG = LoggerFactory.getLogger(ChainTimesReader.class);

  /** How long each tag takes on the slowest of the chains that have a preset. */
  private static final Duration UNTIL_SAFE = Duration.ofMinutes(18);

  private static final Duration UNTIL_FINALIZED = Duration.ofMinutes(35);

  private final ConfigSection chain;
  private final PolicyConfig policy;

  ChainTimesReader(ConfigSection chain, PolicyConfig policy) {
    this.chain = chain;
    this.policy = policy;
  }

  ChainTimes read(long chainId) {
    return over(ChainTimes.of(chainId), blockTime(chainId));
  }

  /** Such a file was written for the general times, and its own may fit no others. */
  ChainTimes readFirstFormat(long chainId) {
    try {
      return read(chainId);
    } catch (RefusedException misfit) {
      ChainTimes general = general(chainId);
      LOG.warn(
          "{} gets the general times, which survive an outage of only {} and allow {} for a block to count. With those that suit it: {}",
          ChainPreset.describe(chainId),
          format(general.timing().safeOutage()),
          format(general.timing().confirmation()),
          misfit.getMessage());
      return general;
    }
  }

  private ChainTimes general(long chainId) {
    try {
      return over(ChainTimes.GENERAL, blockTime(chainId));
    } catch (RefusedException tooDeep) {
      // The node must still start, to defend its channels. Its watcher copes with slow blocks.
      return over(ChainTimes.GENERAL, Duration.ZERO);
    }
  }

  private static Duration blockTime(long chainId) {
    return ChainPreset.of(chainId).orElse(ChainPreset.ETHEREUM).blockTime();
  }

  private static Duration timeToCount(Finality finality, ChainTimes usual, Duration blockTime) {
    Duration usualTime = usual.timing().confirmation();
    if (finality instanceof Finality.Depth depth) {
      // A quarter more, for missed slots.
      long seconds = blockTime.multipliedBy(depth.blocks() * 5L).dividedBy(4).toSeconds();
      return Collections.max(List.of(usualTime, Duration.ofSeconds(seconds)));
    }
    if (finality.equals(usual.finality())) {
      return usualTime;
    }
    return finality == Finality.Tag.SAFE ? UNTIL_SAFE : UNTIL_FINALIZED;
  }

  private ChainTimes over(ChainTimes usual, Duration blockTime) {
    Timing timing = usual.timing();
    Optional<Finality> chosen = chain.optional("confirmations", Finality::parse);
    Duration confirmation =
        chain.wholeSeconds(
            "confirmation-time", timeToCount(chosen.orElse(usual.finality()), usual, blockTime));
    // A time that is too short for the preset's tag was meant for a number of blocks.
    ChainTimes fitting =
        confirmation.compareTo(timing.confirmation()) < 0 ? ChainTimes.GENERAL : usual;
    Duration timeout = chain.wholeSeconds("dispute-timeout", usual.disputeTimeout());
    Timing own =
        new Timing(
            chain.wholeSeconds("margin", timing.margin()),
            confirmation,
            chain.wholeSeconds("staleness", timing.staleness()),
            chain.wholeSeconds("inclusion-time", timing.inclusion()));
    // A preset's long lock time yields to a short dispute timeout, as far as the general one.
    Duration longest =
        Collections.max(List.of(LockPlan.longestLife(timeout), ChainTimes.GENERAL.lockTime()));
    Duration lockTime =
        chain.wholeSeconds("lock-time", Collections.min(List.of(usual.lockTime(), longest)));
    ChainTimes times = new ChainTimes(chosen.orElse(fitting.finality()), own, timeout, lockTime);
    check(times);
    return times;
  }

  private void check(ChainTimes times) {
    Timing timing = times.timing();
    Duration timeout = times.disputeTimeout();
    chain.check(!timing.inclusion().isZero(), "inclusion-time", "must be above zero");

    Duration reveal = timing.staleness().plus(timing.inclusion());
    chain.check(
        timing.margin().compareTo(reveal) >= 0,
        "margin",
        "must be at least %s (staleness + inclusion-time), or a secret could reach the chain late"
            .formatted(format(reveal)));
    chain.check(
        timeout.compareTo(timing.minDisputeTimeout()) >= 0,
        "dispute-timeout",
        "must be at least %s (staleness + confirmation-time + inclusion-time), to answer a dispute"
            .formatted(format(timing.minDisputeTimeout())));
    chain.check(
        timeout.compareTo(policy.maxDisputeTimeout()) <= 0,
        "dispute-timeout",
        "must be at most policy.max-dispute-timeout, " + format(policy.maxDisputeTimeout()));

    Duration oneHop = timing.hopGap().plus(timing.margin());
    chain.check(
        times.lockTime().compareTo(oneHop) > 0,
        "lock-time",
        "must be above %s (twice the margin + confirmation-time), to cross a hub"
            .formatted(format(oneHop)));
    Duration longestLock = timeout.multipliedBy(3).dividedBy(4);
    chain.check(
        times.lockTime().compareTo(longestLock) <= 0,
        "lock-time",
        "must be at most %s (three quarters of dispute-timeout)".formatted(format(longestLock)));
  }
}

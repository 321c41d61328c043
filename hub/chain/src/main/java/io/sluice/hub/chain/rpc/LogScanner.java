package io.sluice.hub.chain.rpc;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Reads a contract's logs in ranges as wide as the provider will serve, which it learns. */
public final class LogScanner {
  private static final long MAX_WIDTH_BLOCKS = 10_000;
  private static final int SUCCESSES_BEFORE_WIDENING = 8;

  /** Providers' limits are round numbers, which plain halving would miss by up to a half. */
  private static final NavigableSet<Long> WIDTHS =
      new TreeSet<>(
          List.of(
              1L, 2L, 5L, 10L, 20L, 50L, 100L, 200L, 500L, 1000L, 2000L, 5000L, MAX_WIDTH_BLOCKS));

  /** A log that is left out makes the watcher read again, so a range then widens only slowly. */
  private static final int SUCCESSES_AFTER_OMISSION = 1000;

  /** No provider is known to cut a range this narrow short. */
  private static final long SAFE_WIDTH_BLOCKS = 10;

  /** An outage narrows no range this small, since narrow ranges use up a quota faster. */
  private static final long LIGHT_WIDTH_BLOCKS = 500;

  private static final Comparator<LogEntry> LOG_ORDER =
      Comparator.comparingLong(LogEntry::blockNumber).thenComparingLong(LogEntry::index);

  private final EthClient eth;
  private final Address contract;
  private final AtomicReference<RangeLimit> limit =
      new AtomicReference<>(new RangeLimit(MAX_WIDTH_BLOCKS, SUCCESSES_BEFORE_WIDENING));

  /** The widest range to ask for, and how many more answers of that width will widen it. */
  private record RangeLimit(long blocks, int successesToWiden) {
    static RangeLimit below(long width) {
      return new RangeLimit(
          Objects.requireNonNull(WIDTHS.floor(width / 2)), SUCCESSES_BEFORE_WIDENING);
    }

    RangeLimit afterSuccess(long width) {
      if (width != blocks) {
        return this;
      }
      return successesToWiden > 1
          ? new RangeLimit(blocks, successesToWiden - 1)
          : new RangeLimit(
              Objects.requireNonNullElse(WIDTHS.higher(blocks), blocks), SUCCESSES_BEFORE_WIDENING);
    }

    RangeLimit afterOmission() {
      return new RangeLimit(
          Math.min(blocks, Math.max(SAFE_WIDTH_BLOCKS, blocks / 4)), SUCCESSES_AFTER_OMISSION);
    }
  }

  /** The logs from a first block to {@code lastBlock}, in order and each once. */
  public record Page(List<LogEntry> logs, long lastBlock) {}

  public LogScanner(EthClient eth, Address contract) {
    this.eth = eth;
    this.contract = contract;
  }

  /** All logs in a range, both ends included. A null topic matches any. */
  public List<LogEntry> all(List<@Nullable Bytes32> topics, long from, long to) {
    List<LogEntry> logs = new ArrayList<>();
    long next = from;
    while (next <= to) {
      Page page = page(topics, next, to);
      logs.addAll(page.logs());
      next = page.lastBlock() + 1;
    }
    return logs;
  }

  /** As much of the range's beginning as one request gives. */
  public Page page(List<@Nullable Bytes32> topics, long from, long to) {
    while (true) {
      long width = Math.min(Objects.requireNonNull(limit.get()).blocks(), to - from + 1);
      long lastBlock = from + width - 1;
      try {
        List<LogEntry> logs = eth.logs(contract, topics, from, lastBlock);
        limit.updateAndGet(last -> last.afterSuccess(width));
        return new Page(checked(logs, from, lastBlock), lastBlock);
      } catch (ProviderException e) {
        if (e.kind() == ProviderException.Kind.BUSY && width > LIGHT_WIDTH_BLOCKS) {
          // A gateway reports a query that was too heavy for its node as an outage.
          limit.set(RangeLimit.below(width));
        }
        // Providers agree on no code for "too wide", so any refusal counts as that.
        if (width == 1 || !(e.isAnswer() || e.kind() == ProviderException.Kind.TIMED_OUT)) {
          throw e;
        }
        limit.set(RangeLimit.below(width));
      }
    }
  }

  /** Some providers answer too wide a range with a part of its logs, and no error. */
  public void logWasLeftOut() {
    limit.updateAndGet(RangeLimit::afterOmission);
  }

  private List<LogEntry> checked(List<LogEntry> logs, long from, long to) {
    if (logs.stream().anyMatch(log -> log.blockNumber() < from || log.blockNumber() > to)) {
      throw eth.distrust("sent a log from outside the range that was asked for");
    }
    return logs.stream().distinct().sorted(LOG_ORDER).toList();
  }
}

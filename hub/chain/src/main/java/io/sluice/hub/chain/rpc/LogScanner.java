package io.sluice.hub.chain.rpc;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads a contract's logs in ranges as wide as the provider will serve, which it learns. */
public final class LogScanner {
  private static final long MAX_WIDTH_BLOCKS = 10_000;
  private static final int SUCCESSES_BEFORE_WIDENING = 8;

  /** Too wide a range that fails in silence costs a whole pass, so it is tried again far later. */
  private static final int SUCCESSES_AFTER_OMISSION = 1000;

  /** No provider is known to cut a range this narrow short. */
  private static final long SAFE_WIDTH_BLOCKS = 10;

  private static final Comparator<LogEntry> LOG_ORDER =
      Comparator.comparingLong(LogEntry::blockNumber).thenComparingLong(LogEntry::index);

  private final EthClient eth;
  private final Address contract;
  private long widthBlocks = MAX_WIDTH_BLOCKS;
  private int successesToWiden = SUCCESSES_BEFORE_WIDENING;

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
      long width = Math.min(width(), to - from + 1);
      long last = from + width - 1;
      try {
        List<LogEntry> logs = eth.logs(contract, topics, from, last);
        served(width);
        return new Page(checked(logs, from, last), last);
      } catch (ProviderException e) {
        // Providers agree on no code for "too wide", so any refusal counts as that.
        if (width == 1 || !(e.isAnswer() || e.kind() == ProviderException.Kind.TIMED_OUT)) {
          throw e;
        }
        narrowBelow(width);
      }
    }
  }

  /** Some providers answer too wide a range with a part of its logs, and no error. */
  public synchronized void logWasLeftOut() {
    widthBlocks = Math.min(widthBlocks, Math.max(SAFE_WIDTH_BLOCKS, widthBlocks / 4));
    successesToWiden = SUCCESSES_AFTER_OMISSION;
  }

  private List<LogEntry> checked(List<LogEntry> logs, long from, long to) {
    if (logs.stream().anyMatch(log -> log.blockNumber() < from || log.blockNumber() > to)) {
      throw eth.distrust("sent a log from outside the range that was asked for");
    }
    return logs.stream().distinct().sorted(LOG_ORDER).toList();
  }

  private synchronized long width() {
    return widthBlocks;
  }

  private synchronized void narrowBelow(long width) {
    widthBlocks = width / 2;
    successesToWiden = SUCCESSES_BEFORE_WIDENING;
  }

  private synchronized void served(long width) {
    if (width == widthBlocks && --successesToWiden == 0) {
      widthBlocks = Math.min(MAX_WIDTH_BLOCKS, widthBlocks * 2);
      successesToWiden = SUCCESSES_BEFORE_WIDENING;
    }
  }
}

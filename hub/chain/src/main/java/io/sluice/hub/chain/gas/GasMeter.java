package io.sluice.hub.chain.gas;

import io.sluice.hub.chain.rpc.Block;
import io.sluice.hub.chain.rpc.EthClient;
import io.sluice.hub.chain.rpc.ProviderException;
import io.sluice.hub.time.Scheduler;
import io.sluice.protocol.value.LedgerId;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Keeps a chain's costs up to date, with few requests. It is for one thread. */
public final class GasMeter {
  /** Only a fork changes the gas of a call. */
  private static final Duration MEASURE_EVERY = Duration.ofHours(1);

  private static final Duration REPRICE_IDLE = Duration.ofMinutes(10);
  private static final Duration REPRICE_SENDING = Duration.ofSeconds(15);
  private static final Duration FIRST_RETRY = Duration.ofSeconds(1);

  private final EthClient eth;
  private final LedgerId ledger;
  private final Scheduler scheduler;
  private ChainCosts costs = ChainCosts.UNKNOWN;
  private Rollup rollup = Rollup.NONE;
  private long measuredAt;
  private long pricedAt;
  private @Nullable Fault fault;

  private record Fault(long at, Duration pause, String message) {}

  public GasMeter(EthClient eth, LedgerId ledger, Scheduler scheduler) {
    this.eth = eth;
    this.ledger = ledger;
    this.scheduler = scheduler;
  }

  /**
   * Reads again what is too old, and blocks. If that fails it gives what it had, so that no call
   * with a deadline waits for it.
   *
   * @param sending whether a transaction is about to be priced
   */
  public ChainCosts read(Block head, boolean sending) {
    Fault last = fault;
    if (last != null && !isOlder(last.at(), last.pause())) {
      return costs;
    }
    try {
      if (!costs.execution().isKnown() || isOlder(measuredAt, MEASURE_EVERY)) {
        measure(head);
      } else if (isOlder(pricedAt, sending ? REPRICE_SENDING : REPRICE_IDLE)) {
        RollupFees fees = costs.fees().withPerByte(rollup.bytePrice(eth, head));
        costs = new ChainCosts(costs.execution(), costs.sizes(), fees);
        pricedAt = scheduler.nanoTime();
      }
      fault = null;
    } catch (ProviderException e) {
      Duration pause = last == null ? FIRST_RETRY : last.pause().multipliedBy(2);
      fault =
          new Fault(
              scheduler.nanoTime(),
              pause.compareTo(REPRICE_IDLE) < 0 ? pause : REPRICE_IDLE,
              String.valueOf(e.getMessage()));
      if (e.isAnswer()) {
        eth.switchProvider();
      }
    }
    return costs;
  }

  /** Why the costs are unknown, or have gone unchecked for long. */
  public Optional<String> alarm() {
    return Optional.ofNullable(fault)
        .filter(last -> !costs.execution().isKnown() || last.pause().equals(REPRICE_IDLE))
        .map(last -> "the node cannot learn what gas its calls take: " + last.message());
  }

  private void measure(Block head) {
    Rollup kind = Rollup.of(eth, head);
    GasSamples samples = new GasSamples(ledger);
    costs =
        new ChainCosts(
            samples.gas(call -> kind.executionGas(eth, head, samples.sender(), call)),
            samples.sizes(),
            RollupFees.read(kind, eth, head));
    rollup = kind;
    measuredAt = scheduler.nanoTime();
    pricedAt = measuredAt;
  }

  private boolean isOlder(long nanos, Duration age) {
    return scheduler.since(nanos).compareTo(age) >= 0;
  }
}

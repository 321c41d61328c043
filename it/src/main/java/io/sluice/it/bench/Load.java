package io.sluice.it.bench;

import io.sluice.hub.devnet.Polling;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.value.ChannelId;
import io.sluice.wire.tcp.IoThreads;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The load generator: every pair of a scenario, driven by one thread. */
final class Load implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofMinutes(3);

  private final Scenario scenario;
  private final IoThreads threads = new IoThreads(1);
  private final ExecutorService driver = Executors.newSingleThreadExecutor();
  private final ScheduledExecutorService clock = Executors.newSingleThreadScheduledExecutor();
  private final Tally tally = new Tally();
  private final List<Pair> pairs = new ArrayList<>();

  /** Returns once every channel is open and its deposit is confirmed on both sides. */
  @SuppressWarnings("FutureReturnValueIgnored") // Telling a peer the time cannot fail.
  Load(Scenario scenario, BenchChain chain, HubProcess hub) {
    this.scenario = scenario;
    for (int i = 0; i < scenario.pairs; i++) {
      pairs.add(new Pair(chain, hub, threads, driver, tally));
    }
    pairs.forEach(Pair::open);
    Map<ChannelId, MemoryPeer> byChannel =
        peers().collect(Collectors.toMap(peer -> peer.state().id(), peer -> peer));
    chain
        .shared()
        .watch(
            events -> {
              events.forEach(
                  event ->
                      Objects.requireNonNull(byChannel.get(event.channel()))
                          .tell(new Input.FromChain(List.of(event))));
              return CompletableFuture.completedFuture(null);
            });
    clock.scheduleWithFixedDelay(
        () -> peers().forEach(peer -> peer.tell(Input.Signal.TICK)), 1, 1, TimeUnit.SECONDS);
    pairs.stream().map(Pair::fund).toList().forEach(CompletableFuture::join);
    audit();
  }

  Tally.Result run(Duration warmUp, Duration measured) {
    for (Pair pair : pairs) {
      driver.execute(() -> IntStream.range(0, scenario.inFlight).forEach(i -> pair.startPayment()));
    }
    Polling.pause(warmUp);
    tally.startMeasuring();
    Polling.pause(measured);
    require(tally::hasMeasuredAny, "no payment succeeded");
    tally.stop();
    require(tally::isDrained, "some payments never ended");
    return tally.result();
  }

  void audit() {
    for (Pair pair : pairs) {
      require(pair::balancesAreRight, "the balances are not what the counted payments add up to");
    }
  }

  @Override
  public void close() {
    clock.shutdownNow();
    peers().forEach(MemoryPeer::close);
    threads.close();
    driver.shutdownNow();
  }

  private Stream<MemoryPeer> peers() {
    return pairs.stream().flatMap(pair -> Stream.of(pair.payer, pair.payee));
  }

  private static void require(BooleanSupplier condition, String otherwise) {
    if (!Polling.until(condition, PATIENCE)) {
      throw new IllegalStateException(otherwise);
    }
  }
}

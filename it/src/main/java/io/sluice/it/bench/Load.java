package io.sluice.it.bench;

import io.sluice.hub.channel.Polling;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.value.ChannelId;
import io.sluice.wire.tcp.IoThreads;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The load generator: so many pairs with so many payments in flight each, driven by one thread. */
final class Load implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofMinutes(3);

  private final int inFlight;
  private final IoThreads threads = new IoThreads(1);
  private final ExecutorService driver = Executors.newSingleThreadExecutor();
  private final ScheduledExecutorService clock = Executors.newSingleThreadScheduledExecutor();
  private final Tally tally = new Tally();
  private final List<Pair> pairs = new ArrayList<>();

  /** Returns once every channel is open and its deposit is confirmed on both sides. */
  @SuppressWarnings("FutureReturnValueIgnored") // Telling a peer the time cannot fail.
  Load(int pairCount, int inFlight, BenchChain chain, BenchHub hub) {
    this.inFlight = inFlight;
    for (int i = 0; i < pairCount; i++) {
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

  void tap(Consumer<ChannelMessage> listener) {
    peers().forEach(peer -> peer.tap(listener));
  }

  void start() {
    for (Pair pair : pairs) {
      driver.execute(() -> IntStream.range(0, inFlight).forEach(i -> pair.startPayment()));
    }
  }

  void startMeasuring() {
    tally.startMeasuring();
  }

  /**
   * Waits until every pair has made a payment that began after that moment, and gives the time
   * since.
   */
  Duration awaitEveryPair(long sinceNanos) {
    List<CompletableFuture<Duration>> times =
        pairs.stream().map(pair -> pair.paysAfter(sinceNanos)).toList();
    require(
        () -> times.stream().allMatch(CompletableFuture::isDone), "some channels never paid again");
    return Collections.max(times.stream().map(CompletableFuture::join).toList());
  }

  /** Starts no more payments, and waits for all to end. */
  Tally.Result finish() {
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

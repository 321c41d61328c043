package io.sluice.it.bench;

import io.sluice.hub.devnet.Waiting;
import io.sluice.protocol.message.ChannelMessage;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** The load generator: pairs of payer and payee, all driven by one thread. */
final class Load implements AutoCloseable {
  private static final Duration TIME_LIMIT = Duration.ofMinutes(3);
  private static final Duration BETWEEN_OFFERS = Duration.ofMillis(10);

  final PaymentCounter counter = new PaymentCounter();
  private final PeerThreads threads = new PeerThreads();
  private final ScheduledExecutorService clock = Executors.newSingleThreadScheduledExecutor();
  private final List<Pair> pairs = new ArrayList<>();
  private Future<?> offering = CompletableFuture.completedFuture(null);
  private long offered;

  /** Returns once every channel is open and its deposit is confirmed on both sides. */
  @SuppressWarnings("FutureReturnValueIgnored") // Telling a peer the time cannot fail.
  Load(int pairCount, BenchChain chain, BenchHub hub) {
    for (int i = 0; i < pairCount; i++) {
      pairs.add(new Pair(chain, hub, threads, counter));
    }
    PeerThreads.inParallel(pairs, Pair::open);
    peers().forEach(chain::deliverTo);
    clock.scheduleWithFixedDelay(() -> peers().forEach(MemoryPeer::tick), 1, 1, TimeUnit.SECONDS);
    chain.deposit(pairs.stream().flatMap(Pair::deposits).toList());
    audit();
    PeerThreads.inParallel(pairs, Pair::askForTerms);
  }

  static void require(BooleanSupplier condition, String otherwise) {
    if (!Waiting.until(condition, TIME_LIMIT)) {
      throw new IllegalStateException(otherwise);
    }
  }

  int size() {
    return pairs.size();
  }

  void observe(Consumer<ChannelMessage> listener) {
    peers().forEach(peer -> peer.observe(listener));
  }

  /** Each payment that ends is followed by another. */
  void start(int inFlight) {
    pairs.forEach(pair -> threads.rules.execute(() -> pair.keepInFlight(inFlight)));
  }

  /** For a test, whose load should leave the processors to the nodes that restart. */
  void restBetweenPayments(Duration rest) {
    Executor later =
        CompletableFuture.delayedExecutor(rest.toMillis(), TimeUnit.MILLISECONDS, threads.rules);
    threads.rules.execute(() -> pairs.forEach(pair -> pair.startNextOn(later)));
  }

  /**
   * Starts payments at a fixed rate, whatever becomes of them. Each is timed from when it was due.
   */
  void offer(double perSecond) {
    long since = System.nanoTime();
    offering =
        clock.scheduleAtFixedRate(
            () -> {
              long now = System.nanoTime();
              long due = (long) ((now - since) / 1e9 * perSecond);
              threads.rules.execute(() -> startUpTo(due, now));
            },
            0,
            BETWEEN_OFFERS.toMillis(),
            TimeUnit.MILLISECONDS);
  }

  /** Dials now, not after the back-off. Whether all have got through. */
  boolean redial() {
    return peers().map(MemoryPeer::redial).toList().stream()
        .map(CompletableFuture::join)
        .reduce(true, Boolean::logicalAnd);
  }

  /** For each pair, how long after that moment it made a payment that began after it. */
  List<CompletableFuture<Duration>> paymentsAfter(long nanos) {
    return pairs.stream().map(pair -> pair.paysAfter(nanos)).toList();
  }

  /** The longest of those times. */
  Duration awaitEveryPair(long sinceNanos) {
    List<CompletableFuture<Duration>> times = paymentsAfter(sinceNanos);
    require(
        () -> times.stream().allMatch(CompletableFuture::isDone), "some channels never paid again");
    return Collections.max(times.stream().map(CompletableFuture::join).toList());
  }

  /** Starts no more payments, and waits for all to end. */
  PaymentCounter.Totals finish() {
    offering.cancel(false);
    // Through the clock's thread, after an offer that may be under way.
    CompletableFuture.runAsync(() -> {}, clock)
        .thenRunAsync(() -> pairs.forEach(pair -> pair.keepInFlight(0)), threads.rules)
        .join();
    require(counter::isDrained, "some payments never ended");
    return counter.totals();
  }

  void audit() {
    PeerThreads.inParallel(
        pairs,
        pair ->
            require(
                pair::balancesAreRight,
                "the balances are not what the counted payments add up to"));
  }

  @Override
  public void close() {
    clock.shutdownNow();
    PeerThreads.inParallel(peers().toList(), MemoryPeer::close);
    threads.close();
  }

  private void startUpTo(long due, long dueNanos) {
    for (; offered < due; offered++) {
      pairs.get((int) (offered % pairs.size())).startPayment(dueNanos);
    }
  }

  private Stream<MemoryPeer> peers() {
    return pairs.stream().flatMap(pair -> Stream.of(pair.payer, pair.payee));
  }
}

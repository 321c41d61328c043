package io.sluice.it.release;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.protocol.failure.RefusedException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;

/** Two peers pay each other in all {@link Goods} all the time, whichever nodes are running. */
final class SteadyPayments implements AutoCloseable {
  /** After each payment, so that the load leaves processor time to a node that is starting. */
  private static final Duration REST = Duration.ofMillis(300);

  private final ProcessNetwork network;
  private final Accounts accounts;
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final List<CompletableFuture<?>> payers = new ArrayList<>();
  private final Map<Flow, AtomicInteger> successes = new ConcurrentHashMap<>();
  private final Queue<Outcome> outcomes = new ConcurrentLinkedQueue<>();
  private volatile boolean stopping;

  private record Flow(NodeApi payer, NodeApi payee, Goods goods) {}

  private record Outcome(Flow flow, JsonNode invoice, JsonNode payment) {
    boolean succeeded() {
      return payment.path("status").asText().equals("succeeded");
    }
  }

  SteadyPayments(ProcessNetwork network, Accounts accounts, NodeApi one, NodeApi other) {
    this.network = network;
    this.accounts = accounts;
    for (Goods goods : Goods.values()) {
      for (Flow flow : List.of(new Flow(one, other, goods), new Flow(other, one, goods))) {
        successes.put(flow, new AtomicInteger());
        payers.add(CompletableFuture.runAsync(() -> keepPaying(flow), threads));
        payers.add(CompletableFuture.runAsync(() -> keepPaying(flow), threads));
      }
    }
  }

  /** Waits until this many more payments of each kind have succeeded in each direction. */
  void awaitMore(int count) {
    successes.values().forEach(counter -> counter.set(0));
    NodeApi.eventually()
        .atMost(Duration.ofMinutes(5))
        .failFast(() -> payers.forEach(payer -> payer.getNow(null)))
        .until(() -> successes.values().stream().allMatch(counter -> counter.get() >= count));
  }

  /** Lets all payments end. None may have failed, and each payee must agree that it is paid. */
  void finish() {
    stopping = true;
    payers.forEach(payer -> payer.orTimeout(5, TimeUnit.MINUTES).join());
    assertThat(outcomes)
        .filteredOn(outcome -> !outcome.succeeded())
        .map(Outcome::payment)
        .isEmpty();
    for (Outcome outcome : outcomes) {
      NodeApi.eventually()
          .alias(outcome.payment().toString())
          .until(() -> outcome.flow().payee().statusOf(outcome.invoice()), "paid"::equals);
    }
  }

  @Override
  public void close() {
    stopping = true;
    threads.shutdownNow();
  }

  private void keepPaying(Flow flow) {
    while (!stopping) {
      JsonNode invoice =
          persist(
              () ->
                  Optional.of(
                      flow.payee().invoice(flow.goods().asset(network), flow.goods().amount)));
      String id = UUID.randomUUID().toString();
      // As the docs tell: a call that had no answer is repeated with its id.
      JsonNode payment =
          persist(
              () ->
                  Optional.of(
                          flow.payer()
                              .call(
                                  "pay_send", "invoice", invoice.path("invoice"), "paymentId", id))
                      .filter(answer -> !answer.path("status").asText().equals("pending")));
      Outcome outcome = new Outcome(flow, invoice, payment);
      outcomes.add(outcome);
      if (outcome.succeeded()) {
        accounts.paid(flow.payer(), flow.payee(), flow.goods());
        successes.get(flow).incrementAndGet();
      }
      LockSupport.parkNanos(REST.toNanos());
    }
  }

  /** Repeats a call while its node, or the hub, is away. */
  private static JsonNode persist(Supplier<Optional<JsonNode>> call) {
    return NodeApi.eventually()
        .atMost(Duration.ofMinutes(5))
        .pollInSameThread()
        .dontCatchUncaughtExceptions()
        .ignoreExceptionsMatching(
            e -> e instanceof UncheckedIOException || e instanceof RefusedException)
        .until(call::get, Optional::isPresent)
        .orElseThrow();
  }
}

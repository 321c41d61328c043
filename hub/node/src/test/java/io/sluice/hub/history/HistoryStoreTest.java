package io.sluice.hub.history;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import akka.actor.ActorSystem;
import akka.actor.typed.javadsl.Adapter;
import io.sluice.hub.time.Scheduler;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.history.PaymentFilter;
import io.sluice.persistence.history.SlicedReads;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.crypto.SealingKeyPair;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.payment.PaymentEffect;
import io.sluice.protocol.payment.PaymentInput;
import io.sluice.protocol.payment.PaymentPlan;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.PaymentId;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HistoryStoreTest {
  private static final int PAYMENTS = 300;
  private static final PrivateKey KEY = PrivateKey.random(new Random(1));

  private final ActorSystem system = ActorSystem.create();
  private final ReceivingChannel channel = new ReceivingChannel();
  private Database database;
  private HistoryStore store;

  @BeforeEach
  void open(@TempDir Path directory) {
    database = Database.create(directory);
    store =
        new HistoryStore(
            Adapter.toTyped(system),
            database,
            Scheduler.system(),
            () -> 0,
            new SealingKeyPair(KEY),
            Failure::raise);
  }

  @AfterEach
  void close() {
    store.close();
    system.terminate();
    system.getWhenTerminated().toCompletableFuture().join();
    database.close();
  }

  @Test
  void paymentsThatArriveTogetherShareTheirWrites() {
    long before = database.writeCount();

    List<FollowedPayment> started =
        duringAWrite(
                () -> IntStream.range(0, PAYMENTS).mapToObj(i -> start("payment" + i)).toList())
            .stream()
            .map(CompletableFuture::join)
            .toList();
    duringAWrite(
            () -> started.stream().map(payment -> succeed(payment.show().join().id())).toList())
        .forEach(CompletableFuture::join);

    // Each time: the test's own write, what came first, and the rest.
    assertThat(database.writeCount() - before).isLessThanOrEqualTo(6);
    assertThat(stored())
        .hasSize(PAYMENTS)
        .allMatch(payment -> payment.result().status() == PaymentRecord.Status.SUCCEEDED);
    assertThat(store.openPayments()).isEmpty();
  }

  @Test
  void aSpoiltRequestFailsAloneAndTheOthersOfItsBatchTakeEffectOnce() {
    List<PaymentEffect> effects = new CopyOnWriteArrayList<>();
    store.runEffectsWith((decided, time) -> effects.addAll(decided));
    PaymentPlan withNoCommand = new PaymentPlan(pending("spoilt"), null, null, List.of());

    List<CompletableFuture<?>> answers =
        duringAWrite(
            () ->
                List.of(
                    start("a"),
                    start("b"),
                    store.advance(List.of(new PaymentInput.Planned(withNoCommand))),
                    start("c"),
                    start("b")));

    assertThatThrownBy(answers.get(2)::join).hasCauseInstanceOf(NullPointerException.class);
    Stream.of(0, 1, 3, 4).map(answers::get).forEach(CompletableFuture::join);
    assertThat(stored()).extracting(payment -> payment.id().value()).containsExactly("c", "b", "a");
    assertThat(effects)
        .extracting(effect -> ((PaymentEffect.Give) effect).command().payment().value())
        .containsExactly("a", "b", "c");

    long before = database.writeCount();
    duringAWrite(() -> Stream.of("a", "b", "c", "d", "e").map(this::start).toList())
        .forEach(CompletableFuture::join);
    assertThat(database.writeCount() - before).as("batches again").isLessThanOrEqualTo(3);
  }

  /** The database's writer is busy until all the requests have been made. */
  private <T> T duringAWrite(Supplier<T> requests) {
    CompletableFuture<Boolean> made = new CompletableFuture<>();
    database.write(handle -> made.join());
    try {
      return requests.get();
    } finally {
      made.complete(true);
    }
  }

  private CompletableFuture<FollowedPayment> start(String id) {
    PaymentRecord payment = pending(id);
    return store.start(
        new PaymentInput.Start(
            PaymentPlan.withoutLock(
                payment, new Input.SendPayment(payment.id(), payment.asset(), payment.amount())),
            null));
  }

  private CompletableFuture<Boolean> succeed(PaymentId id) {
    return store.record(
        channel.state, new TreeMap<>(Map.of(1L, new Report.Succeeded(id, 0, null, null))));
  }

  private PaymentRecord pending(String id) {
    return new PaymentRecord(
        new PaymentId(id),
        PaymentRecord.Direction.SENT,
        PaymentRecord.Kind.DIRECT,
        Instant.EPOCH,
        1,
        channel.state.id(),
        channel.state.counterparty(),
        Address.ZERO,
        Amount.of(1),
        Amount.ZERO,
        "",
        null,
        null,
        PaymentRecord.Result.PENDING);
  }

  private List<PaymentRecord> stored() {
    return store
        .index()
        .page(new SlicedReads(database, Runnable::run), PaymentFilter.ALL, null, 2 * PAYMENTS)
        .join();
  }
}

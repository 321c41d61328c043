package io.sluice.hub.history;

import akka.actor.typed.ActorRef;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.Props;
import io.sluice.hub.time.Scheduler;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.history.HistoryIndex;
import io.sluice.protocol.crypto.SealingKeyPair;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.message.Outcome;
import io.sluice.protocol.payment.InvoiceInput;
import io.sluice.protocol.payment.InvoiceState;
import io.sluice.protocol.payment.OpenPayment;
import io.sluice.protocol.payment.PaymentEffect;
import io.sluice.protocol.payment.PaymentInput;
import io.sluice.protocol.payment.Trust;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.PaymentId;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import org.jdbi.v3.core.HandleCallback;

/**
 * The way to a node's payments and invoices. Changes go through their actor, and each future
 * completes once they are stored. What follows it must not block. In a cluster the lead has it.
 */
public final class HistoryStore implements AutoCloseable {
  private static final int MAX_WAITING = 262_144;

  private final Database database;
  private final Scheduler scheduler;
  private final LongSupplier losses;
  private final SealingKeyPair keys;
  private final Consumer<Failure> onFailure;
  private final HistoryMemory memory;
  private final ActorRef<HistoryActor.Message> actor;
  private final AtomicInteger waiting = new AtomicInteger();
  private volatile BiConsumer<List<PaymentEffect>, Instant> runner = (effects, decidedAt) -> {};
  private volatile boolean closed;

  /**
   * It blocks while it reads the open payments.
   *
   * @param losses gives how often the node has lost data
   * @param onFailure is told if the history cannot go on
   */
  public HistoryStore(
      ActorSystem<?> system,
      Database database,
      Scheduler scheduler,
      LongSupplier losses,
      SealingKeyPair keys,
      Consumer<Failure> onFailure) {
    this.onFailure = onFailure;
    this.database = database;
    this.scheduler = scheduler;
    this.losses = losses;
    this.keys = keys;
    this.memory = new HistoryMemory(database);
    this.actor =
        system.systemActorOf(
            HistoryActor.create(this, memory), "history-" + UUID.randomUUID(), Props.empty());
  }

  /** For reads, which go to the database by themselves. */
  public HistoryIndex index() {
    return memory.index;
  }

  /** Until now effects were dropped. Waking the open payments repeats those that matter. */
  public void runEffectsWith(BiConsumer<List<PaymentEffect>, Instant> effects) {
    runner = effects;
  }

  public Stream<OpenPayment> openPayments() {
    return memory.payments();
  }

  /** Empty once it has ended, and for a moment after the write that starts it. */
  public Optional<FollowedPayment> followed(PaymentId id) {
    return memory.payment(id).map(HistoryMemory.Open::followed);
  }

  /** Gives the new payment, or the earlier one with its id. */
  public CompletableFuture<FollowedPayment> start(PaymentInput.Start order) {
    return ask(answer -> new HistoryRequest.Start(order, answer));
  }

  /** With no input, it only waits until memory has caught up with the database. */
  public CompletableFuture<Boolean> advance(List<PaymentInput> inputs) {
    return ask(answer -> new HistoryRequest.Advance(inputs, answer));
  }

  /** Gives why the command was refused, if it was. */
  public CompletableFuture<Optional<Failure>> change(
      LockHash invoice, InvoiceInput.Command command, Trust trust) {
    return ask(answer -> new HistoryRequest.Change(invoice, command, trust, answer));
  }

  /** Gives the invoice, or the earlier one with its reference. */
  public CompletableFuture<InvoiceState> issue(InvoiceState invoice) {
    return ask(answer -> new HistoryRequest.Issue(invoice, answer));
  }

  public CompletableFuture<List<Optional<Outcome>>> claim(
      ChannelState channel, List<InvoiceInput.Asking> claims, Trust trust) {
    return ask(answer -> new HistoryRequest.Claims(channel, claims, trust, answer));
  }

  public CompletableFuture<Boolean> record(ChannelState channel, SortedMap<Long, Report> reports) {
    return ask(answer -> new HistoryRequest.Reports(channel, reports, answer));
  }

  /**
   * Deletes some of the unpaid invoices that expired before this time, and says whether more are
   * due.
   */
  public CompletableFuture<Boolean> pruneInvoices(Instant expiredBefore) {
    return ask(answer -> new HistoryRequest.PruneInvoices(expiredBefore, answer));
  }

  /** No write begins from now on, so whoever opens the history next finds all of it. */
  @Override
  public void close() {
    closed = true;
  }

  public boolean isClosed() {
    return closed;
  }

  CompletableFuture<HistoryBatch> write(List<HistoryRequest> requests) {
    return whileOpen(
        handle ->
            new HistoryBatch(handle, memory, scheduler.now(), losses.getAsLong())
                .write(requests, keys));
  }

  CompletableFuture<?> storeIndex(HistoryIndex.Positions upTo) {
    CompletableFuture<?> stored = memory.index.store(upTo, this::whileOpen);
    scheduler.background().watch("indexing the history", stored);
    return stored;
  }

  void run(List<PaymentEffect> effects, Instant decidedAt) {
    if (!effects.isEmpty()) {
      scheduler
          .background()
          .run("running a payment's effects", () -> runner.accept(effects, decidedAt));
    }
  }

  void fail() {
    close();
    onFailure.accept(
        Reason.SHUTTING_DOWN.because(
            "the history has met an error, which is in the log; start the node again"));
  }

  void onTaken(int size) {
    waiting.addAndGet(-size);
  }

  private <T> CompletableFuture<T> ask(Function<CompletableFuture<T>, HistoryRequest> request) {
    if (closed) {
      return CompletableFuture.failedFuture(stopping());
    }
    CompletableFuture<T> answer = new CompletableFuture<>();
    HistoryRequest made = request.apply(answer);
    if (waiting.addAndGet(made.size()) > MAX_WAITING) {
      onTaken(made.size());
      return CompletableFuture.failedFuture(
          Reason.BUSY.exception("too much is waiting to be written to the history; try again"));
    }
    actor.tell(new HistoryActor.Take(made));
    return answer;
  }

  private <T> CompletableFuture<T> whileOpen(HandleCallback<T, RuntimeException> changes) {
    return database.write(
        handle -> {
          if (closed) {
            throw stopping();
          }
          return changes.withHandle(handle);
        });
  }

  private static RefusedException stopping() {
    return Reason.SHUTTING_DOWN.exception("the node is stopping");
  }
}

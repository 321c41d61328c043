package io.sluice.hub.payment;

import io.sluice.hub.channel.Channels;
import io.sluice.hub.channel.DataLosses;
import io.sluice.hub.time.Faults;
import io.sluice.hub.time.Scheduler;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.history.PaymentFilter;
import io.sluice.persistence.history.PaymentTable;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.invoice.SignedInvoice;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.payment.PaymentRecord.Direction;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.PaymentId;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Makes each payment at most once. Its row is written first, and only the caller that wrote the row
 * gives the command. If the command may have been lost, the channel is asked, never told again.
 */
public final class Payments implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Payments.class);
  private static final Duration ASK_AGAIN_AFTER = Duration.ofSeconds(5);

  private final Scheduler scheduler;
  private final DataLosses losses;
  private final Database database;
  private final Channels channels;
  private final HistoryWriter history;
  private volatile boolean closed;

  public Payments(
      Scheduler scheduler,
      DataLosses losses,
      Database database,
      Channels channels,
      HistoryWriter history) {
    this.scheduler = scheduler;
    this.losses = losses;
    this.database = database;
    this.channels = channels;
    this.history = history;
  }

  /**
   * Asks after the payments that were pending when the node stopped. Call it before any new one
   * starts.
   */
  public CompletableFuture<?> recover() {
    // An inquiry must not overtake a command that the last lead of a cluster has sent.
    Executor settled =
        channels.settlingTime().isZero()
            ? Runnable::run
            : task -> scheduler.after(channels.settlingTime(), task);
    return database
        .read(PaymentTable::pending)
        .thenAccept(pending -> settled.execute(() -> pending.forEach(this::inquire)));
  }

  /** Starts a payment, or finds the earlier one with its id. A refusal leaves no trace. */
  public CompletableFuture<PaymentRecord> start(Order order) {
    return start(order, null);
  }

  /** The same, within the budget of this token, if there is one. */
  public CompletableFuture<PaymentRecord> start(Order order, @Nullable String spender) {
    PaymentRecord asked = order.payment();
    return doubtAbout(asked)
        .map(
            doubt ->
                find(asked.id(), Direction.SENT)
                    .thenApply(earlier -> earlier.orElseThrow(() -> new RefusedException(doubt))))
        .orElseGet(() -> place(order, spender))
        .thenApply(
            payment ->
                requireSame(
                    payment,
                    payment.kind() == asked.kind()
                        && payment.channel().equals(asked.channel())
                        && payment.counterparty().equals(asked.counterparty())
                        && payment.asset().equals(asked.asset())
                        && payment.amount().equals(asked.amount())
                        && hashOf(payment).equals(hashOf(asked))));
  }

  /**
   * The same for an invoice. A repeat needs no plan, so it works even after the invoice has
   * expired.
   */
  public CompletableFuture<PaymentRecord> payInvoice(
      PaymentId id,
      SignedInvoice invoice,
      Supplier<CompletableFuture<Order>> plan,
      @Nullable String spender) {
    return find(id, Direction.SENT)
        .thenCompose(
            earlier ->
                earlier
                    .map(CompletableFuture::completedFuture)
                    .orElseGet(
                        () -> {
                          losses.past().lostTime().refusalOf(invoice).ifPresent(Failure::raise);
                          return plan.get().thenCompose(order -> place(order, spender));
                        }))
        .thenApply(
            payment ->
                requireSame(
                    payment,
                    payment.kind() == PaymentRecord.Kind.INVOICE
                        && hashOf(payment).equals(Optional.of(invoice.terms().hash()))));
  }

  /** The payment once it has ended, or as it stands when the time is up. */
  public CompletableFuture<PaymentRecord> await(PaymentRecord payment, Duration patience) {
    if (!payment.isPending() || patience.isZero()) {
      return CompletableFuture.completedFuture(payment);
    }
    // Listen first, then look: it may have ended in between.
    CompletableFuture<Void> news = history.nextNews(payment.id(), patience);
    return sent(payment.id())
        .whenComplete(
            (current, error) -> {
              if (error == null && !current.isPending()) {
                history.announce(payment.id());
              }
            })
        .thenCompose(
            current ->
                current.isPending()
                    ? news.thenCompose(heard -> sent(payment.id()))
                    : CompletableFuture.completedFuture(current));
  }

  public CompletableFuture<PaymentRecord> get(PaymentId id) {
    return database
        .read(
            handle ->
                PaymentTable.find(handle, id, Direction.SENT)
                    .or(() -> PaymentTable.find(handle, id, Direction.RECEIVED)))
        .thenApply(
            found ->
                found.orElseThrow(
                    () -> Reason.UNKNOWN_PAYMENT.exception("there is no payment " + id)));
  }

  /** The payment that has paid this invoice, or still may. */
  public CompletableFuture<Optional<PaymentRecord>> paying(SignedInvoice invoice) {
    return database.read(handle -> PaymentTable.paying(handle, invoice.terms().hash()));
  }

  public CompletableFuture<List<PaymentRecord>> page(
      PaymentFilter filter, @Nullable PaymentId after, int limit) {
    return database.read(handle -> PaymentTable.page(handle, filter, after, limit));
  }

  public CompletableFuture<List<PaymentRecord>> withRoutingId(String routingId) {
    return database.read(handle -> PaymentTable.withRoutingId(handle, routingId));
  }

  /** No row is added from now on, so whoever recovers next finds every pending payment. */
  @Override
  public void close() {
    closed = true;
  }

  private Optional<Failure> doubtAbout(PaymentRecord asked) {
    return OwnPayment.isOwn(asked.id())
        ? Optional.empty()
        : losses.doubtAbout(asked.id(), channels.directory().get(asked.channel()).row().openedAt());
  }

  private Handle whileOpen(Handle handle) {
    if (closed) {
      throw Reason.SHUTTING_DOWN.exception("the node is stopping");
    }
    return handle;
  }

  private static Optional<LockHash> hashOf(PaymentRecord payment) {
    return Optional.ofNullable(payment.lock()).map(PaymentRecord.LockTerms::hash);
  }

  private static PaymentRecord requireSame(PaymentRecord payment, boolean sameTerms) {
    if (!sameTerms) {
      throw Reason.PAYMENT_ID_REUSED.exception(
          "the id " + payment.id() + " belongs to a payment on other terms");
    }
    return payment;
  }

  private CompletableFuture<PaymentRecord> place(Order order, @Nullable String spender) {
    return database
        .write(
            handle -> history.rows(whileOpen(handle)).insertUnlessKnown(order.payment(), spender))
        .thenCompose(
            earlier ->
                earlier
                    .map(CompletableFuture::completedFuture)
                    .orElseGet(() -> giveFirst(order, spender != null)));
  }

  private CompletableFuture<PaymentRecord> giveFirst(Order order, boolean budgeted) {
    return give(order, budgeted)
        .thenApply(given -> order.payment())
        .exceptionallyCompose(error -> forget(order, error));
  }

  /** Fails only if the channel has refused the command, and so has done nothing. */
  private CompletableFuture<?> give(Order order, boolean budgeted) {
    PaymentId attempt = order.command().payment();
    history.retries.expect(
        attempt,
        failure ->
            order
                .again()
                .apply(failure)
                .map(next -> tryAgain(order, failure, next, budgeted))
                .orElse(false));
    return channels
        .ask(order.payment().channel(), order.command())
        .handle(
            (state, error) -> {
              if (error != null) {
                Optional<RefusedException> refusal = RefusedException.certainIn(error);
                if (refusal.isPresent()) {
                  history.retries.forget(attempt);
                  throw refusal.get();
                }
                inquire(attemptOf(order));
              }
              return order;
            });
  }

  /**
   * The failed try's lock is dead. Whatever goes wrong from here, the payment ends with its
   * failure.
   */
  private boolean tryAgain(
      Order failed, Failure failure, CompletableFuture<Order> planned, boolean budgeted) {
    scheduler
        .background()
        .watch(
            "trying a payment again",
            planned
                .handle((next, noRoute) -> Optional.ofNullable(next))
                .thenCompose(
                    next ->
                        next.map(order -> replace(failed, order, failure, budgeted))
                            .orElseGet(() -> end(failed, failure)))
                .whenComplete((done, error) -> history.retries.forget(failed.command().payment())));
    return true;
  }

  private CompletableFuture<Void> replace(
      Order failed, Order next, Failure failure, boolean budgeted) {
    return database
        .write(
            handle ->
                history
                    .rows(whileOpen(handle))
                    .retry(next.payment(), next.command().payment(), budgeted))
        .thenCompose(
            pending ->
                pending
                    ? give(next, budgeted).thenRun(() -> {})
                    : CompletableFuture.<Void>completedFuture(null))
        // If the write failed, the row may hold either try. Neither has a lock.
        .exceptionallyCompose(
            error -> CompletableFuture.allOf(end(failed, failure), end(next, failure)));
  }

  private CompletableFuture<Void> end(Order order, Failure failure) {
    return history
        .fail(order.command().payment(), failure)
        .handle(
            (ended, error) -> {
              if (error != null) {
                scheduler.after(ASK_AGAIN_AFTER, () -> inquire(attemptOf(order)));
              }
              return null;
            });
  }

  private CompletableFuture<PaymentRecord> forget(Order order, Throwable refusal) {
    PaymentId id = order.payment().id();
    return database
        .write(
            handle ->
                history
                    .rows(handle)
                    .forget(order.payment(), RefusedException.in(refusal).orElseThrow().failure()))
        .handle(
            (deleted, error) -> {
              if (error != null) {
                inquire(attemptOf(order));
              }
              history.announce(id);
              return deleted;
            })
        .thenCompose(deleted -> CompletableFuture.failedFuture(refusal));
  }

  private static PaymentTable.Attempt attemptOf(Order order) {
    return new PaymentTable.Attempt(order.command().payment(), order.payment().channel());
  }

  private void inquire(PaymentTable.Attempt attempt) {
    channels
        .ask(attempt.channel(), new Input.Inquire(attempt.id()))
        .exceptionally(
            error -> {
              LOG.warn(
                  "Payment {} stays pending until its channel answers: {}",
                  attempt.id(),
                  error.getMessage());
              scheduler.after(ASK_AGAIN_AFTER, () -> inquire(attempt));
              return null;
            });
  }

  public CompletableFuture<Optional<PaymentRecord>> find(PaymentId id, Direction direction) {
    return database.read(handle -> PaymentTable.find(handle, id, direction));
  }

  /** It is gone if it was refused while a second caller with the same id was waiting for it. */
  private CompletableFuture<PaymentRecord> sent(PaymentId id) {
    return Faults.afterStart("payment " + id, find(id, Direction.SENT))
        .thenApply(
            found ->
                found.orElseThrow(
                    () ->
                        Reason.UNKNOWN_PAYMENT.exception(
                            "payment " + id + " was refused, and nothing was sent")));
  }
}

package io.sluice.hub.payment;

import io.sluice.hub.channel.Channels;
import io.sluice.hub.channel.DataLosses;
import io.sluice.hub.history.FollowedPayment;
import io.sluice.hub.history.HistoryStore;
import io.sluice.hub.history.OwnPayment;
import io.sluice.hub.time.Faults;
import io.sluice.hub.time.Scheduler;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.history.Numbered;
import io.sluice.persistence.history.PaymentFilter;
import io.sluice.persistence.history.SlicedReads;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.invoice.SignedInvoice;
import io.sluice.protocol.payment.InvoiceOrder;
import io.sluice.protocol.payment.OpenPayment;
import io.sluice.protocol.payment.PaymentInput;
import io.sluice.protocol.payment.PaymentPlan;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.PaymentId;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jdbi.v3.core.HandleCallback;
import org.jspecify.annotations.Nullable;

/**
 * Orders the node's payments, waits for them and finds them. {@link PaymentRules} has their life.
 */
public final class Payments {
  private final Scheduler scheduler;
  private final DataLosses losses;
  private final Database database;
  private final Channels channels;
  private final HistoryStore store;
  private final Planner planner;

  public Payments(
      Scheduler scheduler,
      DataLosses losses,
      Database database,
      Channels channels,
      HistoryStore store,
      Planner planner) {
    this.scheduler = scheduler;
    this.losses = losses;
    this.database = database;
    this.channels = channels;
    this.store = store;
    this.planner = planner;
  }

  /** Starts a payment, or finds the earlier one with its id. A refusal leaves no trace. */
  public CompletableFuture<PaymentRecord> start(PaymentPlan plan) {
    return start(plan, null);
  }

  /** The same, within the budget of this token, if there is one. */
  public CompletableFuture<PaymentRecord> start(PaymentPlan plan, @Nullable String spender) {
    return order(plan, spender).thenCompose(FollowedPayment::taken);
  }

  /** The same, and gives the payment once it has ended, or as it stands when the time is up. */
  public CompletableFuture<PaymentRecord> pay(
      PaymentPlan plan, @Nullable String spender, Duration patience) {
    BoundedWait wait = new BoundedWait(scheduler, plan.payment().id(), patience);
    wait.order(() -> order(plan, spender));
    return wait.answer(() -> order(plan, spender));
  }

  /**
   * The same for an invoice. A repeat needs no route, so it works even after the invoice has
   * expired. If the hubs have given no terms when the time is up, the payment is pending without.
   */
  public CompletableFuture<PaymentRecord> pay(
      PaymentId id, InvoiceOrder order, @Nullable String spender, Duration patience) {
    BoundedWait wait = new BoundedWait(scheduler, id, patience);
    CompletableFuture<PaymentPlan> planned =
        CompletableFuture.completedFuture(id).thenCompose(same -> planner.invoice(id, order));
    if (!planned.isDone()) {
      scheduler
          .background()
          .watch(
              "looking for an earlier payment",
              repeatOf(id, order)
                  .thenAccept(
                      earlier -> earlier.ifPresent(found -> wait.order(() -> follow(found)))),
              Reason.PAYMENT_ID_REUSED);
    }
    scheduler
        .background()
        .watch(
            "planning a payment",
            planned.handle(
                (plan, error) -> {
                  wait.order(
                      () -> error == null ? order(plan, spender) : repeatOr(id, order, error));
                  return id;
                }));
    return wait.answer(() -> order(planner.withoutRoute(id, order), spender));
  }

  /** The payment once it has ended, or as it stands when the time is up. */
  public CompletableFuture<PaymentRecord> await(PaymentRecord payment, Duration patience) {
    return !payment.isPending() || patience.isZero()
        ? CompletableFuture.completedFuture(payment)
        : Faults.afterStart("payment " + payment.id(), follow(payment))
            .thenCompose(followed -> await(followed, patience));
  }

  /** A refund once it has ended or has to wait, or as it stands when the time is up. */
  CompletableFuture<PaymentRecord> awaitFirstTries(PaymentRecord refund, Duration patience) {
    return !refund.isPending() || patience.compareTo(Duration.ZERO) <= 0
        ? CompletableFuture.completedFuture(refund)
        : Faults.afterStart("payment " + refund.id(), follow(refund))
            .thenCompose(
                followed ->
                    scheduler
                        .completeAfter(patience, followed.endedOrWaiting(), false)
                        .thenCompose(over -> followed.show()));
  }

  public CompletableFuture<PaymentRecord> get(PaymentId id) {
    return read(store.index().payment(id))
        .thenApply(
            found ->
                found.orElseThrow(
                    () -> Reason.UNKNOWN_PAYMENT.exception("there is no payment " + id)));
  }

  public CompletableFuture<Optional<PaymentRecord>> findSent(PaymentId id) {
    return read(store.index().payment(id, PaymentRecord.Direction.SENT));
  }

  /** The payment that has paid this invoice, or still may. */
  public CompletableFuture<Optional<PaymentRecord>> paying(SignedInvoice invoice) {
    return read(store.index().paying(invoice.terms().hash()));
  }

  /** A withdrawal that is no longer open has its settlement in the database. */
  public boolean isWithdrawing(ChannelId channel) {
    return store
        .openPayments()
        .map(OpenPayment::payment)
        .anyMatch(
            payment ->
                payment.kind() == PaymentRecord.Kind.WITHDRAWAL
                    && payment.channel().equals(channel));
  }

  /** One page, newest first, of the payments older than {@code after}. */
  public CompletableFuture<List<PaymentRecord>> page(
      SlicedReads slices, PaymentFilter filter, @Nullable PaymentId after, int limit) {
    return store.index().page(slices, filter, after, limit);
  }

  public CompletableFuture<List<PaymentRecord>> withRoutingId(String routingId) {
    return database.read(store.index().withRoutingId(routingId));
  }

  private CompletableFuture<PaymentRecord> await(FollowedPayment followed, Duration patience) {
    CompletableFuture<Optional<PaymentRecord>> ended = followed.ended().thenApply(Optional::of);
    return scheduler
        .completeAfter(patience, ended, Optional.<PaymentRecord>empty())
        .thenCompose(
            outcome -> outcome.map(CompletableFuture::completedFuture).orElseGet(followed::show));
  }

  /** After a loss of data, an order that may be a repeat of a forgotten one starts nothing. */
  private CompletableFuture<FollowedPayment> order(PaymentPlan plan, @Nullable String spender) {
    PaymentRecord asked = plan.payment();
    return doubtAbout(plan)
        .map(
            doubt ->
                findSent(asked.id())
                    .thenApply(earlier -> earlier.orElseThrow(() -> new RefusedException(doubt)))
                    .thenCompose(
                        earlier -> follow(earlier.requireRepeat(asked.hasTermsOf(earlier)))))
        .orElseGet(() -> store.start(new PaymentInput.Start(plan, spender)));
  }

  private Optional<Failure> doubtAbout(PaymentPlan plan) {
    PaymentRecord asked = plan.payment();
    // The invoice of a rebalance is always new, so only its id can tell.
    if (plan.order() != null && asked.kind() == PaymentRecord.Kind.INVOICE) {
      return doubtAbout(asked.id(), plan.order());
    }
    // Only an invoice from after the last loss can be refunded.
    if (asked.kind() == PaymentRecord.Kind.REFUND) {
      return Optional.empty();
    }
    return OwnPayment.isOwn(asked.id())
        ? Optional.empty()
        : losses.doubtAbout(asked.id(), channels.directory().get(asked.channel()).row().openedAt());
  }

  /** An address takes any number of payments, so only the id can tell a repeat. */
  private Optional<Failure> doubtAbout(PaymentId id, InvoiceOrder order) {
    return order.paysAddress()
        ? losses.doubtAbout(id, Instant.EPOCH)
        : losses.past().lostTime().refusalOf(order.terms());
  }

  private CompletableFuture<FollowedPayment> repeatOr(
      PaymentId id, InvoiceOrder order, Throwable noRoute) {
    return repeatOf(id, order)
        .thenCompose(
            earlier ->
                earlier
                    .map(this::follow)
                    .orElseGet(
                        () ->
                            CompletableFuture.failedFuture(
                                doubtAbout(id, order)
                                    .<Throwable>map(RefusedException::new)
                                    .orElse(noRoute))));
  }

  private CompletableFuture<Optional<PaymentRecord>> repeatOf(PaymentId id, InvoiceOrder order) {

    return findSent(id)
        .thenApply(found -> found.map(earlier -> earlier.requireRepeat(order.isRepeatOf(earlier))));
  }

  /** A read can show a payment a moment before memory has it, and it can end meanwhile. */
  private CompletableFuture<FollowedPayment> follow(PaymentRecord payment) {
    if (!payment.isPending()) {
      return CompletableFuture.completedFuture(new FollowedPayment(payment));
    }
    PaymentId id = payment.id();
    return inMemory(id)
        .orElseGet(
            () ->
                store
                    .advance(List.of())
                    .thenCompose(later -> inMemory(id).orElseGet(() -> reread(id))));
  }

  private Optional<CompletableFuture<FollowedPayment>> inMemory(PaymentId id) {
    return store.followed(id).map(CompletableFuture::completedFuture);
  }

  private CompletableFuture<FollowedPayment> reread(PaymentId id) {
    return findSent(id)
        .thenCompose(
            found ->
                follow(
                    found.orElseThrow(
                        () ->
                            Reason.UNKNOWN_PAYMENT.exception(
                                "payment " + id + " was refused, and nothing was sent"))));
  }

  private CompletableFuture<Optional<PaymentRecord>> read(
      HandleCallback<Optional<Numbered<PaymentRecord>>, RuntimeException> query) {
    return database.read(query).thenApply(found -> found.map(Numbered::value));
  }
}

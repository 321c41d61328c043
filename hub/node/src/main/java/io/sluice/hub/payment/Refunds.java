package io.sluice.hub.payment;

import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.LocalNode;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.history.HistoryMark;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.payment.InvoiceOrder;
import io.sluice.protocol.payment.PaymentDetails;
import io.sluice.protocol.payment.PaymentInput;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.payment.RefundRules;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.LedgerId;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.PaymentId;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Orders the refunds of the node's invoices. {@link RefundRules} has their life. */
public final class Refunds {
  /** An invoice shows as paid once its lock is secured. It is mostly settled a moment later. */
  private static final Duration SETTLING_PATIENCE = Duration.ofSeconds(5);

  /** A caller that will not wait for the refund should still not be refused for that moment. */
  private static final Duration INSTEAD_OF_ZERO = Duration.ofSeconds(2);

  private final LocalNode local;
  private final Chains chains;
  private final Database database;
  private final ChannelHistory history;
  private final Planner planner;
  private final Payments payments;
  private final SecureRandom random = new SecureRandom();

  public Refunds(
      LocalNode local,
      Chains chains,
      Database database,
      ChannelHistory history,
      Planner planner,
      Payments payments) {
    this.local = local;
    this.chains = chains;
    this.database = database;
    this.history = history;
    this.planner = planner;
    this.payments = payments;
  }

  /**
   * Gives the refund once it has ended or has to wait, or as it stands when the time is up.
   *
   * @param amount what the payer gets, with the fee on top; null for all that is left
   * @param spender the token whose budget it counts against
   */
  public CompletableFuture<PaymentRecord> refund(
      PaymentId id,
      LockHash invoice,
      @Nullable Amount amount,
      @Nullable Amount maxFee,
      @Nullable String spender,
      Duration patience) {
    long since = local.scheduler().nanoTime();
    return history
        .invoices()
        .isSettled(
            invoice,
            patience.isZero()
                ? INSTEAD_OF_ZERO
                : Collections.min(List.of(patience, SETTLING_PATIENCE)))
        .thenCompose(
            settled -> start(id, List.of(invoice), amount, maxFee, /* feeInside= */ false, spender))
        .thenCompose(
            refund ->
                payments.awaitFirstTries(refund, patience.minus(local.scheduler().since(since))));
  }

  /**
   * Refunds an amount, less its fee, against these invoices in their order. It goes to the payer of
   * the first that can be refunded, and completes once it is stored: the node then tries until it
   * is paid. A repeat gives the same payment. Only {@code NOT_SETTLED} and {@code NO_ROUTE} among
   * its refusals may pass.
   */
  public CompletableFuture<PaymentRecord> refundLessFee(
      PaymentId id, List<LockHash> invoices, Amount amount) {
    return start(id, invoices, amount, null, /* feeInside= */ true, null);
  }

  /**
   * Ends a refund that waits, and gives it. One that has already failed is given as it is.
   *
   * @param spender the caller's token, if that has a budget
   */
  public CompletableFuture<PaymentRecord> cancel(PaymentId id, @Nullable String spender) {
    return history
        .store()
        .advance(List.of(new PaymentInput.Cancel(id, spender)))
        .thenCompose(stored -> payments.findSent(id))
        .thenApply(
            found -> {
              PaymentRecord refund =
                  found
                      .filter(payment -> payment.kind() == PaymentRecord.Kind.REFUND)
                      .orElseThrow(
                          () -> Reason.UNKNOWN_PAYMENT.exception("the node sent no refund " + id));
              return switch (refund.result().status()) {
                case FAILED -> refund;
                case SUCCEEDED ->
                    throw Reason.INVOICE_ALREADY_PAID.exception(
                        "it is too late to cancel the refund: it has been paid");
                case PENDING -> throw new RefusedException(whyStillPending(id, spender));
              };
            });
  }

  private Failure whyStillPending(PaymentId id, @Nullable String spender) {
    return history
        .store()
        .openPayments()
        .filter(open -> open.id().equals(id))
        .findFirst()
        .flatMap(open -> RefundRules.refusalToCancel(open, spender))
        .orElse(Reason.BUSY.because("the refund had a lock on its way; try again"));
  }

  /** The invoices are read first. So if they count an earlier call with this id, that is found. */
  private CompletableFuture<PaymentRecord> start(
      PaymentId id,
      List<LockHash> hashes,
      @Nullable Amount amount,
      @Nullable Amount maxFee,
      boolean feeInside,
      @Nullable String spender) {
    return read(hashes)
        .thenCompose(
            invoices ->
                payments
                    .findSent(id)
                    .thenCompose(
                        earlier ->
                            earlier.isPresent()
                                ? CompletableFuture.completedFuture(
                                    earlier
                                        .get()
                                        .requireRepeat(hasTerms(earlier.get(), invoices, amount)))
                                : payments.start(
                                    planner.withoutRoute(
                                        id, orderFor(invoices, amount, maxFee, feeInside)),
                                    spender)));
  }

  private InvoiceOrder orderFor(
      List<RefundRules.Issued> invoices,
      @Nullable Amount amount,
      @Nullable Amount maxFee,
      boolean feeInside) {
    if (invoices.isEmpty()) {
      throw Reason.UNKNOWN_INVOICE.exception("the node has no such invoice");
    }
    LedgerId ledger = invoices.get(0).state().invoice().terms().asset().ledger();
    return RefundRules.order(
        invoices,
        amount,
        maxFee,
        feeInside,
        chains.likelyNow(ledger, local.now()),
        Bytes32.random(random));
  }

  private CompletableFuture<List<RefundRules.Issued>> read(List<LockHash> hashes) {
    var queries = hashes.stream().map(history.store().index()::invoice).toList();
    return database.read(
        handle -> {
          long lostUpTo = HistoryMark.LOST_INVOICES.get(handle);
          return queries.stream()
              .flatMap(query -> query.withHandle(handle).stream())
              .map(row -> new RefundRules.Issued(row.value(), row.position() <= lostUpTo))
              .toList();
        });
  }

  private static boolean hasTerms(
      PaymentRecord earlier, List<RefundRules.Issued> invoices, @Nullable Amount amount) {
    PaymentDetails details = earlier.details();
    List<LockHash> named = invoices.stream().map(one -> one.state().hash()).toList();
    return earlier.kind() == PaymentRecord.Kind.REFUND
        && details.refunds().stream().map(PaymentDetails.Share::of).allMatch(named::contains)
        && (amount == null || amount.equals(details.refunded()));
  }
}

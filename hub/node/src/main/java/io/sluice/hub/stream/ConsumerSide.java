package io.sluice.hub.stream;

import io.sluice.hub.history.OwnPayment;
import io.sluice.hub.payment.Payments;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.invoice.SignedInvoice;
import io.sluice.protocol.payment.InvoiceOrder;
import io.sluice.protocol.payment.PayLimits;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.stream.Agreement;
import io.sluice.protocol.stream.Bill;
import io.sluice.protocol.stream.CloseReason;
import io.sluice.protocol.stream.ConsumerRules;
import io.sluice.protocol.stream.StreamMessage;
import io.sluice.protocol.stream.StreamState;
import io.sluice.protocol.stream.Usage;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Checks a stream's bills and pays them. A bill is stored before it is paid, and its invoice is
 * paid once.
 */
final class ConsumerSide extends StreamSide {
  private static final Logger LOG = LoggerFactory.getLogger(ConsumerSide.class);
  private static final Duration PAYMENT_PATIENCE = Duration.ofMinutes(1);

  /** The newest bill that has not been judged. */
  private @Nullable Bill next;

  private @Nullable Instant aheadSince;
  private boolean paying;
  private boolean tokenEnded;
  private boolean closedByUser;
  private long toldBytes;
  private Instant acceptedAt;
  private Instant payAt;
  private Instant repeatAt;

  ConsumerSide(StreamServices node, StreamState state) {
    super(node, state);
    this.closedByUser = state.closeReason() == CloseReason.CONSUMER;
    this.acceptedAt = heardAt;
    this.payAt = heardAt;
    this.repeatAt = heardAt;
  }

  void onStatement(StreamMessage.Statement statement) {
    step(
        () -> {
          heardAt = node.now();
          meter(heardAt);
          if (statement.bill().endsStream()
              || statement.bill().follows(Objects.requireNonNullElse(next, state.bill()))) {
            next = statement.bill();
          }
          if (statement.closed() != null && state.isOpen()) {
            close(statement.closed());
          } else if (!paying && !statement.bill().endsStream()) {
            tell();
          }
        });
  }

  /** No payment starts from now on. One that is under way is followed to its end. */
  void onTokenEnded() {
    step(() -> tokenEnded = true);
  }

  @Override
  void count(long bytes) {
    store(state.withCounted(new Usage(state.counted().seconds(), bytes)));
  }

  @Override
  void stop() {
    meter(node.now());
    closedByUser = true;
    if (state.isOpen()) {
      close(CloseReason.CONSUMER);
    } else {
      tell();
    }
  }

  @Override
  void advance(Instant now) {
    meter(now);
    if (tokenEnded && !state.bill().isOpen()) {
      keep(state.closedFor(CloseReason.BUDGET, now).settled());
      return;
    }
    if (tokenEnded || ConsumerRules.isSpent(state)) {
      close(CloseReason.BUDGET);
    } else if (now.isAfter(heardAt.plus(state.terms().longestSilence()))) {
      close(CloseReason.SILENT);
    }
    if (next != null && !state.bill().isOpen()) {
      judge(next, now);
    }
    boolean over =
        tokenEnded || state.isTooLateToSettle(now) || (next != null && next.endsStream());
    if (state.bill().isOpen()) {
      if (!paying && !now.isBefore(payAt)) {
        pay(!over);
      }
    } else if (!state.isSettled() && state.isTooLateToSettle(now)) {
      keep(state.settled());
    }
    StreamState.Closed closed = state.closed();
    if (closed != null && !closed.settled() && !now.isBefore(repeatAt)) {
      repeatAt = nextTry(closed.at(), now);
      tell();
    } else if (ConsumerRules.isWorthTelling(state, toldBytes)) {
      tell();
    }
  }

  private void meter(Instant now) {
    if (state.isOpen()) {
      long seconds = Math.max(0, Duration.between(state.agreement().openedAt(), now).toSeconds());
      state = state.withCounted(state.counted().atLeast(new Usage(seconds, 0)));
    }
  }

  private void judge(Bill bill, Instant now) {
    ConsumerRules.Verdict verdict = ConsumerRules.judge(state, bill);
    if (verdict == ConsumerRules.Verdict.AHEAD) {
      aheadSince = Objects.requireNonNullElse(aheadSince, now);
      if (!bill.endsStream() && now.isBefore(aheadSince.plus(ConsumerRules.CATCH_UP_TIME))) {
        return;
      }
    }
    next = null;
    aheadSince = null;
    if (verdict == ConsumerRules.Verdict.ACCEPT) {
      acceptedAt = now;
      payAt = now;
      boolean revised = bill.endsStream() && bill.total().equals(state.paid());
      StreamState accepted = revised || bill.follows(state.bill()) ? state.withBill(bill) : state;
      store(bill.endsStream() ? accepted.settled() : accepted);
    } else if (bill.endsStream()) {
      // This last bill asks for no payment, so a wrong count in it does not matter.
      store(state.settled());
    } else if (verdict != ConsumerRules.Verdict.AFTER_CLOSE) {
      keep(
          state.settledFor(
              verdict == ConsumerRules.Verdict.OVER_BUDGET
                  ? CloseReason.BUDGET
                  : CloseReason.OVERCHARGE,
              now));
    }
  }

  /** A payment of the same invoice, as from before a restart, is followed and never made again. */
  private void pay(boolean mayStart) {
    SignedInvoice invoice = Objects.requireNonNull(state.bill().invoice());
    PayLimits limits = new PayLimits(state.terms().asset(), ConsumerRules.feeLimit(state), null);
    Agreement agreement = state.agreement();
    Payments payments = node.payments();
    paying = true;
    node.local()
        .background()
        .watch(
            "paying a stream's bill",
            look()
                .thenCompose(stored -> payments.paying(invoice))
                .thenCompose(
                    earlier -> {
                      if (earlier.isEmpty() && !mayStart) {
                        throw Reason.INVOICE_EXPIRED.exception("the bill is no longer asked for");
                      }
                      return earlier
                          .map(CompletableFuture::completedFuture)
                          .orElseGet(() -> startPayment(agreement, invoice, limits));
                    })
                .thenCompose(payment -> payments.await(payment, PAYMENT_PATIENCE))
                .handleAsync(
                    (payment, error) -> {
                      step(() -> onPayment(payment, error));
                      return error == null
                          ? null
                          : RefusedException.in(error)
                              .orElseThrow(() -> new CompletionException(error));
                    },
                    node.scheduler()));
  }

  /** The token is looked at last, since finding a route may take a while. */
  private CompletableFuture<PaymentRecord> startPayment(
      Agreement agreement, SignedInvoice invoice, PayLimits limits) {
    return node.planner()
        .invoice(OwnPayment.STREAM.newId(), new InvoiceOrder(invoice, limits))
        .thenCompose(
            plan ->
                new StreamTokens(node)
                    .budgetFor(agreement)
                    .thenCompose(spender -> node.payments().start(plan, spender.orElse(null))));
  }

  private void onPayment(@Nullable PaymentRecord payment, @Nullable Throwable error) {
    paying = false;
    Instant now = node.now();
    payAt = nextTry(acceptedAt, now);
    if (payment != null && payment.result().status() == PaymentRecord.Status.SUCCEEDED) {
      keep(state.afterPayment(payment.fee()));
      return;
    }
    Optional.ofNullable(payment)
        .map(ended -> ended.result().failure())
        .or(
            () ->
                Optional.ofNullable(error)
                    .flatMap(RefusedException::in)
                    .map(RefusedException::failure))
        .ifPresent(failure -> onFailure(failure, now));
  }

  private void onFailure(Failure failure, Instant now) {
    switch (failure.reason()) {
      case FEE_TOO_HIGH -> keep(state.settledFor(ConsumerRules.whyFeeIsTooHigh(state), now));
      case BUDGET_EXCEEDED, UNAUTHORIZED -> keep(state.settledFor(CloseReason.BUDGET, now));
      case INVOICE_EXPIRED, HISTORY_LOST, SECRET_KNOWN, PARTLY_PAID ->
          keep(
              state.settledFor(
                  Objects.requireNonNullElse(state.closeReason(), CloseReason.LATE), now));
      default -> LOG.warn("A bill of stream {} is still unpaid: {}", state.id(), failure);
    }
  }

  private void close(CloseReason reason) {
    if (state.isOpen()) {
      Instant now = node.now();
      repeatAt = nextTry(now, now);
      keep(state.closedFor(reason, now));
    }
  }

  private void keep(StreamState changed) {
    store(changed);
    tell();
  }

  private void tell() {
    toldBytes = state.counted().bytes();
    send(node.providerOf(state.terms()), StreamMessage.Notice.of(state, closedByUser));
  }
}

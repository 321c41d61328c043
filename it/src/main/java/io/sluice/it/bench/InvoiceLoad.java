package io.sluice.it.bench;

import io.sluice.api.payment.PaymentInfo;
import io.sluice.hub.json.Errors;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Amount;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The load on a pair of real peers: each payment has its own invoice, and another follows it. */
final class InvoiceLoad {
  static final long AMOUNT = 1_000_000;

  final PaymentCounter counter = new PaymentCounter();
  private final Run run;
  private final PeerAudit audit;
  private final Supplier<CompletableFuture<Amount>> invoiceAndPay;
  private final LongAdder fees = new LongAdder();
  private volatile boolean stopping;

  /** {@code invoiceAndPay} gives the fee, and fails unless the payment has succeeded. */
  InvoiceLoad(Run run, PeerAudit audit, Supplier<CompletableFuture<Amount>> invoiceAndPay) {
    this.run = run;
    this.audit = audit;
    this.invoiceAndPay = invoiceAndPay;
  }

  static Amount feeOf(PaymentInfo payment) {
    if (payment.status() != PaymentInfo.Status.SUCCEEDED) {
      throw new IllegalStateException(payment.status() + ", " + payment.failure());
    }
    return payment.fee();
  }

  void start(int inFlight) {
    for (int i = 0; i < inFlight; i++) {
      payOne();
    }
  }

  /** Starts no more payments, waits for all to end, and checks the balances. */
  void finishAndAudit() throws IOException {
    stopping = true;
    Load.require(counter::isDrained, "some payments never ended");
    counter.failures().forEach(failure -> run.note("A payment failed: " + failure.detail()));
    audit.check(counter.totals(), AMOUNT, fees.sum());
  }

  /** Timed from the request for the invoice to the answer that holds the secret. */
  @SuppressWarnings("FutureReturnValueIgnored") // The counter has every outcome.
  private void payOne() {
    long start = System.nanoTime();
    counter.onStart();
    invoiceAndPay.get().whenComplete((fee, error) -> onEnd(start, fee, error));
  }

  private void onEnd(long start, Amount fee, @Nullable Throwable error) {
    // First, so that the counter is not seen drained in between.
    if (!stopping) {
      payOne();
    }
    if (error != null) {
      counter.onFailure(start, Reason.UNSPECIFIED.because(String.valueOf(Errors.of(error))));
    } else {
      fees.add(fee.units().longValueExact());
      counter.onSecret(start);
      counter.onSuccess(start);
    }
  }
}

package io.sluice.it.bench;

import io.sluice.api.invoice.CreateInvoice;
import io.sluice.api.payment.PaymentInfo;
import io.sluice.api.payment.SendPayment;
import io.sluice.hub.client.ApiClient;
import io.sluice.hub.devnet.Description;
import io.sluice.hub.devnet.Devnet;
import io.sluice.hub.devnet.DevnetPlan;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Amount;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;

/**
 * A devnet's Alice pays Bob's invoices, as a user would: over JSON-RPC, with every process real.
 */
final class ThroughApi {
  private static final long AMOUNT = 1_000_000;
  private static final int CLI_CALLS = 5;

  private final Tally tally = new Tally();
  private final AtomicLong fees = new AtomicLong();
  private final Description devnet;
  private final ApiClient alice;
  private final ApiClient bob;
  private volatile boolean stopping;

  private ThroughApi(Description devnet) {
    this.devnet = devnet;
    this.alice = devnet.node(Devnet.ALICE).client();
    this.bob = devnet.node(Devnet.BOB).client();
  }

  static void measure(Run run, int inFlight) throws IOException {
    run.note("Starting a devnet");
    try (Devnet devnet =
        Devnet.start(
            run.directory().resolve("devnet"),
            DevnetPlan.DEFAULT.withDatabase(run.store().url()))) {
      new ThroughApi(devnet.description()).payAndAudit(run, inFlight);
    }
  }

  private void payAndAudit(Run run, int inFlight) throws IOException {
    DevnetBooks books = new DevnetBooks(run, devnet);

    IntStream.range(0, inFlight).forEach(lane -> payOne());
    run.awaitWarmUp();
    Window window = new Stopwatch(tally, books.processes()).stopAfter(run.measured());
    stopping = true;
    Load.require(tally::isDrained, "some payments never ended");

    books.audit(tally.totals(), AMOUNT, fees.get());
    run.figures().of(window).count("cliMillis", medianCliMillis());
  }

  /** Timed from the request for the invoice to the answer that holds the secret. */
  @SuppressWarnings("FutureReturnValueIgnored") // The tally has every outcome.
  private void payOne() {
    long start = System.nanoTime();
    tally.onStart();
    bob.callAsync(new CreateInvoice(Amount.of(AMOUNT), devnet.chain().token()))
        .thenCompose(invoice -> alice.callAsync(new SendPayment(invoice.invoice())))
        .whenComplete(
            (payment, error) -> {
              // First, so that the tally is not seen drained in between.
              if (!stopping) {
                payOne();
              }
              if (error == null && payment.status() == PaymentInfo.Status.SUCCEEDED) {
                fees.addAndGet(payment.fee().units().longValueExact());
                tally.onSecret(start);
                tally.onSuccess(start);
              } else {
                tally.onFailure(start, Reason.UNSPECIFIED.because("the payment did not succeed"));
              }
            });
  }

  private double medianCliMillis() throws IOException {
    List<Long> nanos = new ArrayList<>();
    for (int i = 0; i < CLI_CALLS; i++) {
      long start = System.nanoTime();
      Process call =
          new ProcessBuilder(
                  HubProcess.launcher(),
                  "channels",
                  "--home",
                  devnet.node(Devnet.ALICE).home().toString())
              .redirectOutput(ProcessBuilder.Redirect.DISCARD)
              .redirectError(ProcessBuilder.Redirect.INHERIT)
              .start();
      if (call.onExit().join().exitValue() != 0) {
        throw new IllegalStateException("`sluice channels` failed");
      }
      nanos.add(System.nanoTime() - start);
    }
    Collections.sort(nanos);
    return nanos.get(CLI_CALLS / 2) / 1e6;
  }
}

package io.sluice.it.bench;

import io.sluice.api.payment.ListPayments;
import io.sluice.api.payment.PaymentInfo;
import io.sluice.api.tab.ListTabs;
import io.sluice.hub.buyer.Buyer;
import io.sluice.hub.buyer.PurchaseLimits;
import io.sluice.hub.buyer.SpendingBudget;
import io.sluice.hub.client.ApiClient;
import io.sluice.hub.devnet.Description;
import io.sluice.hub.devnet.Devnet;
import io.sluice.hub.devnet.DevnetPlan;
import io.sluice.hub.devnet.Waiting;
import io.sluice.hub.time.Scheduler;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Denomination;
import java.io.IOException;
import java.math.BigInteger;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;

/**
 * A devnet's Alice buys a page from Bob's paywall, and gets the same page from a route with no
 * price.
 */
final class PaidRequests {
  private static final long PRICE = 1_000_000;
  private static final Denomination TOKEN = new Denomination("TST", 18);

  private final Run run;
  private final PeerAudit audit;
  private final Description devnet;
  private final BenchSite site;
  private final SpendingBudget budget = new SpendingBudget(Amount.MAX);
  private final boolean onTab;
  private final Buyer buyer;

  /** It has no tab, so its free requests carry no voucher. */
  private final Buyer plainBuyer;

  private PaidRequests(Run run, Description devnet, BenchSite site, boolean onTab)
      throws IOException {
    this.run = run;
    this.audit = PeerAudit.of(run, devnet);
    this.devnet = devnet;
    this.site = site;
    PurchaseLimits allowance =
        new PurchaseLimits(
            devnet.chain().chainId(),
            devnet.chain().token(),
            TOKEN,
            Amount.of(PRICE),
            null,
            null,
            null);
    this.onTab = onTab;
    this.plainBuyer = buyerWith(allowance.withMaxTab(Amount.ZERO));
    this.buyer = onTab ? buyerWith(allowance) : plainBuyer;
  }

  private Buyer buyerWith(PurchaseLimits allowance) {
    return new Buyer(
        HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .executor(Runnable::run)
            .build(),
        devnet.node(Devnet.ALICE).client(),
        Scheduler.system(),
        devnet.node(Devnet.ALICE).home(),
        allowance,
        budget);
  }

  static void measure(Run run, int inFlight, boolean onTab) throws IOException {
    run.note("Starting a devnet, a service and a paywall");
    try (Devnet devnet =
            Devnet.start(
                run.directory().resolve("devnet"),
                DevnetPlan.DEFAULT.withDatabase(run.database().url()));
        BenchSite site =
            new BenchSite(
                run.directory(),
                devnet.description().node(Devnet.BOB).home(),
                TOKEN.format(BigInteger.valueOf(PRICE)))) {
      new PaidRequests(run, devnet.description(), site, onTab).compare(inFlight);
    }
  }

  private void compare(int inFlight) throws IOException {
    PaymentCounter paid = new PaymentCounter();
    PaymentCounter free = new PaymentCounter();
    Duration brief = run.measured().dividedBy(3);
    run.note("Warming up for " + run.warmUp().toSeconds() + " s, then measuring");
    Window manyPaid = load(BenchSite.PAID, paid, inFlight, run.warmUp(), run.measured());
    Window manyFree = load(BenchSite.FREE, free, inFlight, run.warmUp().dividedBy(4), brief);
    Window onePaid = load(BenchSite.PAID, paid, 1, Duration.ZERO, brief);
    Window oneFree = load(BenchSite.FREE, free, 1, Duration.ZERO, brief);

    if (!buyer.closeTabs().isZero()) {
      throw new IllegalStateException("the rest of the tab has not come back");
    }
    long succeeded = paid.totals().succeeded();
    Load.require(
        () -> free.totals().unpaid() == 0 && site.served(BenchSite.PAID) == succeeded,
        "the service has not served what the buyer has counted");
    audit.check(
        paid.totals(),
        PRICE,
        budget.spent().units().longValueExact() - PRICE * succeeded,
        unusedRefundFees());
    run.figures()
        .of(manyPaid)
        .count("paidRequestsPerSecond", manyPaid.perSecond())
        .count("freeRequestsPerSecond", manyFree.perSecond());
    if (onTab) {
      run.figures().put("percentOfFree", 100 * manyPaid.perSecond() / manyFree.perSecond());
    }
    for (int percentile : new int[] {50, 99}) {
      run.figures()
          .millis("paidP" + percentile + "Millis", onePaid.settled(), percentile)
          .millis("freeP" + percentile + "Millis", oneFree.settled(), percentile)
          .put(
              "addedP" + percentile + "Millis",
              (onePaid.settled().getValueAtPercentile(percentile)
                      - oneFree.settled().getValueAtPercentile(percentile))
                  / 1e3);
    }
  }

  /** A refund sets aside the fee for the whole rest, and then pays that for a little less. */
  private long unusedRefundFees() {
    ApiClient seller = devnet.node(Devnet.BOB).client();
    long rests =
        seller.call(new ListTabs()).stream()
            .map(tab -> tab.paid().minus(tab.charged()))
            .mapToLong(rest -> rest.units().longValueExact())
            .sum();
    return rests
        - seller.call(new ListPayments().withKind(PaymentInfo.Kind.REFUND)).stream()
            .mapToLong(refund -> refund.amount().plus(refund.fee()).units().longValueExact())
            .sum();
  }

  private Window load(
      String path, PaymentCounter counter, int inFlight, Duration warmUp, Duration measured) {
    AtomicBoolean stopping = new AtomicBoolean();
    List<CompletableFuture<Void>> buyers =
        Stream.generate(
                () ->
                    CompletableFuture.runAsync(
                        () -> {
                          while (!stopping.get()) {
                            fetch(path, counter);
                          }
                        },
                        work -> new Thread(work, "buyer").start()))
            .limit(inFlight)
            .toList();
    try {
      Waiting.pause(warmUp);
      Map<String, List<ProcessHandle>> processes = ThroughApi.processesOf(run, devnet);
      processes.put("paywall", List.of(site.paywall()));
      return new Stopwatch(counter, processes).stopAfter(measured);
    } finally {
      stopping.set(true);
      buyers.forEach(CompletableFuture::join);
    }
  }

  /** Timed from the first try, which without a tab gets the 402, to the last byte of the page. */
  private void fetch(String path, PaymentCounter counter) {
    long start = System.nanoTime();
    counter.onStart();
    try {
      if ((path.equals(BenchSite.PAID) ? buyer : plainBuyer)
          .send(
              HttpRequest.newBuilder(site.url(path)).build(), HttpResponse.BodyHandlers.ofString())
          .body()
          .equals(BenchSite.PAGE)) {
        counter.onSecret(start);
        counter.onSuccess(start);
        return;
      }
    } catch (IOException | InterruptedException | RefusedException e) {
      run.note("A request failed: " + e.getMessage());
    }
    counter.onFailure(start, Reason.UNSPECIFIED.because("the page did not arrive"));
  }
}

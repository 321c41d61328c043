package io.sluice.it.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.api.channel.GetChannels;
import io.sluice.api.payment.ListPayments;
import io.sluice.api.payment.PaymentInfo;
import io.sluice.api.tab.ListTabs;
import io.sluice.api.tab.TabInfo;
import io.sluice.hub.buyer.Buyer;
import io.sluice.hub.buyer.PurchaseLimits;
import io.sluice.hub.buyer.SpendingBudget;
import io.sluice.hub.client.ApiClient;
import io.sluice.hub.devnet.Description;
import io.sluice.hub.devnet.Devnet;
import io.sluice.hub.devnet.DevnetPlan;
import io.sluice.hub.devnet.Waiting;
import io.sluice.hub.time.Scheduler;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Denomination;
import java.io.IOException;
import java.math.BigInteger;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/** {@code kill -9} of a buyer, a paywall and the seller's node, each under load on a tab. */
@EnabledIfSystemProperty(named = "sluice.soak", matches = "true")
class KilledTabsIT {
  private static final Denomination TOKEN = new Denomination("TST", 18);
  private static final long PRICE = 7;
  private static final long CAP = 200 * PRICE;
  private static final int IN_FLIGHT = 8;
  private static final int BETWEEN_KILLS = 3_000;
  private static final int ROUNDS = 3;

  @TempDir Path directory;
  private Devnet devnet;
  private BenchSite site;
  private final AtomicLong received = new AtomicLong();

  @Test
  void theSumsAgreeWithinTheStatedLossAndNothingIsChargedTwice() throws Exception {
    try (Devnet started = Devnet.start(directory.resolve("devnet"), DevnetPlan.DEFAULT);
        BenchSite opened =
            new BenchSite(directory, started.description().node(Devnet.BOB).home(), units(PRICE))) {
      devnet = started;
      site = opened;
      BigInteger alice = balanceOf(Devnet.ALICE);
      BigInteger bob = balanceOf(Devnet.BOB);

      for (int round = 0; round < ROUNDS; round++) {
        assertLoss(1, this::killABuyer);
        assertLoss(CAP / PRICE + IN_FLIGHT, () -> underLoad(site::killAndRestartPaywall));
        assertLoss(0, () -> underLoad(this::killAndRestartSeller));
      }

      long charged = chargedOnceAllAreClosed();
      // A refund may overestimate its fee by a unit.
      Load.require(
          () -> balanceOf(Devnet.BOB).subtract(bob).longValueExact() - charged <= tabs().size(),
          "the seller has kept more than it charged");
      long kept = balanceOf(Devnet.BOB).subtract(bob).longValueExact();
      assertThat(kept).isGreaterThanOrEqualTo(charged);
      Load.require(
          () ->
              alice.subtract(balanceOf(Devnet.ALICE)).longValueExact()
                  == kept + feesOf(Devnet.ALICE) + feesOf(Devnet.BOB),
          "the buyer has not paid exactly the charges and the fees");
    }
  }

  private interface Step {
    void run() throws Exception;
  }

  /** The step ends with every tab closed. */
  private void assertLoss(long mostRequests, Step step) throws Exception {
    long served = site.served(BenchSite.METERED);
    long charged = chargedOnceAllAreClosed();
    step.run();
    long due = PRICE * (site.served(BenchSite.METERED) - served);
    assertThat(chargedOnceAllAreClosed() - charged).isBetween(due - PRICE * mostRequests, due);
  }

  /** The next run takes up the tab, and closes it. */
  private void killABuyer() throws Exception {
    int tabs = tabs().size();
    long before = site.served(BenchSite.METERED);
    Process killed = fetch(BETWEEN_KILLS + 1_000);
    Load.require(
        () -> site.served(BenchSite.METERED) > before + BETWEEN_KILLS, "the buyer did not buy");
    killed.destroyForcibly().waitFor();
    assertThat(fetch(1).waitFor()).isZero();
    assertThat(tabs()).hasSize(tabs + 1);
  }

  private Process fetch(int pages) throws IOException {
    List<String> command =
        new ArrayList<>(
            List.of(
                HubProcess.launcher(),
                "--home",
                member(Devnet.ALICE).home().toString(),
                "fetch",
                "--max-price",
                units(PRICE),
                "--max-tab",
                units(CAP)));
    command.addAll(Collections.nCopies(pages, site.url(BenchSite.METERED).toString()));
    return new ProcessBuilder(command)
        .redirectOutput(ProcessBuilder.Redirect.DISCARD)
        .redirectError(ProcessBuilder.Redirect.INHERIT)
        .start();
  }

  private void killAndRestartSeller() {
    devnet.killNode(Devnet.BOB);
    devnet.startNode(Devnet.BOB);
  }

  private void underLoad(Step kill) throws Exception {
    Description.Chain chain = devnet.description().chain();
    Buyer buyer =
        new Buyer(
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build(),
            member(Devnet.ALICE).client(),
            Scheduler.system(),
            member(Devnet.ALICE).home(),
            new PurchaseLimits(
                chain.chainId(),
                chain.token(),
                TOKEN,
                Amount.of(PRICE),
                null,
                null,
                null,
                Amount.of(CAP)),
            new SpendingBudget(Amount.MAX));
    AtomicBoolean stopping = new AtomicBoolean();
    List<CompletableFuture<Void>> threads =
        Stream.generate(
                () ->
                    CompletableFuture.runAsync(
                        () -> buy(buyer, stopping), work -> new Thread(work).start()))
            .limit(IN_FLIGHT)
            .toList();
    try {
      awaitPages();
      kill.run();
      awaitPages();
    } finally {
      stopping.set(true);
      threads.forEach(CompletableFuture::join);
    }
    buyer.closeTabs();
  }

  private void awaitPages() {
    long before = received.get();
    Load.require(() -> received.get() > before + BETWEEN_KILLS, "no pages arrive");
  }

  private void buy(Buyer buyer, AtomicBoolean stopping) {
    HttpRequest request = HttpRequest.newBuilder(site.url(BenchSite.METERED)).build();
    while (!stopping.get()) {
      try {
        if (buyer
            .send(request, HttpResponse.BodyHandlers.ofString())
            .body()
            .equals(BenchSite.PAGE)) {
          received.incrementAndGet();
        }
      } catch (IOException | InterruptedException | RefusedException duringTheOutage) {
        Waiting.pause(Duration.ofMillis(50));
      }
    }
  }

  private long chargedOnceAllAreClosed() {
    Load.require(
        () ->
            tabs().stream()
                .allMatch(
                    tab ->
                        tab.status() == TabInfo.Status.CLOSED
                            && tab.paid().equals(tab.charged().plus(tab.returned()))),
        "a tab has not been closed and returned");
    return tabs().stream().mapToLong(tab -> tab.charged().units().longValueExact()).sum();
  }

  private List<TabInfo> tabs() {
    return member(Devnet.BOB).client().call(new ListTabs());
  }

  private long feesOf(String name) {
    ApiClient node = member(name).client();
    ListPayments first =
        new ListPayments()
            .withDirection(PaymentInfo.Direction.SENT)
            .withStatus(PaymentInfo.Status.SUCCEEDED);
    long fees = 0;
    for (List<PaymentInfo> page = node.call(first);
        !page.isEmpty();
        page = node.call(first.withAfter(page.get(page.size() - 1).paymentId()))) {
      fees += page.stream().mapToLong(payment -> payment.fee().units().longValueExact()).sum();
    }
    return fees;
  }

  private BigInteger balanceOf(String name) {
    Description.Member peer = member(name);
    return peer.client()
        .call(new GetChannels())
        .get(0)
        .spendable(peer.address(), devnet.description().chain().token())
        .units();
  }

  private Description.Member member(String name) {
    return devnet.description().node(name);
  }

  private static String units(long count) {
    return TOKEN.format(BigInteger.valueOf(count));
  }
}

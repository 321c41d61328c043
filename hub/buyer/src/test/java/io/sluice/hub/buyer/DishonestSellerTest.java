package io.sluice.hub.buyer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.hub.time.Cancellable;
import io.sluice.hub.time.Scheduler;
import io.sluice.hub.time.TimeSource;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Denomination;
import java.io.IOException;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** What a seller can get from a buyer with the default cap, by lying about its tabs. */
@Timeout(60)
class DishonestSellerTest {
  private static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  private final SpendingBudget budget = new SpendingBudget(Amount.MAX);
  @TempDir Path home;
  private ScriptedSeller seller;
  private Buyer buyer;

  @BeforeEach
  void start() throws IOException {
    seller = new ScriptedSeller();
    buyer = buyerThatSkipsWaitsUpTo(Duration.ofSeconds(1));
  }

  @AfterEach
  void stop() {
    seller.close();
  }

  @Test
  void aTryThatMayHaveCostSomethingIsNotRepeated() {
    for (Map.Entry<Integer, String> answer :
        List.of(
            Map.entry(402, ScriptedSeller.CHARGED),
            Map.entry(402, "{'success':false,'errorReason':'counter_used'}"),
            Map.entry(503, "{'success':true,'amount':'100','errorReason':'upstream_failed'}"))) {
      seller.status = answer.getKey();
      seller.receipt = answer.getValue();
      seller.vouchers = 0;

      assertThatThrownBy(this::get).hasMessageContaining("not sent again");
      assertThat(seller.vouchers).isOne();
    }
    assertThat(seller.payments).hasSize(1);
  }

  @Test
  void aChainOfRedirectsIsPaidTwiceAtMost() throws Exception {
    seller.status = 302;

    assertThat(buyer.sendAndFollow(request()).statusCode()).isEqualTo(302);
    assertThat(seller.vouchers).isEqualTo(2);
  }

  @Test
  void aTokenRefundDoesNotEarnAnotherTab() {
    seller.returnedPercent = 1;

    for (int i = 0; i < 3; i++) {
      assertThatThrownBy(this::get).hasMessageContaining("neither spent nor returned");
    }
    assertThat(seller.payments).hasSize(3);
  }

  @Test
  void oneRequestOpensFewTabsEvenIfTheyComeBack() throws Exception {
    seller.returnedPercent = 99;
    assertThatThrownBy(this::get).hasMessageContaining("no more may go into tabs");
    assertThat(seller.payments).hasSize(3);

    seller.returnedPercent = -1;
    assertThat(get()).isEqualTo(200);
  }

  @Test
  void anOldRefundDoesNotReturnANewTab() throws Exception {
    seller.returnedPercent = 100;
    seller.invoiceAmount = Amount.of(100);
    assertThatThrownBy(this::get).hasMessageContaining("no more may go into tabs");
    seller.returnedPercent = -1;
    seller.invoiceAmount = null;
    seller.topsUpWithFirstInvoice = true;
    seller.receipt = "{'success':true,'amount':'100','extra':{'charged':'1000'}}";

    assertThat(get()).isEqualTo(200);
    assertThat(get()).isEqualTo(200);
    buyer.closeTabs();

    assertThat(seller.repeatedInvoices).isPositive();
    assertThat(budget.spent()).isEqualTo(Amount.of(1_000));
  }

  @Test
  void aLateRestIsSeenByTheNextClose() throws Exception {
    assertThat(get()).isEqualTo(200);
    assertThat(buyer.closeTabs()).isEqualTo(Amount.of(990));

    seller.refundFirstPayment();

    assertThat(buyer.closeTabs()).isEqualTo(Amount.ZERO);
    assertThat(budget.spent()).isEqualTo(Amount.ZERO);
  }

  @Test
  void aTabIsNotPaidInDropsThatEachCostAFee() {
    seller.invoiceAmount = Amount.of(1);

    assertThatThrownBy(this::get).hasMessageContaining("no more may go into tabs");
    assertThat(seller.payments).isEmpty();
  }

  @Test
  void aMeteredRequestIsNotPaidWholeWhenItsTabIsRefused() {
    seller.status = 402;
    seller.receipt = "{'success':false,'errorReason':'invalid_proof'}";

    assertThatThrownBy(this::get).hasMessageContaining("priced by use");
    assertThat(seller.payments).hasSize(1);
  }

  @Test
  void anAnswerToAMessageThatNeverEndsIsGivenUp() {
    seller.stallsInMessages = true;
    buyer = buyerThatSkipsWaitsUpTo(Duration.ofSeconds(30));

    assertThatThrownBy(this::get).isInstanceOf(IOException.class);
  }

  private int get() throws Exception {
    return buyer.send(request(), HttpResponse.BodyHandlers.discarding()).statusCode();
  }

  private HttpRequest request() {
    return HttpRequest.newBuilder(seller.url()).build();
  }

  private Buyer buyerThatSkipsWaitsUpTo(Duration longest) {
    Scheduler real = Scheduler.system();
    TimeSource hasty =
        new TimeSource() {
          @Override
          public Clock clock() {
            return real.clock();
          }

          @Override
          public Executor workers() {
            return real;
          }

          @Override
          public long nanoTime() {
            return real.nanoTime();
          }

          @Override
          public Cancellable schedule(Duration delay, Runnable task) {
            return real.after(delay.compareTo(longest) <= 0 ? delay.dividedBy(200) : delay, task);
          }
        };
    PurchaseLimits limits =
        new PurchaseLimits(
            1,
            ScriptedSeller.ASSET.token(),
            new Denomination("USDC", 6),
            Amount.of(100),
            null,
            null,
            null);
    return new Buyer(HTTP, seller, new Scheduler(hasty), home, limits, budget);
  }
}

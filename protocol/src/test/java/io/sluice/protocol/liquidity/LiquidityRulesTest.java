package io.sluice.protocol.liquidity;

import static io.sluice.protocol.liquidity.ModelHub.DOLLAR;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.protocol.liquidity.LiquidityPlan.Shortage;
import io.sluice.protocol.liquidity.ModelHub.Party;
import java.math.BigInteger;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;

class LiquidityRulesTest {
  private final ModelHub hub = new ModelHub(250 * DOLLAR);
  private final Party customer = hub.open(10_000 * DOLLAR);
  private final Party shop = hub.open(0);

  @Test
  void theSurplusOfABusyChannelComesBackForTheNextPayments() {
    for (int i = 0; i < 20; i++) {
      assertThat(hub.pay(customer, shop, (i == 0 ? 50 : 40 + i) * DOLLAR).paid)
          .as("payment %d", i)
          .isTrue();
      assertThat(hub.inChannels()).isLessThanOrEqualTo(hub.budget);
    }
    assertThat(hub.pay(customer, shop, 200 * DOLLAR).paid)
        .as("beyond one channel's share")
        .isTrue();
    assertThat(hub.gasSpent).isLessThan(hub.fees);
  }

  @Test
  void whatIsWithdrawnByHandOrPaidOutIsNoLongerLent() {
    hub.pay(customer, shop, 50 * DOLLAR);
    long lent = hub.lent();
    assertThat(lent).isEqualTo(hub.inChannels());

    customer.withdrawByHand(30 * DOLLAR);
    assertThat(hub.lent()).isEqualTo(lent - 30 * DOLLAR);
    customer.close();
    shop.close();
    assertThat(hub.lent()).isZero();
  }

  @Test
  void theOperatorsOwnDepositsAreNeitherLentNorTakenBack() {
    shop.depositByHand(400 * DOLLAR);
    hub.pay(customer, shop, 300 * DOLLAR);
    hub.pass(Duration.ofDays(8));

    assertThat(hub.lent()).isZero();
    assertThat(hub.inChannels()).isEqualTo(400 * DOLLAR);
  }

  @Test
  void aTopUpTakesWhatIsLeftOfTheBudget() {
    hub.pay(customer, shop, 50 * DOLLAR);
    customer.online = false;
    hub.budget = hub.lent() + DOLLAR / 2;
    Party other = hub.open(0);

    assertThat(hub.pay(hub.open(DOLLAR), other, DOLLAR / 100).paid).isTrue();
    assertThat(hub.lent()).isEqualTo(hub.budget);
  }

  @Test
  void aRefusalSaysWhatIsShort() {
    assertThat(hub.pay(customer, shop, 100 * DOLLAR).refused).isEqualTo(Shortage.HISTORY);
    assertThat(hub.pay(customer, shop, 240 * DOLLAR).refused).isEqualTo(Shortage.BUDGET);
    hub.wallet = DOLLAR;
    assertThat(hub.pay(customer, shop, 10 * DOLLAR).refused).isEqualTo(Shortage.WALLET);
    assertThat(hub.deposits).isZero();
  }

  @Test
  void aSteadyMerchantNeverWaitsForTheChain() {
    for (int i = 0; i < 300; i++) {
      ModelHub.Payment payment = hub.offer(customer, shop, (1 + i % 3) * DOLLAR, true);
      assertThat(payment.waited && i >= 24).as("payment %d has waited", i).isFalse();
      hub.step();
    }
    assertThat(hub.gasSpent).isLessThan(hub.fees / 2);
  }

  @Test
  void whereGasIsDearerThanTheFeesFewMovesAreMadeInADay() {
    hub.gasCost = DOLLAR / 4;
    for (int i = 0; i < 250; i++) {
      hub.offer(customer, hub.open(0), DOLLAR, true);
      hub.offer(hub.open(100 * DOLLAR), shop, 5 * DOLLAR, true);
      hub.step();
    }
    assertThat(hub.deposits + hub.withdrawals).isBetween(1, 8);
  }

  @Test
  void aPartyThatHasGoneIsReportedAfterADayAndClosedOnAfterAWeek() {
    hub.budget = 1_000 * DOLLAR;
    hub.wallet = hub.budget;
    hub.pay(customer, shop, 53 * DOLLAR);
    customer.online = false;

    hub.pass(Duration.ofHours(23));
    assertThat(hub.plan.deserted()).isEmpty();
    hub.pass(Duration.ofDays(5));
    assertThat(hub.plan.deserted())
        .containsExactly(Map.entry(customer.channel, BigInteger.valueOf(53 * DOLLAR)));
    assertThat(customer.closedAt).isNull();
    hub.pass(Duration.ofDays(2).plus(ModelHub.DISPUTE_TIMEOUT));
    assertThat(hub.lent()).isZero();
  }

  @Test
  void aPartyThatStaysAndSignsNoWithdrawalIsClosedOnToo() {
    customer.signs = false;
    hub.pay(customer, shop, 50 * DOLLAR);
    hub.pass(Duration.ofDays(8));

    assertThat(customer.closedAt).isNotNull();
  }

  @Test
  void onePayersFailingPaymentsLeaveRoomForThoseOfOthers() {
    Party jammer = hub.open(10_000 * DOLLAR);
    for (int i = 0; i < 100; i++) {
      hub.offer(jammer, hub.open(0), 20 * DOLLAR, false);
      hub.step();
    }
    assertThat(hub.lent()).isBetween(20 * DOLLAR, hub.budget / 4);
    assertThat(hub.pay(customer, shop, 25 * DOLLAR).paid).isTrue();
  }

  @Test
  void freeKeysGetATenthOfTheBudgetAndCapacityCanStillBeBought() {
    int gifts = 0;
    for (int i = 0; i < 100; i++) {
      gifts += hub.askForCapacity(hub.open(0), 5 * DOLLAR, false) == 0 ? 1 : 0;
      hub.step();
    }
    assertThat(gifts).isPositive();
    assertThat(hub.lent()).isBetween(5 * DOLLAR, hub.budget / 10);

    assertThat(hub.askForCapacity(shop, 54 * DOLLAR, true)).isEqualTo(270_000 + 2 * hub.gasCost);
    hub.pass(Duration.ofDays(6));
    assertThat(hub.offer(customer, shop, 54 * DOLLAR, true).waited).isFalse();
    assertThatThrownBy(() -> hub.askForCapacity(shop, 100 * DOLLAR, true))
        .hasMessageContaining("ask for less");
  }
}

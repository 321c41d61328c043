package io.sluice.protocol.liquidity;

import static io.sluice.protocol.liquidity.ModelHub.DOLLAR;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.protocol.liquidity.LiquidityPlan.Shortage;
import io.sluice.protocol.liquidity.ModelHub.Party;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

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
  void aLinkIsRefilledRoundACircleOnlyWithinItsHistoryAndForLessThanTheChain() {
    hub.pay(customer, shop, 50 * DOLLAR);
    assertThat(hub.circlesFor(shop, 100 * DOLLAR, customer, shop))
        .as("beyond its history")
        .isEmpty();
    assertThat(hub.circlesFor(shop, 20 * DOLLAR, shop)).as("no other hub").isEmpty();
    assertThat(hub.circlesFor(shop, 20 * DOLLAR, customer, shop))
        .containsExactly(
            new CircleRules.Wish(
                shop.channel,
                BigInteger.valueOf(22_500_000),
                BigInteger.valueOf(2 * hub.gasCost - 1),
                Set.of(customer.channel)));
    hub.gasCost = DOLLAR;
    assertThat(hub.circlesFor(shop, 20 * DOLLAR, customer, shop).get(0).mostFee())
        .isEqualTo(22_500);
  }

  @Test
  void noCircleIsSoSmallThatTheLastHubCouldKeepIt() {
    hub.pay(customer, shop, 50 * DOLLAR);
    hub.revealCost = 6 * DOLLAR;
    assertThat(hub.circlesFor(shop, 1, customer, shop))
        .extracting(CircleRules.Wish::amount)
        .containsExactly(BigInteger.valueOf(24 * DOLLAR));
    hub.revealCost = 50 * DOLLAR;
    assertThat(hub.circlesFor(shop, 1, customer, shop)).as("dust").isEmpty();
    hub.revealCost = 0;
    hub.gasCost = 3 * DOLLAR;
    assertThat(hub.circlesFor(shop, 1, customer, shop)).as("not worth its gas").isEmpty();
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
  void aPartyThatRejectsEachWithdrawalIsClosedOnToo() {
    customer.rejects = true;
    hub.pay(customer, shop, 50 * DOLLAR);
    hub.pass(Duration.ofHours(23));
    assertThat(hub.plan.deserted()).isEmpty();
    hub.pass(Duration.ofDays(7));

    assertThat(customer.closedAt).isNotNull();
  }

  @Test
  void aFewRefusedWithdrawalsOrOldOnesAreNoSilence() {
    Instant later = hub.now.plus(Duration.ofDays(5));
    RefusedWithdrawals two = RefusedWithdrawals.NONE.plusOne(hub.now).plusOne(later);

    assertThat(two.lasted(later)).isZero();
    assertThat(two.plusOne(later).lasted(later)).hasDays(5);
    assertThat(two.plusOne(later).lasted(later.plus(Move.DAY))).isZero();
    assertThat(two.plusOne(later.plus(Move.WEEK)).count()).isOne();
  }

  @Test
  void aCustomerWhoPaysAndLeavesAtOnceHasNotGone() {
    shop.depositByHand(400 * DOLLAR);
    customer.online = false;
    for (int day = 0; day < 9; day++) {
      hub.pay(customer, shop, 5 * DOLLAR);
      hub.pass(Duration.ofHours(23));
      assertThat(hub.plan.deserted()).isEmpty();
    }
    hub.pass(Duration.ofDays(7));
    assertThat(customer.closedAt).isNotNull();
  }

  @Test
  void aHubWithNoBudgetIsNeverShortAndSoWaitsTheWholeWeek() {
    hub.pay(customer, shop, 50 * DOLLAR);
    hub.budget = 0;
    customer.online = false;

    hub.pass(Duration.ofDays(6));
    assertThat(customer.closedAt).isNull();
    hub.pass(Duration.ofDays(2));
    assertThat(customer.closedAt).isNotNull();
  }

  @Test
  void afterAnOutagePartiesGetAsLongAgainUpToADay() {
    assertThat(
            Stream.of(0, 5, 100)
                .map(hours -> hub.now.minus(Duration.ofHours(hours)))
                .map(began -> LiquidityRules.closesAgainAt(began, hub.now))
                .map(again -> Duration.between(hub.now, again).toHours()))
        .containsExactly(1L, 5L, 24L);
  }

  @Test
  void aBoughtLeaseSheltersItsOwnFundsAndNoLargeOthers() {
    Party buyer = hub.open(0);
    hub.pay(customer, shop, 50 * DOLLAR);
    customer.online = false;
    buyer.online = false;
    for (int week = 0; week < 2; week++) {
      hub.claimCapacity(customer, 1);
      hub.claimCapacity(buyer, 20 * DOLLAR);
      hub.pass(Duration.ofDays(6));
    }

    assertThat(customer.closedAt).isNotNull();
    assertThat(buyer.closedAt).isNull();
  }

  @Test
  void offersThatArePaidTogetherStayWithinTheTotalForLeases() {
    hub.claimCapacity(hub.open(0), 54 * DOLLAR);
    hub.claimCapacity(hub.open(0), 54 * DOLLAR);

    assertThatThrownBy(() -> hub.claimCapacity(shop, 54 * DOLLAR))
        .hasMessageContaining("with the same id");
    hub.pass(Duration.ofDays(7));
    hub.claimCapacity(shop, 54 * DOLLAR);
  }

  @Test
  void capacityThatAPayeeHasAlreadyCostsNoFee() {
    Party buyer = hub.open(0);
    Party funded = hub.open(0);
    funded.depositByHand(100 * DOLLAR);
    assertThat(hub.askForCapacity(shop, 5 * DOLLAR, false)).isZero();
    assertThat(hub.askForCapacity(buyer, 50 * DOLLAR, true)).isPositive();
    hub.step();

    assertThat(hub.askForCapacity(shop, 5 * DOLLAR, false)).isZero();
    assertThat(hub.askForCapacity(buyer, 50 * DOLLAR, false)).isZero();
    assertThat(hub.askForCapacity(funded, 90 * DOLLAR, false)).isZero();
  }

  @ParameterizedTest
  @ValueSource(longs = {0, 10 * DOLLAR})
  void askingForALittleCapacityAgainAndAgainCostsTheHubNoMoreThanItsFees(long history) {
    if (history > 0) {
      shop.depositByHand(2 * history);
      hub.pay(customer, shop, history);
      shop.withdrawByHand(history);
    }
    long little = 20 * hub.gasCost;
    for (int i = 0; i < 100; i++) {
      hub.askForCapacity(shop, little, false);
      hub.step();
      if (shop.ours() >= little * 10 / 9 + 1) {
        hub.pay(customer, shop, little);
      }
    }
    assertThat(hub.gasSpent).isPositive().isLessThanOrEqualTo(hub.fees + hub.gasCost);
  }

  @Test
  void aPausedChannelGetsNoDepositAndNoOffer() {
    hub.askForCapacity(shop, 5 * DOLLAR, false);
    shop.barred = true;
    hub.step();

    assertThat(hub.deposits).isZero();
    assertThatThrownBy(() -> hub.askForCapacity(shop, DOLLAR, true))
        .hasMessageContaining("lends none");
  }

  @Test
  void aDepositThatIsMinedAndNotConfirmedRefusesNoPayment() {
    hub.wallet = 50 * DOLLAR;
    Move mined =
        new Move(hub.open(0).channel, BigInteger.valueOf(45 * DOLLAR), false, null, hub.now, true);

    assertThat(hub.planWith(List.of(mined), customer, shop, 20 * DOLLAR).refused()).isEmpty();
  }

  @Test
  void withdrawalsThatNobodySignsHoldUpNoDeposit() {
    hub.budget = 1_000 * DOLLAR;
    hub.wallet = hub.budget;
    for (int i = 0; i < 20; i++) {
      Party silent = hub.open(100 * DOLLAR);
      silent.signs = false;
      hub.pay(silent, shop, 6 * DOLLAR);
    }
    hub.now = hub.now.plus(Duration.ofDays(8));
    hub.step();

    assertThat(hub.planWith(List.of(), customer, hub.open(0), DOLLAR).moves())
        .anyMatch(Move::isDeposit);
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

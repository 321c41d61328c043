package io.sluice.protocol.route;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.protocol.chain.Timing;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.relay.HopCheck;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.LedgerId;
import io.sluice.protocol.value.LockHash;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LockPlanTest {
  private static final Asset ASSET = new Asset(new LedgerId(1, new Address(0, 0, 1)), Address.ZERO);
  private static final Address PAYEE = new Address(0, 0, 2);
  private static final Instant NOW = Instant.ofEpochSecond(1_000_000);
  private static final Timing TIMING =
      new Timing(Duration.ofSeconds(50), Duration.ofSeconds(10), Duration.ZERO, Duration.ZERO);
  private static final HopTerms TERMS =
      new HopTerms(new FeeTerms(Amount.ZERO, 1_000), TIMING.hopGap(), Duration.ofSeconds(4_000));

  /** With its fee at 1,000 ppm, this makes a lock of exactly 2^128 - 1. */
  private static final String LARGEST = "339942424496442021441932674757011200254";

  @ParameterizedTest
  @CsvSource({
    "1, 2",
    "999, 1000",
    "1000, 1001",
    "1001, 1003",
    "1000001, 1001002",
    LARGEST + ", 340282366920938463463374607431768211455"
  })
  void thePayeeGetsTheExactAmountAndTheHubTakesThePlanButNotAUnitLess(String amount, String gross) {
    LockPlan plan = plan(Amount.parse(amount), NOW.plusSeconds(600));

    assertThat(plan.amount()).isEqualTo(Amount.parse(gross));
    assertThat(plan.route())
        .containsExactly(new Hop(PAYEE, ASSET, Amount.parse(amount), NOW.plusSeconds(540)));
    assertThat(hubsFault(plan, plan.amount(), plan.expiry())).isEmpty();
    assertThat(hubsFault(plan, plan.amount().minus(Amount.of(1)), plan.expiry()))
        .contains(Reason.FEE_TOO_LOW);
    assertThat(hubsFault(plan, plan.amount(), plan.expiry().minusSeconds(1)))
        .contains(Reason.EXPIRY_TOO_SOON);
  }

  @Test
  void anAmountThatOverflowsWithItsFeeIsRefusedByPayerAndHub() {
    for (Amount amount : List.of(Amount.parse(LARGEST).plus(Amount.of(1)), Amount.MAX)) {
      assertThatThrownBy(() -> plan(amount, NOW.plusSeconds(600)))
          .isInstanceOfSatisfying(
              RefusedException.class,
              refusal -> assertThat(refusal.reason()).isEqualTo(Reason.INVALID_AMOUNT));
      LockPlan forced =
          new LockPlan(
              Amount.MAX, NOW.plusSeconds(600), List.of(new Hop(PAYEE, ASSET, amount, NOW)));
      assertThat(hubsFault(forced, forced.amount(), forced.expiry()))
          .contains(Reason.INVALID_AMOUNT);
    }
  }

  @Test
  void thePayeesLockLeavesAQuarterOfItsChannelsTimeout() {
    LockPlan plan = plan(Amount.of(1), NOW.plusSeconds(100_000));

    assertThat(plan.payeeExpiry()).isEqualTo(NOW.plusSeconds(3_000));
    assertThat(plan.expiry()).isEqualTo(NOW.plusSeconds(3_060));
  }

  @Test
  void aPlanIsBroughtForwardWithItsGapButNeverPutOff() {
    LockPlan plan = plan(Amount.of(1), NOW.plusSeconds(600));

    assertThat(plan.endingAt(plan.payeeExpiry())).isEqualTo(plan);
    assertThat(plan.endingAt(NOW.plusSeconds(40)))
        .isEqualTo(plan(Amount.of(1), NOW.plusSeconds(100)));
    assertThatThrownBy(() -> plan.endingAt(NOW.plusSeconds(541)))
        .isInstanceOf(RefusedException.class)
        .hasMessageContaining("1000540 at the latest");
  }

  @Test
  void aDirectPlanHasNoFeeAndNoGap() {
    LockPlan plan = LockPlan.direct(Amount.MAX, NOW);
    assertThat(plan.amount()).isEqualTo(Amount.MAX);
    assertThat(plan.payeeExpiry()).isEqualTo(NOW);
  }

  @Test
  void eachHubsFeeIsOnAllThatItForwardsAndTheTightestChannelSetsTheExpiries() {
    Asset other = new Asset(new LedgerId(2, PAYEE), PAYEE);
    Stop second = new Stop(new Address(0, 0, 3), ASSET);
    HopTerms exchange =
        new HopTerms(
            new FeeTerms(Amount.of(2), 0),
            Rate.parse("2/3"),
            Duration.ofSeconds(100),
            Duration.ofSeconds(400));

    LockPlan plan =
        LockPlan.through(
            List.of(new Leg(second, TERMS), new Leg(new Stop(PAYEE, other), exchange)),
            Amount.of(3_000),
            NOW,
            NOW.plusSeconds(9_000));

    assertThat(plan)
        .isEqualTo(
            new LockPlan(
                Amount.of(2_005),
                NOW.plusSeconds(460),
                List.of(
                    new Hop(second.node(), ASSET, Amount.of(2_002), NOW.plusSeconds(400)),
                    new Hop(PAYEE, other, Amount.of(3_000), NOW.plusSeconds(300)))));
  }

  @Test
  void aHubTakesAnyTermsThatItHonoursButNoExchangeWithoutARateAndNoGapBelowItsOwn() {
    LockPlan plan = plan(Amount.of(1_000), NOW.plusSeconds(600));
    Lock lock =
        new Lock(1, ASSET.token(), plan.amount(), new LockHash(Bytes32.ZERO), plan.expiry());
    Hop hop = plan.route().get(0);
    HopTerms dearer = new HopTerms(new FeeTerms(Amount.of(9), 0), TERMS.gap(), TERMS.longestLock());
    HopTerms noGap = new HopTerms(TERMS.fee(), Duration.ZERO, TERMS.longestLock());
    BiFunction<Hop, List<HopTerms>, Optional<Reason>> fault =
        (next, terms) ->
            HopCheck.fault(ASSET.ledger(), lock, next, terms, TIMING).map(Failure::reason);

    assertThat(fault.apply(hop, List.of(dearer))).contains(Reason.FEE_TOO_LOW);
    assertThat(fault.apply(hop, List.of(dearer, TERMS))).isEmpty();
    assertThat(
            fault.apply(
                new Hop(PAYEE, new Asset(ASSET.ledger(), PAYEE), hop.amount(), hop.expiry()),
                List.of(TERMS)))
        .contains(Reason.NO_ROUTE);
    assertThat(fault.apply(new Hop(PAYEE, ASSET, hop.amount(), plan.expiry()), List.of(noGap)))
        .contains(Reason.EXPIRY_TOO_SOON);
  }

  private static LockPlan plan(Amount amount, Instant latestExpiry) {
    return LockPlan.through(
        List.of(new Leg(new Stop(PAYEE, ASSET), TERMS)), amount, NOW, latestExpiry);
  }

  private static Optional<Reason> hubsFault(LockPlan plan, Amount amount, Instant expiry) {
    Lock incoming = new Lock(1, ASSET.token(), amount, new LockHash(Bytes32.ZERO), expiry);
    return HopCheck.fault(ASSET.ledger(), incoming, plan.route().get(0), List.of(TERMS), TIMING)
        .map(Failure::reason);
  }
}

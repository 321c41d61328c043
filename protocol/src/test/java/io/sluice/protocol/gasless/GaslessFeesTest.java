package io.sluice.protocol.gasless;

import static io.sluice.protocol.gasless.GaslessSamples.USDC;
import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.crypto.Domain;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.Authorization;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.ledger.DepositTerms;
import io.sluice.protocol.ledger.Party;
import io.sluice.protocol.message.GaslessMessage.Service;
import io.sluice.protocol.rules.AssetRules;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.LedgerId;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class GaslessFeesTest {
  @Test
  void theNamedFeeIsRoundAndStillAcceptedWhenGasHasRisenByHalf() {
    Amount named = GaslessSamples.prices(2).feeFor(Service.DEPOSIT).orElseThrow();

    assertThat(named).isEqualTo(Amount.of(33_000));
    assertThat(PeerFees.roundFees()).contains(named, Amount.ZERO).hasSizeLessThan(4_000);
    assertThat(GaslessSamples.prices(3).accepts(named)).isTrue();
    assertThat(DepositAdmission.faultOfFee(GaslessSamples.prices(4), named, USDC))
        .contains(Reason.FEE_TOO_LOW.because("the hub submits a deposit for a fee of 0.066 USDC"));
  }

  @Test
  void withNoCoinPriceAHubSubmitsNoDepositUnlessItTakesAnyFee() {
    HubPrices usual = GaslessSamples.prices(1);
    AssetRules unpriced =
        new AssetRules(false, Amount.of(1), Amount.ZERO, Amount.of(1), Amount.ZERO);

    assertThat(new HubPrices(unpriced, usual.gas(), false).accepts(Amount.MAX)).isFalse();
    assertThat(new HubPrices(unpriced, usual.gas(), true).covers(Amount.ZERO, 1_000_000)).isTrue();
  }

  @Test
  void noFeeBuysADepositManyTimesItsUsualGas() {
    assertThat(GaslessSamples.prices(1).covers(Amount.MAX, 500_000)).isTrue();
    assertThat(GaslessSamples.prices(1).covers(Amount.MAX, 5_000_000)).isFalse();
  }

  @Test
  void aPeerPaysASmallShareUnlessItsUserSetsTheLimit() {
    Amount moved = USDC.parse("100");

    assertThat(PeerFees.faultOf(USDC.parse("5"), moved, null, USDC)).isEmpty();
    assertThat(PeerFees.faultOf(USDC.parse("5.01"), moved, null, USDC).orElseThrow().detail())
        .startsWith("the hub asks a fee of 5.01 USDC, more than 5% of 100 USDC");
    assertThat(PeerFees.faultOf(USDC.parse("6"), moved, USDC.parse("6"), USDC)).isEmpty();
    assertThat(PeerFees.faultOf(USDC.parse("1"), moved, USDC.parse("0.5"), USDC)).isPresent();
  }

  @Test
  void anAddressIsKeptWhileItsFeeIsNearTodays() {
    List<Amount> earlier = List.of(Amount.of(60));

    assertThat(
            Stream.of(19, 20, 90, 91).map(today -> PeerFees.forAddress(Amount.of(today), earlier)))
        .containsExactly(Amount.of(19), Amount.of(60), Amount.of(60), Amount.of(91));
  }

  @Test
  void aHubTakesOnlyThePartysOwnAuthorisationForThisAddressWithTimeLeft() {
    Random random = new Random(1);
    PrivateKey peer = PrivateKey.random(random);
    PrivateKey hub = PrivateKey.random(random);
    ChannelParams params =
        new ChannelParams(
            new LedgerId(1, new Address(1, 1, 1)),
            new Party(peer.address(), peer.address()),
            new Party(hub.address(), hub.address()),
            Duration.ofDays(1),
            Bytes32.ZERO);
    DepositTerms terms =
        new DepositTerms(params, peer.address(), GaslessSamples.TOKEN, Amount.of(10));
    Domain token = new Domain(Bytes32.random(random));
    Address to = new Address(2, 2, 2);
    Instant minedBy = Instant.ofEpochSecond(1_000);
    Instant later = minedBy.plusSeconds(1);
    Amount value = Amount.of(11);

    assertThat(
            Stream.of(
                    Authorization.sign(peer, token, to, value, later, Bytes32.ZERO),
                    Authorization.sign(hub, token, to, value, later, Bytes32.ZERO),
                    Authorization.sign(peer, token, hub.address(), value, later, Bytes32.ZERO),
                    Authorization.sign(peer, token, to, terms.fee(), later, Bytes32.ZERO),
                    Authorization.sign(peer, token, to, value, minedBy, Bytes32.ZERO),
                    Authorization.sign(
                        peer, token, to, value, later.plus(Duration.ofDays(1)), Bytes32.ZERO))
                .map(
                    signed ->
                        DepositAdmission.faultOf(signed, terms, to, token, minedBy)
                            .map(Failure::reason)
                            .orElse(null)))
        .containsExactly(
            null,
            Reason.BAD_SIGNATURE,
            Reason.BAD_SIGNATURE,
            Reason.INVALID_AMOUNT,
            Reason.EXPIRY_TOO_SOON,
            Reason.EXPIRY_TOO_FAR);
  }
}

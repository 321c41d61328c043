package io.sluice.protocol.route;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.message.QuoteMessage;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Hashes;
import io.sluice.protocol.value.LedgerId;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class QuoteTest {
  private static final Asset ASSET = new Asset(new LedgerId(1, new Address(0, 0, 9)), Address.ZERO);
  private static final HopTerms TERMS =
      new HopTerms(new FeeTerms(Amount.of(1), 5), Duration.ofSeconds(60), Duration.ofDays(1));

  private final PrivateKey first = new PrivateKey(Hashes.keccak("first"));
  private final PrivateKey second = new PrivateKey(Hashes.keccak("second"));
  private final Stop atSecond = new Stop(second.address(), ASSET);
  private final Stop payee = new Stop(new Address(0, 0, 1), ASSET);

  @Test
  void eachHubMustHaveSignedItsOwnLeg() {
    SignedTerms near =
        SignedTerms.sign(new Stop(first.address(), ASSET), atSecond, TERMS, Instant.EPOCH, first);
    SignedTerms far = SignedTerms.sign(atSecond, payee, TERMS, Instant.EPOCH, second);
    HopTerms dearer = new HopTerms(new FeeTerms(Amount.of(2), 5), TERMS.gap(), TERMS.longestLock());
    HopTerms needlessRate =
        new HopTerms(TERMS.fee(), Rate.parse("2"), TERMS.gap(), TERMS.longestLock());

    assertThat(legs(near, far)).contains(List.of(new Leg(atSecond, TERMS), new Leg(payee, TERMS)));
    assertThat(legs(near)).isEmpty();
    assertThat(legs(near, new SignedTerms(dearer, far.until(), far.signature()))).isEmpty();
    assertThat(legs(near, SignedTerms.sign(atSecond, payee, dearer, Instant.EPOCH, first)))
        .isEmpty();
    assertThat(legs(near, SignedTerms.sign(atSecond, payee, needlessRate, Instant.EPOCH, second)))
        .isEmpty();
  }

  @Test
  void aRateIsExactAndRoundsInTheHubsFavour() {
    assertThat(Rate.parse("1.25").costOf(Amount.of(4))).contains(Amount.of(5));
    assertThat(Rate.parse("1/3").costOf(Amount.of(4))).contains(Amount.of(2));
    assertThat(Rate.parse("2").costOf(Amount.MAX)).isEmpty();
    for (String bad : List.of("", "0", "1/0", "-1", "1e3", "1,5", "9".repeat(39))) {
      assertThatThrownBy(() -> Rate.parse(bad))
          .as(bad)
          .isInstanceOf(IllegalArgumentException.class);
    }
  }

  private Optional<List<Leg>> legs(SignedTerms... terms) {
    return new QuoteMessage.Quote(
            new QuoteMessage.QuoteRequest(ASSET, List.of(atSecond, payee)), List.of(terms))
        .legsFrom(first.address());
  }
}

package io.sluice.protocol.stream;

import static io.sluice.protocol.stream.StreamSamples.NOW;
import static io.sluice.protocol.stream.StreamSamples.OFFER;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.value.Amount;
import java.util.Locale;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.LongRange;
import org.junit.jupiter.api.Test;

class PricesTest {
  @Test
  void theTotalIsRoundedUpOnce() {
    Prices prices = new Prices(Amount.of(1), Amount.of(1));

    assertThat(prices.cost(Usage.NONE)).isEqualTo(Amount.ZERO);
    assertThat(prices.cost(new Usage(1, 1))).isEqualTo(Amount.of(1));
    assertThat(prices.cost(new Usage(1800, 1 << 29))).isEqualTo(Amount.of(1));
    assertThat(prices.cost(new Usage(1800, (1 << 29) + 1))).isEqualTo(Amount.of(2));
    assertThat(new Prices(Amount.MAX, Amount.MAX).cost(new Usage(Usage.MAX, Usage.MAX)))
        .isEqualTo(Amount.MAX);
  }

  @Property
  void anAllowanceIsTheLastByteThatAnAmountPaysFor(
      @ForAll @LongRange(max = 1L << 40) long perHour,
      @ForAll @LongRange(min = 1 << 20, max = 1L << 60) long perGiB,
      @ForAll @LongRange(max = 100_000) long seconds,
      @ForAll @LongRange(max = 1L << 40) long spare) {
    Prices prices = new Prices(Amount.of(perHour), Amount.of(perGiB));
    Amount amount = prices.cost(new Usage(seconds, 0)).plus(Amount.of(spare));
    long bytes = prices.bytesFor(amount.units(), seconds);

    assertThat(prices.cost(new Usage(seconds, bytes))).isLessThanOrEqualTo(amount);
    assertThat(prices.cost(new Usage(seconds, bytes + 1))).isGreaterThan(amount);
  }

  @Test
  void anOfferSurvivesAsTextAndIsRefusedIfMistypedForgedOrOld() {
    String text = OFFER.text();

    assertThat(StreamOffer.parse(" " + text.toUpperCase(Locale.ROOT) + "\n")).isEqualTo(OFFER);
    assertThatThrownBy(() -> StreamOffer.parse(text.substring(0, text.length() - 8)))
        .hasMessageContaining("checksum");
    assertThatThrownBy(
            () ->
                StreamOffer.parse(
                    StreamOffer.sign(OFFER.terms(), PrivateKey.random(new Random(2))).text()))
        .hasMessageContaining("not signed by its provider");
    assertThatThrownBy(() -> OFFER.requireCurrent(NOW.plusSeconds(1)))
        .hasMessageContaining("expired");
  }
}

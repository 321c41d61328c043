package io.sluice.hub.cli.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Denomination;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TypedAmountTest {
  private static final TypedAmount ONE_AND_A_HALF = new TypedAmount("1.5", "ETH");

  @ParameterizedTest
  @ValueSource(strings = {"1.5|ETH", "1.5 ETH", "1.5ETH"})
  void anAmountIsOneWordOrTwoWithOrWithoutAName(String words) {
    assertThat(afterName(words))
        .isEqualTo(new TypedAmount.AfterName(Optional.empty(), ONE_AND_A_HALF));
    assertThat(afterName("0x12|" + words))
        .isEqualTo(new TypedAmount.AfterName(Optional.of("0x12"), ONE_AND_A_HALF));
  }

  @ParameterizedTest
  @ValueSource(strings = {"1.5", "ETH", "0xab", "0xab|15", "1|000|TST", "0xab|0xcd|1|ETH"})
  void anIncompleteOrAmbiguousAmountIsRefused(String words) {
    assertThatThrownBy(() -> afterName(words)).hasMessageContaining("1.5 USDC");
  }

  @Test
  void anAmountOfOneAssetIsNeverTakenForAnother() {
    Assets.Known token = known("TST");

    assertThat(new TypedAmount("1.5", "tst").in(token)).isEqualTo(Amount.of(1_500_000));
    assertThatThrownBy(() -> ONE_AND_A_HALF.in(token))
        .hasMessage("expected an amount of TST, not of ETH");
  }

  @ParameterizedTest
  @ValueSource(strings = {"USD₮0", "1INCH", "$DEGEN", "0xBTC", "币安人生"})
  void anySymbolCanFollowANumber(String symbol) {
    TypedAmount five = new TypedAmount("5", symbol);

    assertThat(afterName("5|" + symbol).amount()).isEqualTo(five);
    assertThat(afterName("0x12|5|" + symbol))
        .isEqualTo(new TypedAmount.AfterName(Optional.of("0x12"), five));
    assertThat(afterName("0x12|5 " + symbol).amount().in(known(symbol)))
        .isEqualTo(Amount.of(5_000_000));
  }

  private static Assets.Known known(String symbol) {
    return new Assets.Known(137, new Address(1, 2, 3), new Denomination(symbol, 6));
  }

  private static TypedAmount.AfterName afterName(String words) {
    return TypedAmount.afterName(List.of(words.split("\\|")));
  }
}

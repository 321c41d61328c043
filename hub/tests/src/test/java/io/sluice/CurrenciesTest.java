package io.sluice;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.config.ChainConfig;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.LedgerId;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CurrenciesTest {
  @Test
  void anySymbolReadsBackAndItsOddSignsNeedNotBeTyped() {
    Currencies carried = carrying("USD₮0", "USD0++", "ETH 2x");

    assertThat(carried.parse("1.5 usdt0", null)).hasToString("1.5 USD₮0");
    for (String text : List.of("1.5 USD₮0", "2 USD0++", "3 ETH 2x")) {
      assertThat(carried.parse(text, null)).hasToString(text);
    }
    assertThatThrownBy(() -> carried.parse("1 USD0", null))
        .hasMessage("USD0 could be any of [USD₮0, USD0++]");
  }

  private static Currencies carrying(String... symbols) {
    List<AssetConfig> assets =
        IntStream.range(0, symbols.length)
            .mapToObj(
                i -> new AssetConfig(new Address(1, 2, i), symbols[i], 6, AssetConfig.DEFAULT_FEE))
            .toList();
    return new Currencies(
        () ->
            List.of(ChainConfig.withDefaults(new LedgerId(5, Address.ZERO), List.of(), 0, assets)));
  }
}

package io.sluice.protocol.symbol;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.protocol.value.Denomination;
import java.math.BigInteger;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SymbolsTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "USD₮0",
        "1INCH",
        "USD0++",
        "$DEGEN",
        "USDC.e",
        "PT-sUSDE-27MAR2025",
        "币安人生",
        "🌱",
        "ETH 2x"
      })
  void aRealSymbolIsTakenAsItIs(String symbol) {
    assertThat(new Denomination(symbol, 6).format(BigInteger.valueOf(1_500_000)))
        .isEqualTo("1.5 " + symbol);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        " A",
        "A  B",
        "A\r\nB",
        "A\u001b[2J",
        "A\u202Eb",
        "US\u200BDC",
        "USDC\u3164",
        "\u0301A",
        "<b>",
        "A\"",
        "\uD83C",
        "ABCDEFGHIJKLMNOPQRSTUVWXYZABCDEFG"
      })
  void whatCouldHideOrChangeTheTextAroundItIsRefused(String symbol) {
    assertThatThrownBy(() -> new Denomination(symbol, 6)).hasMessageContaining("a symbol is");
  }

  @Test
  void oddSignsNeedNotBeTyped() {
    for (String typed : List.of("usd₮0", "USDT0", "usd0")) {
      assertThat(find(typed, "USDC", "USD₮0", "🌱")).as(typed).containsExactly("USD₮0");
    }
    assertThat(find("degen", "$DEGEN")).containsExactly("$DEGEN");
    assertThat(find("eth2x", "ETH 2x", "ETH")).containsExactly("ETH 2x");
  }

  @Test
  void anotherTokenIsNeverTakenForTheOneThatWasMeant() {
    assertThat(find("USD0", "USD₮0", "USD0", "USD0++")).containsExactly("USD0");
    assertThat(find("USD0", "USD₮0", "USD0++")).hasSize(2);
    assertThat(find("USD₮0", "USD0", "USDT0")).isEmpty();
    assertThat(find("USDC", "USDC.e")).isEmpty();
    assertThat(find("", "🌱")).isEmpty();
  }

  private static List<String> find(String typed, String... symbols) {
    return Symbols.find(typed, List.of(symbols), symbol -> symbol);
  }
}

package io.sluice.hub.cli.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.TextNode;
import io.sluice.protocol.value.Amount;
import org.junit.jupiter.api.Test;

class SettingTextTest {
  @Test
  void theLargestAmountReadsAsNoLimit() {
    assertThat(SettingText.of("payoutFee", new TextNode(Amount.MAX.toString()), null))
        .isEqualTo("no limit");
    assertThat(SettingText.of("payoutFee", new TextNode("7"), null)).isEqualTo("7 base units");
  }
}

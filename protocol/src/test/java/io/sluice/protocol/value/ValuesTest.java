package io.sluice.protocol.value;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ValuesTest {
  @Property
  void aWordReadsBack(@ForAll @Size(32) byte[] bytes) {
    assertThat(Bytes32.parse(Bytes32.of(bytes).toString()).toBytes()).isEqualTo(bytes);
  }

  @Test
  void aSecretHashesBySha256AndNeverPrints() {
    Secret secret = new Secret(Bytes32.ZERO);
    assertThat(secret.hash())
        .hasToString("0x66687aadf862bd776c8fc18b8e9f8e20089714856ee233b3902a591d0d5f2925");
    assertThat(secret.toString()).doesNotContain("0");
  }

  @Test
  void bytesCannotBeChangedFromOutside() {
    byte[] source = {1};
    Bytes bytes = Bytes.of(source);
    source[0] = 2;
    bytes.toBytes()[0] = 3;

    assertThat(bytes)
        .isEqualTo(Bytes.of(new byte[] {1}))
        .hasSameHashCodeAs(Bytes.of(new byte[] {1}));
  }

  @ParameterizedTest
  @ValueSource(longs = {Long.MIN_VALUE, -1, 1L << 40, Long.MAX_VALUE})
  void aTimestampOutsideFortyBitsIsRefused(long seconds) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> BlockTimes.ofSeconds(seconds))
        .withMessageContaining("timestamp");
  }

  @Test
  void aPaymentIdIsShortPrintableAscii() {
    assertThat(new PaymentId("~".repeat(128)).value()).hasSize(128);
    for (String bad : List.of("", "a b", "a\n", "\u00e9", "a".repeat(129))) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> new PaymentId(bad))
          .withMessageContaining("ASCII");
    }
  }

  @Test
  void aTransferIdDependsOnChannelPayerAndLock() {
    ChannelId channel = new ChannelId(Bytes32.ZERO);
    assertThat(
            List.of(
                TransferId.of(channel, Address.ZERO, 0),
                TransferId.of(new ChannelId(new Bytes32(0, 0, 0, 1)), Address.ZERO, 0),
                TransferId.of(channel, new Address(0, 0, 1), 0),
                TransferId.of(channel, Address.ZERO, 1)))
        .doesNotHaveDuplicates();
  }
}

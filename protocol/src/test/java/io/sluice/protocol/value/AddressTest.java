package io.sluice.protocol.value;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.math.BigInteger;
import java.util.List;
import java.util.Locale;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.web3j.crypto.Keys;

class AddressTest {
  @Provide
  Arbitrary<String> texts() {
    return Arbitraries.oneOf(
        Arbitraries.strings().all().ofMaxLength(50),
        Arbitraries.strings()
            .withChars("0123456789abcdef")
            .ofMinLength(39)
            .ofMaxLength(41)
            .map("0x"::concat),
        Arbitraries.strings()
            .withChars("0123456789abcdef".repeat(2) + "Ag \uff11")
            .ofLength(40)
            .map("0x"::concat));
  }

  @Property
  void itPrintsTheChecksumThatWeb3jDoesAndReadsEveryCaseBack(@ForAll @Size(20) byte[] bytes) {
    Address address = Address.of(bytes);
    String lower = Hex.format(bytes);

    assertThat(address.toBytes()).isEqualTo(bytes);
    assertThat(address).hasToString(Keys.toChecksumAddress(lower));
    assertThat(
            List.of(lower, address.toString(), "0x" + lower.substring(2).toUpperCase(Locale.ROOT)))
        .map(Address::parse)
        .containsOnly(address);
  }

  @Property
  void anyTextGivesItsAddressOrANamedErrorThatDoesNotRepeatIt(@ForAll("texts") String text) {
    try {
      assertThat(Address.parse(text).toString()).isEqualToIgnoringCase(text);
    } catch (IllegalArgumentException refusal) {
      assertThat(refusal.getMessage())
          .isIn(
              "expected 0x and 40 hex digits",
              "the address fails its checksum: look for a typing error");
    }
  }

  @Test
  void addressesThatEndAlikeEachPrintTheirOwnText() {
    for (String start : new String[] {"ab", "cd", "ab"}) {
      String text = "0x" + start + "ef".repeat(19);
      assertThat(Address.parse(text).toString()).isEqualToIgnoringCase(text);
    }
  }

  @Test
  void oneLetterInTheWrongCaseFailsTheChecksum() {
    String good = Address.parse("0x" + "abcdef0123".repeat(4)).toString();
    String bad =
        good.replaceFirst(
            "[a-f]", good.replaceAll("[^a-f]", "").substring(0, 1).toUpperCase(Locale.ROOT));

    assertThatIllegalArgumentException()
        .isThrownBy(() -> Address.parse(bad))
        .withMessageContaining("checksum");
  }

  @Property
  void addressesAreOrderedAsUnsignedNumbers(
      @ForAll @Size(20) byte[] bytes, @ForAll @IntRange(max = 19) int index, @ForAll byte changed) {
    byte[] other = bytes.clone();
    other[index] = changed;

    assertThat(Integer.signum(Address.of(bytes).compareTo(Address.of(other))))
        .isEqualTo(new BigInteger(1, bytes).compareTo(new BigInteger(1, other)));
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 19, 21, 32})
  void anyOtherNumberOfBytesIsRefused(int length) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Address.of(new byte[length]))
        .withMessage("expected 20 bytes, got " + length);
  }
}

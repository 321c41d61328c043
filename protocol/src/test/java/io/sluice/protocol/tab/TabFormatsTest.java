package io.sluice.protocol.tab;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.invoice.InvoiceKey;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class TabFormatsTest {
  private static final Bytes32 KEY =
      Bytes32.parse("0x000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f");

  /** The page's MACs were computed with Node's HMAC. */
  @Test
  void theMacsAreThoseOfTheSchemesPage() throws IOException {
    TabKey key = new TabKey(Bytes32.parse("0x" + "ab".repeat(32)), KEY);

    assertThat(
            Files.readString(
                Path.of(System.getProperty("sluice.checkout"), "docs/reference/tabs.md")))
        .contains(
            "june?format=csv` | `"
                + key.macOfRequest(1, Amount.of(2_500), "GET", "/reports/june?format=csv"),
            "%A9` | `" + key.macOfRequest(UsedCounters.HIGHEST, Amount.of(1), "POST", "/caf%C3%A9"),
            "`topUp\\nTAB` | `" + key.macOfMessage("topUp"),
            "`status\\nTAB` | `" + key.macOfMessage("status"),
            "`close\\nTAB` | `" + key.macOfMessage("close"));
    assertThat(key.toString()).doesNotContain(KEY.toString());
  }

  @Test
  void anIdCarriesItsIdleTimeAndIsVoidUnderAnotherKey() {
    TabIds ids = new TabIds(new InvoiceKey(KEY));
    Bytes32 id = ids.issue(Duration.ofDays(7), KEY);

    assertThat(ids.isOurs(id)).isTrue();
    assertThat(TabIds.idleTimeOf(id)).isEqualTo(Duration.ofDays(7));
    assertThat(TabIds.idIn(TabIds.memoOf(id))).contains(id);
    assertThat(TabIds.idIn(TabIds.memoOf(id) + " ")).isEmpty();
    assertThat(ids.isOurs(new Bytes32(id.first(), id.second() + 1, id.third(), id.fourth())))
        .isFalse();
    assertThat(new TabIds(new InvoiceKey(Bytes32.ZERO)).isOurs(id)).isFalse();
  }

  @Test
  void tooManyGapsCloseTheOldestAndForgetNoCounter() {
    UsedCounters used = UsedCounters.NONE;
    for (long counter = 2; counter <= 1_000; counter += 2) {
      used = used.with(counter);
    }

    assertThat(used.spans()).hasSize(UsedCounters.MAX_GAPS + 1);
    assertThat(LongStream.rangeClosed(1, 500).map(half -> 2 * half).allMatch(used::contains))
        .isTrue();
    assertThat(used.contains(487)).isTrue();
    assertThat(used.contains(489)).isFalse();
    assertThat(used.with(999).spans()).hasSize(UsedCounters.MAX_GAPS);
  }

  @Test
  void aSellerThatClaimsMoreThanWasAllowedGetsNoTopUpForIt() {
    TabCount count = new TabCount(Amount.ZERO, Amount.ZERO);
    count.pay(Amount.of(100));
    count.onCredited(Amount.of(100));
    TabCount.Try known = count.begin(Amount.of(10), Amount.of(5));
    TabCount.Try metered = count.begin(Amount.of(10), Amount.of(5));
    count.end(known, Amount.of(3));
    count.end(metered, null);

    count.onTold(count.mark(), Amount.of(7));
    assertThat(count.roomBelow(Amount.of(100))).isEqualTo(Amount.of(7));
    assertThat(count.free()).isEqualTo(Amount.of(93));
    count.onTold(count.mark(), Amount.of(100));
    assertThat(count.roomBelow(Amount.of(100))).isEqualTo(Amount.of(13));
  }
}

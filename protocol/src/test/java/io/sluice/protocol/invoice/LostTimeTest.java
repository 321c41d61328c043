package io.sluice.protocol.invoice;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.LedgerId;
import io.sluice.protocol.value.LockHash;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class LostTimeTest {
  private static final Instant LOSS = Instant.parse("2022-02-22T19:22:22Z");

  /** The example of RFC 9562, whose time is that of the loss. */
  private static final String AT_THE_LOSS = "017F22E2-79B0-7CC3-98C4-DC0C0C07398F";

  private static final PrivateKey PAYEE = PrivateKey.random(new Random(1));

  private final LostTime lost = new LostTime(LOSS);

  @Test
  void anInvoiceCountsAsNewOnlyIfItWasMadeAfterTheLoss() {
    Instant farOff = LOSS.plus(Duration.ofDays(30));
    assertThat(lost.refusalOf(invoice(farOff, IssueTime.asPayeeData(LOSS, false)))).isPresent();
    assertThat(
            lost.refusalOf(
                invoice(LOSS.plusSeconds(9), IssueTime.asPayeeData(LOSS.plusSeconds(1), true))))
        .isEmpty();
  }

  @Test
  void anInvoiceWithNoDateIsTakenToLastAnHour() {
    assertThat(lost.refusalOf(invoice(LOSS.plusSeconds(3600), Bytes.EMPTY))).isPresent();
    assertThat(lost.refusalOf(invoice(LOSS.plusSeconds(3601), Bytes.EMPTY))).isEmpty();
  }

  @Test
  void anIdCountsAsNewOnlyByItsOwnTimeOrItsChannels() {
    assertThat(lost.refusalOf("rent", LOSS, Duration.ZERO)).isPresent();
    assertThat(lost.refusalOf(AT_THE_LOSS, Instant.EPOCH, Duration.ZERO)).isPresent();
    assertThat(lost.refusalOf(AT_THE_LOSS.replace("79B0", "79B1"), Instant.EPOCH, Duration.ZERO))
        .isEmpty();
    assertThat(lost.refusalOf("rent", LOSS.plusMillis(1), Duration.ZERO)).isEmpty();
    assertThat(LostTime.NONE.refusalOf("rent", Instant.EPOCH, Duration.ZERO)).isEmpty();
  }

  private static InvoiceTerms invoice(Instant expiry, Bytes payeeData) {
    Asset asset = new Asset(new LedgerId(1, PAYEE.address()), Address.ZERO);
    return new InvoiceTerms(
        PAYEE.address(),
        asset,
        Amount.of(1),
        new LockHash(Bytes32.ZERO),
        expiry,
        Duration.ZERO,
        List.of(),
        "",
        payeeData);
  }
}

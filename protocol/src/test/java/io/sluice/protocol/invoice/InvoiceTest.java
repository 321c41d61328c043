package io.sluice.protocol.invoice;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Hashes;
import io.sluice.protocol.value.LedgerId;
import io.sluice.protocol.value.LockHash;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class InvoiceTest {
  static final PrivateKey PAYEE = new PrivateKey(Hashes.keccak("payee"));
  static final Asset ASSET = new Asset(new LedgerId(1, new Address(0, 0, 1)), new Address(0, 0, 2));
  static final LockHash HASH = new LockHash(Hashes.keccak("hash"));
  static final Instant EXPIRY = Instant.ofEpochSecond(1_800_000_000);
  static final Duration MARGIN = Duration.ofMinutes(5);
  static final SignedInvoice INVOICE = SignedInvoice.sign(terms(EXPIRY, MARGIN, "tea"), PAYEE);

  @Test
  void aLockOfTheAmountOrMoreCoversItUntilItsExpiry() {
    assertThat(fault(ASSET, 100, EXPIRY)).isEmpty();
    assertThat(fault(ASSET, 101, EXPIRY)).isEmpty();
    assertThat(fault(ASSET, 99, EXPIRY)).contains(Reason.INVOICE_NOT_COVERED);
    assertThat(fault(ASSET, 100, EXPIRY.plusSeconds(1))).contains(Reason.INVOICE_EXPIRED);
  }

  @Test
  void aLockOnAnotherChainContractOrTokenCoversNothing() {
    for (Asset other :
        List.of(
            new Asset(new LedgerId(2, ASSET.ledger().contract()), ASSET.token()),
            new Asset(new LedgerId(1, ASSET.token()), ASSET.token()),
            new Asset(ASSET.ledger(), Address.ZERO))) {
      assertThat(fault(other, 100, EXPIRY)).contains(Reason.INVOICE_NOT_COVERED);
    }
  }

  @Test
  void termsKeepOnlyTheWholeSecondsThatAreSigned() {
    assertThat(terms(EXPIRY.plusMillis(500), MARGIN.plusMillis(500), "tea"))
        .isEqualTo(INVOICE.terms());
  }

  @Test
  void termsThatNoPayerCouldReadBackAreRefused() {
    assertRefused(Instant.ofEpochSecond(1L << 40), MARGIN, "", "timestamp");
    assertRefused(Instant.ofEpochSecond(-1), MARGIN, "", "timestamp");
    assertRefused(EXPIRY, Duration.ofSeconds(1L << 32), "", "margin");
    assertRefused(EXPIRY, Duration.ofSeconds(-1), "", "margin");
    assertRefused(EXPIRY, MARGIN, "\u00e9".repeat(251), "500 bytes");
    assertRefused(EXPIRY, MARGIN, "half a pair: \ud83c", "Unicode");
  }

  private static void assertRefused(Instant expiry, Duration margin, String memo, String cause) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> terms(expiry, margin, memo))
        .withMessageContaining(cause);
  }

  private static Optional<Reason> fault(Asset asset, long amount, Instant now) {
    Lock lock = new Lock(1, asset.token(), Amount.of(amount), HASH, EXPIRY.plus(MARGIN));
    return INVOICE.faultOf(asset.ledger(), lock.asset(), lock.amount(), now).map(Failure::reason);
  }

  static InvoiceTerms terms(Instant expiry, Duration margin, String memo) {
    return new InvoiceTerms(
        PAYEE.address(),
        ASSET,
        Amount.of(100),
        HASH,
        expiry,
        margin,
        List.of(new Address(0, 0, 3)),
        memo,
        Bytes.EMPTY);
  }
}

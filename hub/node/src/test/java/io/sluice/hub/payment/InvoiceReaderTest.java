package io.sluice.hub.payment;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.invoice.InvoiceText;
import io.sluice.protocol.invoice.SignedInvoice;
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

class InvoiceReaderTest {
  private final PrivateKey payee = PrivateKey.random(new Random(1));
  private final InvoiceTerms terms =
      new InvoiceTerms(
          payee.address(),
          new Asset(new LedgerId(1, Address.ZERO), Address.ZERO),
          Amount.of(5),
          new LockHash(Bytes32.ZERO),
          Instant.EPOCH,
          Duration.ZERO,
          List.of(),
          "",
          Bytes.EMPTY);

  @Test
  void aKnownPayeesInvoiceIsStillRefusedUnlessThatPayeeSignedIt() {
    InvoiceReader reader = new InvoiceReader();
    SignedInvoice genuine = SignedInvoice.sign(terms, payee);
    String forged = InvoiceText.format(SignedInvoice.sign(terms, PrivateKey.random(new Random(2))));

    for (int round = 0; round < 2; round++) {
      assertThatThrownBy(() -> reader.read(forged)).hasMessageContaining("not signed by its payee");
      assertThat(reader.read(InvoiceText.format(genuine))).isEqualTo(genuine);
    }
  }
}

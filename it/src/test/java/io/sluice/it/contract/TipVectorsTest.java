package io.sluice.it.contract;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.crypto.SealingKeyPair;
import io.sluice.protocol.invoice.InvoiceText;
import io.sluice.protocol.invoice.RefundAddress;
import io.sluice.protocol.invoice.RefundNote;
import io.sluice.protocol.invoice.SealedPayment;
import io.sluice.protocol.invoice.SignedInvoice;
import io.sluice.protocol.payment.InvoiceOrder;
import io.sluice.protocol.payment.InvoiceState;
import io.sluice.protocol.payment.RefundRules;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Hashes;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.Secret;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** Java opens what a script has made from the protocol's description, and builds the same. */
class TipVectorsTest {
  private final JsonNode vectors =
      new ObjectMapper()
          .readTree(Vectors.CHECKOUT.resolve("docs/internals/tip-vectors.json").toFile());
  private final RefundAddress back =
      RefundAddress.readFrom(
          ByteBuffer.wrap(
              HexFormat.of().parseHex(vectors.get("refundAddress").asText().substring(2))));

  TipVectorsTest() throws IOException {}

  @Test
  void aPaymentToAnInvoiceOrAnAddressIsTheSame() {
    assertThat(vectors.get("payments"))
        .hasSize(2)
        .allSatisfy(
            vector -> {
              SealedPayment built =
                  SealedPayment.to(
                      InvoiceText.parseAny(vector.get("pays").asText()),
                      Amount.of(vector.get("total").asLong()),
                      vector.get("note").asText(),
                      Bytes32.parse(vector.get("seed").asText()));
              boolean refundable = !vector.get("refundAddress").asText().equals("0x");
              assertThat(open(vector)).isEqualTo(refundable ? built.withRefundTo(back) : built);
            });
  }

  @Test
  void aRefundAddressAndItsRefundAreTheSame() {
    SignedInvoice invoice = InvoiceText.parse(vectors.at("/fixed/text").asText());
    assertThat(RefundNote.in(vectors.at("/fixed/meta").asText()).orElseThrow())
        .satisfies(note -> assertThat(note.open(invoice)).contains(back))
        .usingRecursiveComparison()
        .ignoringFields("encrypted")
        .isEqualTo(RefundNote.of(invoice, back, new Random(1)));

    InvoiceState paid =
        new InvoiceState(
                invoice,
                new Secret(Hashes.keccak("secret")),
                InvoiceState.Stage.PAID,
                List.of(),
                null)
            .refundableTo(back);
    InvoiceOrder refund =
        RefundRules.order(
            List.of(new RefundRules.Issued(paid, false)),
            null,
            null,
            false,
            Instant.EPOCH,
            Bytes32.parse(vectors.at("/refund/seed").asText()));
    assertThat(refund.forPayee())
        .isEqualTo(new InvoiceOrder.Sealed(back.key(), open(vectors.get("refund"))));
  }

  private static SealedPayment open(JsonNode vector) {
    SealedPayment.Opened opened =
        SealedPayment.open(
                new SealingKeyPair(new PrivateKey(Hashes.keccak(vector.get("to").asText()))),
                LockHash.parse(vector.get("lockHash").asText()),
                vector.get("meta").asText())
            .orElseThrow();
    assertThat(opened.sealedAt().getEpochSecond()).isEqualTo(vector.get("sealedAt").asLong());
    assertThat(vector.get("inside").asText())
        .endsWith(HexFormat.of().formatHex(opened.payment().toBytes()));
    return opened.payment();
  }
}

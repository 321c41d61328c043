package io.sluice.wire.codec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.invoice.SignedInvoice;
import io.sluice.protocol.stream.Bill;
import io.sluice.protocol.stream.CloseReason;
import io.sluice.protocol.stream.StreamId;
import io.sluice.protocol.stream.StreamMessage;
import io.sluice.protocol.stream.Usage;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Hashes;
import io.sluice.protocol.value.LedgerId;
import io.sluice.protocol.value.LockHash;
import io.sluice.wire.schema.Schema;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;

class StreamCodecTest {
  private static final StreamId ID = new StreamId(Hashes.keccak("stream"));

  @Test
  void everyMessageSurvivesTheRoundTrip() {
    PrivateKey key = PrivateKey.random(new Random(1));
    SignedInvoice invoice =
        SignedInvoice.sign(
            new InvoiceTerms(
                key.address(),
                new Asset(new LedgerId(1, Address.ZERO), Address.ZERO),
                Amount.of(3),
                new LockHash(Bytes32.ZERO),
                Instant.EPOCH,
                Duration.ZERO,
                List.of(),
                "",
                Bytes.EMPTY),
            key);

    assertThat(
            List.of(
                new StreamMessage.Open(ID.value(), "an offer", Amount.MAX, 0),
                new StreamMessage.Refusal(ID, Reason.BUSY.because("no")),
                new StreamMessage.Statement(ID, Bill.NONE, null),
                new StreamMessage.Statement(
                    ID,
                    new Bill(new Usage(1, Usage.MAX), Amount.of(4), invoice, true),
                    CloseReason.LATE),
                new StreamMessage.Notice(
                    ID, new Usage(1, 2), Amount.of(3), Amount.of(4), CloseReason.FEE, true, true)))
        .allSatisfy(
            message ->
                assertThat(StreamCodec.decode(StreamCodec.encode(message))).contains(message));
  }

  @Test
  void anEndWithNoKnownReasonIsTheSendersOwnAndABadCountIsIgnored() {
    Schema.StreamMessage.Builder message = Schema.StreamMessage.newBuilder();
    message
        .getStatementBuilder()
        .setStream(Values.write(ID.value()))
        .setClosed("OF_A_LATER_RELEASE");
    assertThat(decode(message))
        .contains(new StreamMessage.Statement(ID, Bill.NONE, CloseReason.PROVIDER));

    message.getStatementBuilder().setByteCount(-1);
    assertThat(decode(message)).isEmpty();
  }

  @Property
  void anyBytesGiveAMessageOrNothing(@ForAll @Size(max = 200) byte[] bytes) {
    assertThatCode(() -> StreamCodec.decode(Bytes.of(bytes))).doesNotThrowAnyException();
  }

  private static Optional<StreamMessage> decode(Schema.StreamMessage.Builder message) {
    return StreamCodec.decode(Bytes.of(message.build().toByteArray()));
  }
}

package io.sluice.wire.codec;

import com.google.protobuf.ByteString;
import io.sluice.protocol.MissingCase;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.invoice.InvoiceText;
import io.sluice.protocol.stream.Bill;
import io.sluice.protocol.stream.CloseReason;
import io.sluice.protocol.stream.StreamId;
import io.sluice.protocol.stream.StreamMessage;
import io.sluice.protocol.stream.Usage;
import io.sluice.protocol.value.Bytes;
import io.sluice.wire.schema.Schema;
import java.io.IOException;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The payloads of a metered stream's messages. */
public final class StreamCodec {
  private StreamCodec() {}

  public static Bytes encode(StreamMessage message) {
    Schema.StreamMessage.Builder out = Schema.StreamMessage.newBuilder();
    if (message instanceof StreamMessage.Open open) {
      out.getOpenBuilder()
          .setNonce(Values.write(open.nonce()))
          .setOffer(open.offer())
          .setCeiling(Values.write(open.ceiling()))
          .setLeewayBytes(open.leewayBytes());
    } else if (message instanceof StreamMessage.Refusal refusal) {
      out.getRefusalBuilder()
          .setStream(Values.write(refusal.stream().value()))
          .setFailure(Values.write(refusal.failure()));
    } else if (message instanceof StreamMessage.Statement statement) {
      Bill bill = statement.bill();
      out.getStatementBuilder()
          .setStream(Values.write(statement.stream().value()))
          .setSeconds(bill.usage().seconds())
          .setByteCount(bill.usage().bytes())
          .setTotal(Values.write(bill.total()))
          .setInvoice(Optional.ofNullable(bill.invoice()).map(InvoiceText::format).orElse(""))
          .setLast(bill.last())
          .setClosed(Objects.toString(statement.closed(), ""));
    } else if (message instanceof StreamMessage.Notice notice) {
      out.getNoticeBuilder()
          .setStream(Values.write(notice.stream().value()))
          .setSeconds(notice.counted().seconds())
          .setByteCount(notice.counted().bytes())
          .setPaid(Values.write(notice.paid()))
          .setCeiling(Values.write(notice.ceiling()))
          .setClosed(Objects.toString(notice.closed(), ""))
          .setLastCount(notice.lastCount())
          .setDone(notice.done());
    } else {
      throw MissingCase.of(StreamMessage.class, message);
    }
    return Bytes.of(out.build().toByteArray());
  }

  /** Empty if it is malformed or of a later release. The hub that brought it is not to blame. */
  public static Optional<StreamMessage> decode(Bytes payload) {
    try {
      Schema.StreamMessage in = Schema.StreamMessage.parseFrom(payload.toBytes());
      return Optional.ofNullable(
          switch (in.getKindCase()) {
            case OPEN -> read(in.getOpen());
            case REFUSAL ->
                new StreamMessage.Refusal(
                    idOf(in.getRefusal().getStream()),
                    Values.failure(in.getRefusal().hasFailure(), in.getRefusal().getFailure()));
            case STATEMENT -> read(in.getStatement());
            case NOTICE -> read(in.getNotice());
            case KIND_NOT_SET -> null;
          });
    } catch (IOException | IllegalArgumentException | RefusedException malformed) {
      return Optional.empty();
    }
  }

  private static StreamMessage read(Schema.StreamMessage.Open in) {
    return new StreamMessage.Open(
        Values.word(in.getNonce()),
        in.getOffer(),
        Values.amount(in.getCeiling()),
        in.hasLeewayBytes() ? new Usage(0, in.getLeewayBytes()).bytes() : Usage.MAX);
  }

  private static StreamMessage read(Schema.StreamMessage.Statement in) {
    return new StreamMessage.Statement(
        idOf(in.getStream()),
        new Bill(
            new Usage(in.getSeconds(), in.getByteCount()),
            Values.amount(in.getTotal()),
            in.getInvoice().isEmpty() ? null : InvoiceText.parse(in.getInvoice()),
            in.getLast()),
        reasonOf(in.getClosed(), in.getLast(), CloseReason.PROVIDER));
  }

  private static StreamMessage read(Schema.StreamMessage.Notice in) {
    return new StreamMessage.Notice(
        idOf(in.getStream()),
        new Usage(in.getSeconds(), in.getByteCount()),
        Values.amount(in.getPaid()),
        Values.amount(in.getCeiling()),
        reasonOf(in.getClosed(), in.getDone(), CloseReason.CONSUMER),
        in.getLastCount(),
        in.getDone());
  }

  private static @Nullable CloseReason reasonOf(String name, boolean over, CloseReason sender) {
    return name.isEmpty() && !over
        ? null
        : Stream.of(CloseReason.values())
            .filter(reason -> reason.name().equals(name))
            .findFirst()
            .orElse(sender);
  }

  private static StreamId idOf(ByteString bytes) {
    return new StreamId(Values.word(bytes));
  }
}

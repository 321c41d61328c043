package io.sluice.wire.codec;

import io.sluice.protocol.MissingCase;
import io.sluice.protocol.message.CapacityMessage;
import io.sluice.protocol.message.CapacityMessage.CapacityAnswer;
import io.sluice.protocol.message.CapacityMessage.CapacityRequest;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LockHash;
import io.sluice.wire.schema.Schema;
import java.util.Optional;

/** A payee's request for capacity, and its hub's answer. */
final class CapacityCodec {
  private CapacityCodec() {}

  static void write(CapacityMessage message, Schema.Envelope.Builder out) {
    if (message instanceof CapacityRequest request) {
      out.setCapacityRequest(write(request));
    } else if (message instanceof CapacityAnswer answer) {
      Schema.CapacityAnswer.Builder written =
          Schema.CapacityAnswer.newBuilder()
              .setRequest(write(answer.request()))
              .setInvoice(answer.invoice());
      Optional.ofNullable(answer.failure()).map(Values::write).ifPresent(written::setFailure);
      out.setCapacityAnswer(written);
    } else {
      throw MissingCase.of(CapacityMessage.class, message);
    }
  }

  static CapacityRequest read(Schema.CapacityRequest in) {
    return new CapacityRequest(
        new ChannelId(Values.word(in.getChannel())),
        Values.address(in.getAsset()),
        Values.amount(in.getAmount()),
        in.getPaid().isEmpty() ? null : new LockHash(Values.word(in.getPaid())));
  }

  static CapacityAnswer read(Schema.CapacityAnswer in) {
    return new CapacityAnswer(
        read(in.getRequest()),
        in.getInvoice(),
        in.hasFailure() ? Values.failure(true, in.getFailure()) : null);
  }

  private static Schema.CapacityRequest.Builder write(CapacityRequest request) {
    Schema.CapacityRequest.Builder out =
        Schema.CapacityRequest.newBuilder()
            .setChannel(Values.write(request.channel().value()))
            .setAsset(Values.write(request.asset()))
            .setAmount(Values.write(request.amount()));
    LockHash paid = request.paid();
    return paid == null ? out : out.setPaid(Values.write(paid.value()));
  }
}

package io.sluice.wire.codec;

import com.google.protobuf.CodedInputStream;
import com.google.protobuf.DiscardUnknownFieldsParser;
import com.google.protobuf.Parser;
import io.sluice.protocol.MissingCase;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.message.AdvertMessage;
import io.sluice.protocol.message.CapacityMessage;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.message.GaslessMessage;
import io.sluice.protocol.message.Machines;
import io.sluice.protocol.message.OpeningMessage;
import io.sluice.protocol.message.PeerMessage;
import io.sluice.protocol.message.QuoteMessage;
import io.sluice.protocol.message.Relayed;
import io.sluice.protocol.message.TowerMessage;
import io.sluice.wire.bus.Envelope;
import io.sluice.wire.schema.Schema;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Optional;

/**
 * The bytes of a frame, without its length prefix.
 *
 * <p>To add a message: give it a number in {@code wire.proto}, write it and read it in the codec of
 * its family, and name it in {@link #readMessage}. A test fails until all of that is done.
 */
public final class FrameCodec {
  private static final Parser<Schema.Envelope> PARSER =
      DiscardUnknownFieldsParser.wrap(Schema.Envelope.parser());

  private FrameCodec() {}

  public static byte[] encode(Frame frame) {
    Schema.Envelope.Builder out = Schema.Envelope.newBuilder();
    if (frame instanceof Frame.Delivery delivery) {
      Envelope envelope = delivery.envelope();
      out.setSender(Values.write(envelope.sender()));
      out.setRecipient(Values.write(envelope.recipient()));
      writeMessage(envelope.message(), out);
    } else {
      ConnectionCodec.write(frame, out);
    }
    return out.build().toByteArray();
  }

  /**
   * Takes time and memory in proportion to the input, and keeps no reference to it.
   *
   * @return empty for a message of a later release that may be ignored
   * @throws RefusedException with {@code MALFORMED_MESSAGE} or {@code UNKNOWN_MESSAGE}
   */
  public static Optional<Frame> decode(ByteBuffer bytes) {
    try {
      FieldCount.check(bytes);
      Schema.Envelope in = PARSER.parseFrom(CodedInputStream.newInstance(bytes));
      if (in.getMessageCase() == Schema.Envelope.MessageCase.MESSAGE_NOT_SET && in.getIgnorable()) {
        return Optional.empty();
      }
      return Optional.of(readFrame(in));
    } catch (IOException e) {
      throw Reason.MALFORMED_MESSAGE.exception("not a protobuf envelope: " + e.getMessage());
    } catch (IllegalArgumentException e) {
      throw Reason.MALFORMED_MESSAGE.exception("a bad value in an envelope: " + e.getMessage());
    }
  }

  private static void writeMessage(PeerMessage message, Schema.Envelope.Builder out) {
    if (message instanceof ChannelMessage channel) {
      ChannelCodec.write(channel, out);
    } else if (message instanceof OpeningMessage opening) {
      OpeningCodec.write(opening, out);
    } else if (message instanceof QuoteMessage quote) {
      QuoteCodec.write(quote, out);
    } else if (message instanceof AdvertMessage adverts) {
      AdvertCodec.write(adverts, out);
    } else if (message instanceof Machines machines) {
      out.setMachines(
          Schema.Machines.newBuilder()
              .addAllEndpoints(machines.endpoints())
              .setLeaving(machines.leaving()));
    } else if (message instanceof TowerMessage tower) {
      TowerCodec.write(tower, out);
    } else if (message instanceof GaslessMessage gasless) {
      GaslessCodec.write(gasless, out);
    } else if (message instanceof CapacityMessage capacity) {
      CapacityCodec.write(capacity, out);
    } else if (message instanceof Relayed relayed) {
      RelayedCodec.write(relayed, out);
    } else {
      throw MissingCase.of(PeerMessage.class, message);
    }
  }

  private static Frame readFrame(Schema.Envelope in) {
    return switch (in.getMessageCase()) {
      case HELLO -> ConnectionCodec.read(in.getHello());
      case PROOF -> ConnectionCodec.read(in.getProof());
      case PING -> new Frame.Ping();
      case PONG -> new Frame.Pong();
      case SHUTDOWN -> ConnectionCodec.read(in.getShutdown());
      default -> {
        PeerMessage message = readMessage(in);
        yield new Frame.Delivery(
            new Envelope(
                Values.address(in.getSender()), Values.address(in.getRecipient()), message));
      }
    };
  }

  private static PeerMessage readMessage(Schema.Envelope in) {
    return switch (in.getMessageCase()) {
      case UPDATE -> ChannelCodec.read(in.getUpdate());
      case ACCEPT -> ChannelCodec.read(in.getAccept());
      case RESOLVE -> ChannelCodec.read(in.getResolve());
      case REJECT -> ChannelCodec.read(in.getReject());
      case SYNC -> ChannelCodec.read(in.getSync());
      case SUBMIT_WITHDRAWAL -> ChannelCodec.read(in.getSubmitWithdrawal());
      case CLOSE -> ChannelCodec.read(in.getClose());
      case PROPOSAL -> OpeningCodec.read(in.getProposal());
      case PROPOSAL_ACCEPTED -> OpeningCodec.read(in.getProposalAccepted());
      case PROPOSAL_REJECTED -> OpeningCodec.read(in.getProposalRejected());
      case QUOTE_REQUEST -> QuoteCodec.read(in.getQuoteRequest());
      case QUOTE -> QuoteCodec.read(in.getQuote());
      case QUOTE_REFUSED -> QuoteCodec.read(in.getQuoteRefused());
      case ADVERT_REQUEST -> new AdvertMessage.AdvertRequest();
      case ADVERTS -> AdvertCodec.read(in.getAdverts());
      case MACHINES ->
          new Machines(in.getMachines().getEndpointsList(), in.getMachines().getLeaving());
      case GUARD -> TowerCodec.read(in.getGuard());
      case GUARD_ANSWER -> TowerCodec.read(in.getGuardAnswer());
      case RELAYED -> RelayedCodec.read(in.getRelayed());
      case RELEASE -> TowerCodec.read(in.getRelease());
      case CAPACITY_REQUEST -> CapacityCodec.read(in.getCapacityRequest());
      case CAPACITY_ANSWER -> CapacityCodec.read(in.getCapacityAnswer());
      case GASLESS_QUESTION -> GaslessCodec.read(in.getGaslessQuestion());
      case GASLESS_ANSWER -> GaslessCodec.read(in.getGaslessAnswer());
      default ->
          throw Reason.UNKNOWN_MESSAGE.exception(
              "the envelope holds no message that this release knows, and is not ignorable");
    };
  }
}

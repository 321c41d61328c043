package io.sluice.hub.cluster;

import static io.sluice.persistence.journal.Fields.bytes;

import akka.actor.ExtendedActorSystem;
import akka.actor.typed.ActorRef;
import akka.actor.typed.ActorRefResolver;
import akka.actor.typed.javadsl.Adapter;
import akka.serialization.SerializerWithStringManifest;
import com.google.protobuf.InvalidProtocolBufferException;
import io.sluice.hub.channel.ChannelRequest;
import io.sluice.hub.cluster.proto.Sent;
import io.sluice.persistence.journal.Fields;
import io.sluice.persistence.journal.LifecycleCodec;
import io.sluice.persistence.journal.SnapshotCodec;
import io.sluice.protocol.MissingCase;
import io.sluice.protocol.failure.Failure;
import java.io.NotSerializableException;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** Gives Akka the bytes of all that Sluice sends between machines. */
public final class ClusterSerializer extends SerializerWithStringManifest {
  private static final int IDENTIFIER = 0x51c2;
  private static final String PACKET = "packet/1";
  private static final String REQUEST = "request/1";
  private static final String REPLY = "reply/1";

  private final ExtendedActorSystem system;

  /** Called by Akka. */
  public ClusterSerializer(ExtendedActorSystem system) {
    this.system = system;
  }

  @Override
  public int identifier() {
    return IDENTIFIER;
  }

  @Override
  public String manifest(Object value) {
    if (value instanceof Sent.Packet) {
      return PACKET;
    }
    return value instanceof ChannelRequest ? REQUEST : REPLY;
  }

  @Override
  public byte[] toBinary(Object value) {
    if (value instanceof Sent.Packet packet) {
      return packet.toByteArray();
    }
    return value instanceof ChannelRequest request
        ? write(request).toByteArray()
        : write((ChannelRequest.Reply) value).toByteArray();
  }

  @Override
  public Object fromBinary(byte[] bytes, String manifest) throws NotSerializableException {
    try {
      return switch (manifest) {
        case PACKET -> Sent.Packet.parseFrom(bytes);
        case REQUEST -> read(Sent.ChannelRequest.parseFrom(bytes));
        case REPLY -> read(Sent.ChannelReply.parseFrom(bytes));
        default -> throw new NotSerializableException(manifest + " is from a later release");
      };
    } catch (InvalidProtocolBufferException | RuntimeException e) {
      throw new NotSerializableException("a " + manifest + " cannot be read: " + e.getMessage());
    }
  }

  private Sent.ChannelRequest write(ChannelRequest request) {
    Sent.ChannelRequest.Builder out = Sent.ChannelRequest.newBuilder();
    if (request instanceof ChannelRequest.Tell tell) {
      return out.setTell(InputCodec.write(tell.input())).build();
    }
    if (request instanceof ChannelRequest.Housekeeping) {
      throw new IllegalArgumentException("a channel sends " + request + " only to itself");
    }
    out.setReplyTo(
        references().toSerializationFormat(((ChannelRequest.Answered) request).replyTo()));
    if (request instanceof ChannelRequest.Ask ask) {
      out.getAskBuilder()
          .addAllInputs(Fields.each(ask.inputs(), InputCodec::write))
          .setNotAfterMillis(ask.notAfter().toEpochMilli());
    } else if (request instanceof ChannelRequest.Open open) {
      out.setOpen(LifecycleCodec.write(open.opening()));
    } else if (request instanceof ChannelRequest.Look) {
      out.setLook(Fields.NOTHING);
    } else {
      throw MissingCase.of(ChannelRequest.class, request);
    }
    return out.build();
  }

  private static Sent.ChannelReply write(ChannelRequest.Reply reply) {
    Sent.ChannelReply.Builder out = Sent.ChannelReply.newBuilder();
    Optional.ofNullable(reply.state())
        .ifPresent(state -> out.setState(ValueCodec.write(state, reply.sequence())));
    Optional.ofNullable(reply.failure())
        .ifPresent(failure -> out.setFailure(Fields.write(failure)));
    reply.refusals().forEach((index, refusal) -> out.putRefusals(index, Fields.write(refusal)));
    return out.build();
  }

  private ChannelRequest read(Sent.ChannelRequest in) {
    return switch (in.getKindCase()) {
      case TELL -> new ChannelRequest.Tell(InputCodec.read(in.getTell()));
      case ASK ->
          new ChannelRequest.Ask(
              Fields.each(in.getAsk().getInputsList(), InputCodec::read),
              Instant.ofEpochMilli(in.getAsk().getNotAfterMillis()),
              askerOf(in));
      case LOOK -> new ChannelRequest.Look(askerOf(in));
      case OPEN -> new ChannelRequest.Open(LifecycleCodec.read(in.getOpen()), askerOf(in));
      case KIND_NOT_SET -> throw Fields.unknown("request");
    };
  }

  private static ChannelRequest.Reply read(Sent.ChannelReply in) {
    Map<Integer, Failure> refusals = new HashMap<>();
    in.getRefusalsMap().forEach((index, refusal) -> refusals.put(index, Fields.read(refusal)));
    return in.hasFailure()
        ? ChannelRequest.Reply.refusing(Fields.read(in.getFailure()))
        : new ChannelRequest.Reply(
            SnapshotCodec.read(in.getState().getState()),
            in.getState().getSequence(),
            refusals,
            null);
  }

  private ActorRef<ChannelRequest.Reply> askerOf(Sent.ChannelRequest in) {
    return references().resolveActorRef(in.getReplyTo());
  }

  private ActorRefResolver references() {
    return ActorRefResolver.get(Adapter.toTyped(system));
  }
}

package io.sluice.persistence.journal;

import akka.serialization.SerializerWithStringManifest;
import com.google.protobuf.InvalidProtocolBufferException;
import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import io.sluice.persistence.journal.proto.Stored;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.JournalEntry;
import java.io.NotSerializableException;

/** Gives Akka the bytes of entries and snapshots. The manifest is the format's version. */
public final class JournalSerializer extends SerializerWithStringManifest {
  private static final int IDENTIFIER = 0x51c1;
  private static final String ENTRY = "entry/1";
  private static final String SNAPSHOT = "snapshot/1";

  /** What an actor system needs in order to use this. */
  public static Config akkaConfig() {
    return ConfigFactory.parseString(
        """
        akka.actor.serializers.sluice-journal = "%s"
        akka.actor.serialization-bindings { "%s" = sluice-journal, "%s" = sluice-journal }
        """
            .formatted(
                JournalSerializer.class.getName(),
                JournalEntry.class.getName(),
                ChannelState.class.getName()));
  }

  @Override
  public int identifier() {
    return IDENTIFIER;
  }

  @Override
  public String manifest(Object value) {
    return value instanceof ChannelState ? SNAPSHOT : ENTRY;
  }

  @Override
  public byte[] toBinary(Object value) {
    return value instanceof ChannelState state
        ? SnapshotCodec.write(state).toByteArray()
        : Compression.pack(EventCodec.write((JournalEntry) value));
  }

  @Override
  public Object fromBinary(byte[] bytes, String manifest) throws NotSerializableException {
    try {
      return switch (manifest) {
        case ENTRY -> EventCodec.read(Compression.unpack(bytes));
        case SNAPSHOT -> SnapshotCodec.read(Stored.ChannelState.parseFrom(bytes));
        default ->
            throw new NotSerializableException(
                "the stored format " + manifest + " is from a later release");
      };
    } catch (InvalidProtocolBufferException | RuntimeException e) {
      throw new NotSerializableException(
          "a stored " + manifest + " cannot be read: " + e.getMessage());
    }
  }
}

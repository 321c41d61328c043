package io.sluice.persistence.journal;

import com.google.protobuf.InvalidProtocolBufferException;
import io.sluice.persistence.journal.proto.Stored;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.message.Brief;
import io.sluice.protocol.state.Opening;
import io.sluice.protocol.value.Address;

/** The stored form of what a watchtower keeps. */
public final class BriefCodec {
  public static final int FORMAT = 1;

  private BriefCodec() {}

  public static byte[] write(Brief brief, Address client) {
    return Stored.Brief.newBuilder()
        .setChannel(LifecycleCodec.write(new Opening(brief.params(), client, null, 0)))
        .setAliceHalf(HalfCodec.write(brief.aliceHalf()))
        .setBobHalf(HalfCodec.write(brief.bobHalf()))
        .addAllAssets(Fields.each(brief.assets(), Fields::bytes))
        .addAllSecrets(Fields.each(brief.secrets(), Fields::bytes))
        .setDisputeRequest(Fields.bytes(brief.disputeRequest()))
        .build()
        .toByteArray();
  }

  public static Brief read(int format, byte[] bytes) {
    if (format != FORMAT) {
      throw Reason.STORAGE_FAILED.exception(
          "a watchtower's brief has format " + format + ", which is from a later release");
    }
    try {
      Stored.Brief stored = Stored.Brief.parseFrom(bytes);
      return new Brief(
          LifecycleCodec.read(stored.getChannel()).params(),
          HalfCodec.read(stored.getAliceHalf()),
          HalfCodec.read(stored.getBobHalf()),
          Fields.each(stored.getAssetsList(), Fields::address),
          Fields.each(stored.getSecretsList(), Fields::secret),
          Fields.optional(stored.getDisputeRequest(), Fields::signature));
    } catch (InvalidProtocolBufferException | IllegalArgumentException e) {
      throw Reason.STORAGE_FAILED.exception(
          "a watchtower's brief cannot be read: " + e.getMessage());
    }
  }
}

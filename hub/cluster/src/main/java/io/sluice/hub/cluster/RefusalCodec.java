package io.sluice.hub.cluster;

import io.sluice.hub.cluster.proto.Sent;
import io.sluice.persistence.journal.Fields;
import io.sluice.protocol.relay.Refusal;
import io.sluice.protocol.value.LockHash;
import java.util.List;
import java.util.Optional;

/** The refusals that a machine's channels have counted, on their way to the lead. */
final class RefusalCodec {
  private RefusalCodec() {}

  static Sent.Packet.Refusals write(List<Refusal> refusals) {
    Sent.Packet.Refusals.Builder out = Sent.Packet.Refusals.newBuilder();
    for (Refusal one : refusals) {
      Sent.Packet.Refusals.Refusal.Builder row =
          out.addRefusalsBuilder()
              .setFailure(Fields.write(one.failure()))
              .setIncoming(Fields.bytes(one.incoming()))
              .setHash(Fields.bytes(one.hash().value()))
              .setAsset(ValueCodec.write(one.asset()))
              .setAmount(Fields.bytes(one.amount()))
              .setFee(Fields.bytes(one.fee()))
              .setProven(one.proven());
      Optional.ofNullable(one.outgoing()).ifPresent(id -> row.setOutgoing(Fields.bytes(id)));
    }
    return out.build();
  }

  static List<Refusal> read(Sent.Packet.Refusals in) {
    return Fields.each(
        in.getRefusalsList(),
        row ->
            new Refusal(
                Fields.read(row.getFailure()),
                Fields.channelId(row.getIncoming()),
                Fields.optional(row.getOutgoing(), Fields::channelId),
                new LockHash(Fields.word(row.getHash())),
                ValueCodec.read(row.getAsset()),
                Fields.amount(row.getAmount()),
                Fields.amount(row.getFee()),
                row.getProven()));
  }
}

package io.sluice.wire.codec;

import io.sluice.protocol.message.Relayed;
import io.sluice.protocol.route.Contact;
import io.sluice.protocol.value.BlockTimes;
import io.sluice.protocol.value.Bytes;
import io.sluice.wire.schema.Schema;

/** A message to a node behind hubs. */
final class RelayedCodec {
  private RelayedCodec() {}

  static void write(Relayed message, Schema.Envelope.Builder out) {
    out.setIgnorable(true)
        .getRelayedBuilder()
        .setOrigin(Values.write(message.from().node()))
        .setOriginHub(Values.write(message.from().hub()))
        .setDestination(Values.write(message.to().node()))
        .setDestinationHub(Values.write(message.to().hub()))
        .setSentAt(message.sentAt().getEpochSecond())
        .setType(message.type())
        .setPayload(Values.write(message.payload()))
        .setSignature(Values.write(message.signature()))
        .setHopsLeft(message.hopsLeft());
  }

  static Relayed read(Schema.Relayed in) {
    return new Relayed(
        new Contact(Values.address(in.getOrigin()), Values.address(in.getOriginHub())),
        new Contact(Values.address(in.getDestination()), Values.address(in.getDestinationHub())),
        BlockTimes.ofSeconds(in.getSentAt()),
        in.getType(),
        Bytes.of(in.getPayload().toByteArray()),
        Values.signature(in.getSignature()),
        in.getHopsLeft());
  }
}

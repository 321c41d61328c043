package io.sluice.hub.cluster;

import static io.sluice.persistence.journal.Fields.address;
import static io.sluice.persistence.journal.Fields.bytes;
import static io.sluice.persistence.journal.Fields.optional;
import static io.sluice.persistence.journal.Fields.secret;
import static io.sluice.persistence.journal.Fields.word;

import com.google.protobuf.ByteString;
import io.sluice.hub.cluster.proto.Sent;
import io.sluice.persistence.journal.Fields;
import io.sluice.persistence.journal.SnapshotCodec;
import io.sluice.protocol.MissingCase;
import io.sluice.protocol.chain.Reveal;
import io.sluice.protocol.chain.RevealRecord;
import io.sluice.protocol.message.Outcome;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.LedgerId;
import io.sluice.protocol.value.LockHash;
import io.sluice.wire.bus.Envelope;
import io.sluice.wire.codec.Frame;
import io.sluice.wire.codec.FrameCodec;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** Values that several messages hold. */
final class ValueCodec {
  private ValueCodec() {}

  static ByteString write(Envelope envelope) {
    return Fields.wrap(FrameCodec.encode(new Frame.Delivery(envelope)));
  }

  static Sent.Outcome write(Outcome outcome) {
    Sent.Outcome.Builder out = Sent.Outcome.newBuilder();
    if (outcome instanceof Outcome.Revealed revealed) {
      return out.setRevealed(bytes(revealed.secret())).build();
    }
    if (outcome instanceof Outcome.Failed failed) {
      return out.setFailed(Fields.write(failed.failure())).build();
    }
    throw MissingCase.of(Outcome.class, outcome);
  }

  static Sent.RevealRecord write(RevealRecord record) {
    Sent.RevealRecord.Builder out =
        Sent.RevealRecord.newBuilder().setBlockTime(record.blockTime().getEpochSecond());
    record
        .reveals()
        .forEach(
            (hash, found) -> {
              Sent.RevealRecord.Entry.Builder entry =
                  out.addEntriesBuilder().setHash(bytes(hash.value()));
              found.ifPresent(
                  reveal ->
                      entry
                          .setSecret(bytes(reveal.secret()))
                          .setTime(reveal.time().getEpochSecond()));
            });
    return out.build();
  }

  static Sent.Asset write(Asset asset) {
    return Sent.Asset.newBuilder()
        .setChainId(asset.ledger().chainId())
        .setContract(bytes(asset.ledger().contract()))
        .setToken(bytes(asset.token()))
        .build();
  }

  static Sent.NumberedState write(ChannelState state, long sequence) {
    return Sent.NumberedState.newBuilder()
        .setState(SnapshotCodec.write(state))
        .setSequence(sequence)
        .build();
  }

  static Envelope envelope(ByteString in) {
    return ((Frame.Delivery) FrameCodec.decode(in.asReadOnlyByteBuffer()).orElseThrow()).envelope();
  }

  static Sent.Outcome writeIfAny(Optional<Outcome> outcome) {
    return outcome.map(ValueCodec::write).orElse(Sent.Outcome.getDefaultInstance());
  }

  static Optional<Outcome> readIfAny(Sent.Outcome in) {
    return in.getKindCase() == Sent.Outcome.KindCase.KIND_NOT_SET
        ? Optional.empty()
        : Optional.of(read(in));
  }

  static Outcome read(Sent.Outcome in) {
    return switch (in.getKindCase()) {
      case REVEALED -> new Outcome.Revealed(secret(in.getRevealed()));
      case FAILED -> new Outcome.Failed(Fields.read(in.getFailed()));
      case KIND_NOT_SET -> throw Fields.unknown("outcome");
    };
  }

  static RevealRecord read(Sent.RevealRecord in) {
    Map<LockHash, Optional<Reveal>> reveals = new HashMap<>();
    for (Sent.RevealRecord.Entry entry : in.getEntriesList()) {
      reveals.put(
          new LockHash(word(entry.getHash())),
          Optional.ofNullable(optional(entry.getSecret(), Fields::secret))
              .map(known -> new Reveal(known, Instant.ofEpochSecond(entry.getTime()))));
    }
    return new RevealRecord(Instant.ofEpochSecond(in.getBlockTime()), reveals);
  }

  static Asset read(Sent.Asset in) {
    return new Asset(
        new LedgerId(in.getChainId(), address(in.getContract())), address(in.getToken()));
  }
}

package io.sluice.wire.codec;

import io.sluice.protocol.MissingCase;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.ledger.Party;
import io.sluice.protocol.message.Brief;
import io.sluice.protocol.message.TowerMessage;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.Secret;
import io.sluice.wire.schema.Schema;
import java.util.Optional;

/** The messages between a node and its watchtower. */
final class TowerCodec {
  private TowerCodec() {}

  static void write(TowerMessage message, Schema.Envelope.Builder out) {
    if (message instanceof TowerMessage.Guard guard) {
      out.setGuard(write(guard.brief()).setSerial(guard.serial()));
    } else if (message instanceof TowerMessage.GuardAnswer answer) {
      Schema.GuardAnswer.Builder written =
          out.getGuardAnswerBuilder()
              .setChannel(Values.write(answer.channel().value()))
              .setSerial(answer.serial());
      Optional.ofNullable(answer.failure()).map(Values::write).ifPresent(written::setFailure);
      answer.newerHalves().forEach(half -> written.addNewerHalves(SignedHalfCodec.write(half)));
    } else if (message instanceof TowerMessage.Release) {
      out.getReleaseBuilder().setChannel(Values.write(message.channel().value()));
    } else {
      throw MissingCase.of(TowerMessage.class, message);
    }
  }

  static TowerMessage read(Schema.Guard in) {
    ChannelParams params =
        new ChannelParams(
            Values.ledger(in.getLedger()),
            new Party(Values.address(in.getAliceSigner()), Values.address(in.getAlicePayout())),
            new Party(Values.address(in.getBobSigner()), Values.address(in.getBobPayout())),
            Values.duration(in.getDisputeTimeoutSeconds()),
            Values.word(in.getSalt()));
    return new TowerMessage.Guard(
        Values.uint63(in.getSerial()),
        new Brief(
            params,
            SignedHalfCodec.read(in.getAliceHalf()),
            SignedHalfCodec.read(in.getBobHalf()),
            Values.list("assets", Brief.MAX_ASSETS, in.getAssetsList(), Values::address),
            Values.list(
                "secrets",
                Half.MAX_LOCKS,
                in.getSecretsList(),
                secret -> new Secret(Values.word(secret))),
            in.getDisputeRequest().isEmpty() ? null : Values.signature(in.getDisputeRequest())));
  }

  static TowerMessage read(Schema.GuardAnswer in) {
    return new TowerMessage.GuardAnswer(
        new ChannelId(Values.word(in.getChannel())),
        Values.uint63(in.getSerial()),
        in.hasFailure() ? Values.failure(true, in.getFailure()) : null,
        Values.list("newer halves", 2, in.getNewerHalvesList(), SignedHalfCodec::read));
  }

  static TowerMessage read(Schema.Release in) {
    return new TowerMessage.Release(new ChannelId(Values.word(in.getChannel())));
  }

  private static Schema.Guard.Builder write(Brief brief) {
    ChannelParams params = brief.params();
    Schema.Guard.Builder out =
        Schema.Guard.newBuilder()
            .setLedger(Values.write(params.ledger()))
            .setAliceSigner(Values.write(params.alice().signer()))
            .setAlicePayout(Values.write(params.alice().payout()))
            .setBobSigner(Values.write(params.bob().signer()))
            .setBobPayout(Values.write(params.bob().payout()))
            .setDisputeTimeoutSeconds(Values.write(params.disputeTimeout()))
            .setSalt(Values.write(params.salt()))
            .setAliceHalf(SignedHalfCodec.write(brief.aliceHalf()))
            .setBobHalf(SignedHalfCodec.write(brief.bobHalf()));
    brief.assets().forEach(asset -> out.addAssets(Values.write(asset)));
    brief.secrets().forEach(secret -> out.addSecrets(Values.write(secret.value())));
    Optional.ofNullable(brief.disputeRequest())
        .map(Values::write)
        .ifPresent(out::setDisputeRequest);
    return out;
  }
}

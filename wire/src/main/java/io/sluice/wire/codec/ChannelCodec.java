package io.sluice.wire.codec;

import com.google.protobuf.ByteString;
import io.sluice.protocol.MissingCase;
import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.ledger.Withdrawal;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.message.ChannelMessage.Accept;
import io.sluice.protocol.message.ChannelMessage.Close;
import io.sluice.protocol.message.ChannelMessage.Reject;
import io.sluice.protocol.message.ChannelMessage.Resolution;
import io.sluice.protocol.message.ChannelMessage.Resolve;
import io.sluice.protocol.message.ChannelMessage.SubmitWithdrawal;
import io.sluice.protocol.message.ChannelMessage.Sync;
import io.sluice.protocol.message.ChannelMessage.Update;
import io.sluice.protocol.message.Outcome;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.Secret;
import io.sluice.wire.schema.Schema;

/** The messages about an open channel. */
final class ChannelCodec {
  private ChannelCodec() {}

  static void write(ChannelMessage message, Schema.Envelope.Builder out) {
    ByteString channel = Values.write(message.channel().value());
    if (message instanceof Update update) {
      out.setUpdate(write(update).setChannel(channel));
    } else if (message instanceof Accept accept) {
      out.setAccept(write(accept).setChannel(channel));
    } else if (message instanceof Resolve resolve) {
      out.setResolve(write(resolve).setChannel(channel));
    } else if (message instanceof Reject reject) {
      out.setReject(write(reject).setChannel(channel));
    } else if (message instanceof Sync sync) {
      out.setSync(write(sync).setChannel(channel));
    } else if (message instanceof SubmitWithdrawal submit) {
      out.setSubmitWithdrawal(write(submit).setChannel(channel));
    } else if (message instanceof Close close) {
      out.setClose(write(close).setChannel(channel));
    } else {
      throw MissingCase.of(ChannelMessage.class, message);
    }
  }

  private static Schema.Update.Builder write(Update update) {
    Schema.Update.Builder out =
        Schema.Update.newBuilder()
            .setBaseVersion(update.baseVersion())
            .setVersion(update.version())
            .setSignature(Values.write(update.signature()));
    update.operations().forEach(operation -> out.addOperations(OperationCodec.write(operation)));
    return out;
  }

  private static Schema.Accept.Builder write(Accept accept) {
    return Schema.Accept.newBuilder()
        .setVersion(accept.version())
        .setSignature(Values.write(accept.signature()));
  }

  private static Schema.Resolve.Builder write(Resolve resolve) {
    Schema.Resolve.Builder out = Schema.Resolve.newBuilder();
    resolve.resolutions().forEach(resolution -> out.addResolutions(write(resolution)));
    return out;
  }

  private static Schema.Resolution.Builder write(Resolution resolution) {
    Schema.Resolution.Builder out = Schema.Resolution.newBuilder().setLockId(resolution.lockId());
    if (resolution.outcome() instanceof Outcome.Revealed revealed) {
      return out.setSecret(Values.write(revealed.secret().value()));
    } else if (resolution.outcome() instanceof Outcome.Failed failed) {
      return out.setFailure(Values.write(failed.failure()));
    }
    throw MissingCase.of(Outcome.class, resolution.outcome());
  }

  private static Schema.Reject.Builder write(Reject reject) {
    Schema.Reject.Builder out =
        Schema.Reject.newBuilder()
            .setVersion(reject.version())
            .setFailure(Values.write(reject.failure()))
            .setRetryable(reject.retryable());
    return reject.operation() == Reject.WHOLE_UPDATE ? out : out.setOperation(reject.operation());
  }

  private static Schema.Sync.Builder write(Sync sync) {
    return Schema.Sync.newBuilder()
        .setSenderHalf(SignedHalfCodec.write(sync.senderHalf()))
        .setRecipientHalf(SignedHalfCodec.write(sync.recipientHalf()))
        .setReply(sync.reply());
  }

  private static Schema.SubmitWithdrawal.Builder write(SubmitWithdrawal submit) {
    return Schema.SubmitWithdrawal.newBuilder()
        .setWithdrawal(write(submit.withdrawal()))
        .setSignature(Values.write(submit.signature()));
  }

  private static Schema.Withdrawal.Builder write(Withdrawal withdrawal) {
    return Schema.Withdrawal.newBuilder()
        .setPayer(Values.write(withdrawal.payer()))
        .setAsset(Values.write(withdrawal.asset()))
        .setFromTotal(Values.write(withdrawal.fromTotal()))
        .setToTotal(Values.write(withdrawal.toTotal()))
        .setRecipient(Values.write(withdrawal.recipient()))
        .setFee(Values.write(withdrawal.fee()));
  }

  private static Schema.Close.Builder write(Close close) {
    Schema.Close.Builder out =
        Schema.Close.newBuilder().setFinalVersion(close.finalVersion()).setFeePaid(close.feePaid());
    Signature signature = close.signature();
    return signature == null ? out : out.setSignature(Values.write(signature));
  }

  static Update read(Schema.Update in) {
    return new Update(
        channel(in.getChannel()),
        Values.uint63(in.getBaseVersion()),
        Values.uint63(in.getVersion()),
        Values.list(
            "operations", Update.MAX_OPERATIONS, in.getOperationsList(), OperationCodec::read),
        Values.signature(in.getSignature()));
  }

  static Accept read(Schema.Accept in) {
    return new Accept(
        channel(in.getChannel()),
        Values.uint63(in.getVersion()),
        Values.signature(in.getSignature()));
  }

  static Resolve read(Schema.Resolve in) {
    return new Resolve(
        channel(in.getChannel()),
        Values.list("resolutions", Half.MAX_LOCKS, in.getResolutionsList(), ChannelCodec::read));
  }

  private static Resolution read(Schema.Resolution in) {
    Outcome outcome =
        switch (in.getOutcomeCase()) {
          case SECRET -> new Outcome.Revealed(new Secret(Values.word(in.getSecret())));
          case FAILURE -> new Outcome.Failed(Values.failure(in.hasFailure(), in.getFailure()));
          case OUTCOME_NOT_SET -> throw new IllegalArgumentException("a lock's outcome is missing");
        };
    return new Resolution(Values.uint63(in.getLockId()), outcome);
  }

  static Reject read(Schema.Reject in) {
    if (Integer.toUnsignedLong(in.getOperation()) >= Update.MAX_OPERATIONS) {
      throw new IllegalArgumentException(
          "an operation's index must be below " + Update.MAX_OPERATIONS);
    }
    return new Reject(
        channel(in.getChannel()),
        Values.uint63(in.getVersion()),
        in.hasOperation() ? in.getOperation() : Reject.WHOLE_UPDATE,
        Values.failure(in.hasFailure(), in.getFailure()),
        in.getRetryable());
  }

  static Sync read(Schema.Sync in) {
    return new Sync(
        channel(in.getChannel()),
        SignedHalfCodec.read(in.getSenderHalf()),
        SignedHalfCodec.read(in.getRecipientHalf()),
        in.getReply());
  }

  static SubmitWithdrawal read(Schema.SubmitWithdrawal in) {
    return new SubmitWithdrawal(
        channel(in.getChannel()), read(in.getWithdrawal()), Values.signature(in.getSignature()));
  }

  private static Withdrawal read(Schema.Withdrawal in) {
    return new Withdrawal(
        Values.address(in.getPayer()),
        Values.address(in.getAsset()),
        Values.amount(in.getFromTotal()),
        Values.amount(in.getToTotal()),
        Values.address(in.getRecipient()),
        Values.amount(in.getFee()));
  }

  static Close read(Schema.Close in) {
    return new Close(
        channel(in.getChannel()),
        Values.uint63(in.getFinalVersion()),
        in.getSignature().isEmpty() ? null : Values.signature(in.getSignature()),
        in.getFeePaid());
  }

  private static ChannelId channel(ByteString bytes) {
    return new ChannelId(Values.word(bytes));
  }
}

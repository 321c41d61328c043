package io.sluice.wire.codec;

import io.sluice.protocol.MissingCase;
import io.sluice.protocol.ledger.Authorization;
import io.sluice.protocol.message.GaslessMessage;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.BlockTimes;
import io.sluice.protocol.value.ChannelId;
import io.sluice.wire.schema.Schema;
import java.util.Optional;
import java.util.stream.Stream;

/** The messages of a peer that has no gas, and its hub's answers. */
final class GaslessCodec {
  private GaslessCodec() {}

  static void write(GaslessMessage message, Schema.Envelope.Builder out) {
    if (message instanceof GaslessMessage.Question question) {
      out.setGaslessQuestion(write(question));
    } else if (message instanceof GaslessMessage.GaslessAnswer answer) {
      Schema.GaslessAnswer.Builder written =
          Schema.GaslessAnswer.newBuilder()
              .setQuestion(write(answer.question()))
              .setFee(Values.write(answer.fee()));
      Optional.ofNullable(answer.failure()).map(Values::write).ifPresent(written::setFailure);
      out.setGaslessAnswer(written);
    } else {
      throw MissingCase.of(GaslessMessage.class, message);
    }
  }

  static GaslessMessage.Question read(Schema.GaslessQuestion in) {
    ChannelId channel = new ChannelId(Values.word(in.getChannel()));
    Address asset = Values.address(in.getAsset());
    return switch (in.getKindCase()) {
      case FEE_FOR -> new GaslessMessage.FeeRequest(channel, asset, service(in.getFeeFor()));
      case DEPOSIT ->
          new GaslessMessage.DepositRequest(
              channel,
              asset,
              Values.amount(in.getDeposit().getFee()),
              in.getDeposit().hasAuthorization() ? read(in.getDeposit().getAuthorization()) : null);
      case KIND_NOT_SET -> throw new IllegalArgumentException("the question is missing");
    };
  }

  static GaslessMessage.GaslessAnswer read(Schema.GaslessAnswer in) {
    return new GaslessMessage.GaslessAnswer(
        read(in.getQuestion()),
        Values.amount(in.getFee()),
        in.hasFailure() ? Values.failure(true, in.getFailure()) : null);
  }

  private static Schema.GaslessQuestion.Builder write(GaslessMessage.Question question) {
    Schema.GaslessQuestion.Builder out =
        Schema.GaslessQuestion.newBuilder()
            .setChannel(Values.write(question.channel().value()))
            .setAsset(Values.write(question.asset()));
    if (question instanceof GaslessMessage.FeeRequest request) {
      return out.setFeeFor(number(request.service()));
    } else if (question instanceof GaslessMessage.DepositRequest request) {
      Schema.DepositRequest.Builder deposit =
          Schema.DepositRequest.newBuilder().setFee(Values.write(request.fee()));
      Optional.ofNullable(request.authorization())
          .ifPresent(signed -> deposit.setAuthorization(write(signed)));
      return out.setDeposit(deposit);
    }
    throw MissingCase.of(GaslessMessage.Question.class, question);
  }

  private static Schema.Authorization.Builder write(Authorization signed) {
    return Schema.Authorization.newBuilder()
        .setFrom(Values.write(signed.from()))
        .setValue(Values.write(signed.value()))
        .setValidBefore(signed.validBefore().getEpochSecond())
        .setNonce(Values.write(signed.nonce()))
        .setSignature(Values.write(signed.signature()))
        .setOddY(signed.oddY());
  }

  private static Authorization read(Schema.Authorization in) {
    return new Authorization(
        Values.address(in.getFrom()),
        Values.amount(in.getValue()),
        BlockTimes.ofSeconds(in.getValidBefore()),
        Values.word(in.getNonce()),
        Values.signature(in.getSignature()),
        in.getOddY());
  }

  private static int number(GaslessMessage.Service service) {
    return switch (service) {
      case DEPOSIT -> 1;
      case WITHDRAWAL -> 2;
      case CLOSE -> 3;
    };
  }

  private static GaslessMessage.Service service(int number) {
    return Stream.of(GaslessMessage.Service.values())
        .filter(service -> number(service) == number)
        .findFirst()
        .orElseThrow(() -> new IllegalArgumentException("no service has the number " + number));
  }
}

package io.sluice.hub.cluster;

import static io.sluice.persistence.journal.Fields.address;
import static io.sluice.persistence.journal.Fields.amount;
import static io.sluice.persistence.journal.Fields.bytes;
import static io.sluice.persistence.journal.Fields.each;
import static io.sluice.persistence.journal.Fields.optional;
import static io.sluice.persistence.journal.Fields.signature;

import io.sluice.hub.cluster.proto.Sent;
import io.sluice.persistence.journal.Fields;
import io.sluice.persistence.journal.HalfCodec;
import io.sluice.persistence.journal.LifecycleCodec;
import io.sluice.persistence.journal.proto.Stored;
import io.sluice.protocol.MissingCase;
import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.chain.Submission;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.ledger.Withdrawal;
import io.sluice.protocol.state.Opening;
import io.sluice.protocol.value.Address;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** The calls that channels want mined. No channel makes a deposit. */
final class SubmissionCodec {
  private SubmissionCodec() {}

  static Sent.Submission write(long chainId, Submission job) {
    Sent.Submission.Builder out =
        Sent.Submission.newBuilder().setChainId(chainId).setKey(job.key());
    Optional.ofNullable(job.deadline()).ifPresent(time -> out.setDeadline(time.getEpochSecond()));
    LedgerCall call = job.call();
    if (call instanceof LedgerCall.Withdraw withdraw) {
      out.setChannel(write(withdraw.params())).setWithdraw(write(withdraw));
    } else if (call instanceof LedgerCall.RevealSecrets reveal) {
      out.getRevealBuilder().addAllSecrets(each(reveal.secrets(), Fields::bytes));
    } else if (call instanceof LedgerCall.Dispute dispute) {
      out.setChannel(write(dispute.params()))
          .getDisputeBuilder()
          .setAliceHalf(HalfCodec.write(dispute.aliceHalf()))
          .setBobHalf(HalfCodec.write(dispute.bobHalf()))
          .setRequest(bytes(dispute.request()));
    } else if (call instanceof LedgerCall.Settle settle) {
      out.setChannel(write(settle.params()))
          .setSettle(payout(settle.aliceHalf(), settle.bobHalf(), settle.assets()));
    } else if (call instanceof LedgerCall.Close close) {
      out.setChannel(write(close.params()))
          .setClose(
              payout(close.aliceHalf(), close.bobHalf(), close.assets())
                  .setAliceSignature(bytes(close.aliceSignature()))
                  .setBobSignature(bytes(close.bobSignature())));
    } else if (call instanceof LedgerCall.Deposit) {
      throw new IllegalArgumentException("only the lead deposits");
    } else {
      throw MissingCase.of(LedgerCall.class, call);
    }
    return out.build();
  }

  static Submission read(Sent.Submission in) {
    return new Submission(
        in.getKey(), callOf(in), in.hasDeadline() ? Instant.ofEpochSecond(in.getDeadline()) : null);
  }

  private static Stored.Opening write(ChannelParams params) {
    return LifecycleCodec.write(new Opening(params, params.alice().signer(), null, 0));
  }

  private static Sent.Submission.Withdraw.Builder write(LedgerCall.Withdraw call) {
    Withdrawal order = call.withdrawal();
    return Sent.Submission.Withdraw.newBuilder()
        .setHalf(HalfCodec.write(call.half()))
        .setPayer(bytes(order.payer()))
        .setAsset(bytes(order.asset()))
        .setFromTotal(bytes(order.fromTotal()))
        .setToTotal(bytes(order.toTotal()))
        .setRecipient(bytes(order.recipient()))
        .setFee(bytes(order.fee()))
        .setSignature(bytes(call.signature()));
  }

  private static Sent.Submission.Payout.Builder payout(Half alice, Half bob, List<Address> assets) {
    return Sent.Submission.Payout.newBuilder()
        .setAliceHalf(HalfCodec.write(alice))
        .setBobHalf(HalfCodec.write(bob))
        .addAllAssets(each(assets, Fields::bytes));
  }

  private static LedgerCall callOf(Sent.Submission in) {
    Sent.Submission.Dispute dispute = in.getDispute();
    Sent.Submission.Payout settle = in.getSettle();
    Sent.Submission.Payout close = in.getClose();
    return switch (in.getKindCase()) {
      case WITHDRAW -> withdrawalOf(paramsOf(in), in.getWithdraw());
      case REVEAL ->
          new LedgerCall.RevealSecrets(each(in.getReveal().getSecretsList(), Fields::secret));
      case DISPUTE ->
          new LedgerCall.Dispute(
              paramsOf(in),
              HalfCodec.read(dispute.getAliceHalf()),
              HalfCodec.read(dispute.getBobHalf()),
              optional(dispute.getRequest(), Fields::signature));
      case SETTLE ->
          new LedgerCall.Settle(
              paramsOf(in),
              HalfCodec.read(settle.getAliceHalf()),
              HalfCodec.read(settle.getBobHalf()),
              each(settle.getAssetsList(), Fields::address));
      case CLOSE ->
          new LedgerCall.Close(
              paramsOf(in),
              HalfCodec.read(close.getAliceHalf()),
              HalfCodec.read(close.getBobHalf()),
              signature(close.getAliceSignature()),
              signature(close.getBobSignature()),
              each(close.getAssetsList(), Fields::address));
      case KIND_NOT_SET -> throw Fields.unknown("call");
    };
  }

  private static ChannelParams paramsOf(Sent.Submission in) {
    return LifecycleCodec.read(in.getChannel()).params();
  }

  private static LedgerCall withdrawalOf(ChannelParams params, Sent.Submission.Withdraw in) {
    Withdrawal order =
        new Withdrawal(
            address(in.getPayer()),
            address(in.getAsset()),
            amount(in.getFromTotal()),
            amount(in.getToTotal()),
            address(in.getRecipient()),
            amount(in.getFee()));
    return new LedgerCall.Withdraw(
        params, HalfCodec.read(in.getHalf()), order, signature(in.getSignature()));
  }
}

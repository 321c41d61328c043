package io.sluice.persistence.journal;

import static io.sluice.persistence.journal.Fields.NOTHING;
import static io.sluice.persistence.journal.Fields.address;
import static io.sluice.persistence.journal.Fields.amount;
import static io.sluice.persistence.journal.Fields.bytes;
import static io.sluice.persistence.journal.Fields.channelId;
import static io.sluice.persistence.journal.Fields.optional;
import static io.sluice.persistence.journal.Fields.signature;
import static io.sluice.persistence.journal.Fields.unknown;
import static io.sluice.persistence.journal.Fields.word;
import static io.sluice.persistence.journal.Fields.wrap;

import io.sluice.persistence.journal.proto.Stored;
import io.sluice.protocol.MissingCase;
import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.crypto.PublicKey;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.ledger.Party;
import io.sluice.protocol.ledger.Withdrawal;
import io.sluice.protocol.state.Closing;
import io.sluice.protocol.state.Opening;
import io.sluice.protocol.state.WithdrawalOrder;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LedgerId;
import io.sluice.protocol.value.PaymentId;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/** A channel's opening, what the chain says of it, and the steps that take funds out. */
public final class LifecycleCodec {
  private LifecycleCodec() {}

  public static Stored.Opening write(Opening opening) {
    ChannelParams params = opening.params();
    Stored.Opening.Builder stored =
        Stored.Opening.newBuilder()
            .setChainId(params.ledger().chainId())
            .setContract(bytes(params.ledger().contract()))
            .setAliceSigner(bytes(params.alice().signer()))
            .setAlicePayout(bytes(params.alice().payout()))
            .setBobSigner(bytes(params.bob().signer()))
            .setBobPayout(bytes(params.bob().payout()))
            .setDisputeTimeout(params.disputeTimeout().toSeconds())
            .setSalt(bytes(params.salt()))
            .setSelf(bytes(opening.self()))
            .setRestores(opening.restores());
    Optional.ofNullable(opening.counterpartyKey())
        .ifPresent(key -> stored.setCounterpartyKey(wrap(key.toBytes())));
    return stored.build();
  }

  public static Stored.ChainEvent write(ChainEvent event) {
    Stored.ChainEvent.Builder stored =
        Stored.ChainEvent.newBuilder().setChannel(bytes(event.channel()));
    if (event instanceof ChainEvent.Deposited deposit) {
      stored.setDeposited(write(deposit.party(), deposit.asset(), deposit.total()));
    } else if (event instanceof ChainEvent.Withdrawn taken) {
      stored
          .setWithdrawn(write(taken.party(), taken.asset(), taken.total()))
          .setTransaction(bytes(taken.transaction()));
    } else if (event instanceof ChainEvent.Disputed dispute) {
      stored
          .getDisputedBuilder()
          .setDeadline(dispute.deadline().getEpochSecond())
          .setAliceHalf(HalfCodec.write(dispute.aliceHalf()))
          .setBobHalf(HalfCodec.write(dispute.bobHalf()));
    } else if (event instanceof ChainEvent.PaidOut paid) {
      stored
          .getPaidOutBuilder()
          .setAsset(bytes(paid.asset()))
          .setToAlice(bytes(paid.toAlice()))
          .setToBob(bytes(paid.toBob()))
          .setTransaction(bytes(paid.transaction()));
    } else if (event instanceof ChainEvent.Concluded concluded) {
      stored.setConcluded(NOTHING).setTransaction(bytes(concluded.transaction()));
    } else {
      throw MissingCase.of(ChainEvent.class, event);
    }
    return stored.build();
  }

  public static Stored.AccountTotal write(Address party, Address asset, Amount total) {
    return Stored.AccountTotal.newBuilder()
        .setParty(bytes(party))
        .setAsset(bytes(asset))
        .setTotal(bytes(total))
        .build();
  }

  public static Stored.Closing write(Closing closing) {
    return Stored.Closing.newBuilder()
        .setAskedHere(closing.askedHere())
        .setSince(closing.since().getEpochSecond())
        .setOurs(bytes(closing.ours()))
        .setTheirs(bytes(closing.theirs()))
        .build();
  }

  public static Stored.WithdrawalOrder write(WithdrawalOrder order) {
    Withdrawal withdrawal = order.withdrawal();
    return Stored.WithdrawalOrder.newBuilder()
        .setPayment(order.payment().value())
        .setPayer(bytes(withdrawal.payer()))
        .setAsset(bytes(withdrawal.asset()))
        .setFromTotal(bytes(withdrawal.fromTotal()))
        .setToTotal(bytes(withdrawal.toTotal()))
        .setRecipient(bytes(withdrawal.recipient()))
        .setFee(bytes(withdrawal.fee()))
        .setSignature(bytes(order.signature()))
        .setDelegated(order.delegated())
        .setSince(order.since().getEpochSecond())
        .build();
  }

  public static Opening read(Stored.Opening stored) {
    ChannelParams params =
        new ChannelParams(
            new LedgerId(stored.getChainId(), address(stored.getContract())),
            new Party(address(stored.getAliceSigner()), address(stored.getAlicePayout())),
            new Party(address(stored.getBobSigner()), address(stored.getBobPayout())),
            Duration.ofSeconds(stored.getDisputeTimeout()),
            word(stored.getSalt()));
    return new Opening(
        params,
        address(stored.getSelf()),
        optional(stored.getCounterpartyKey(), key -> PublicKey.of(key.toByteArray())),
        stored.getRestores());
  }

  public static ChainEvent read(Stored.ChainEvent stored) {
    ChannelId channel = channelId(stored.getChannel());
    Stored.AccountTotal account =
        stored.hasDeposited() ? stored.getDeposited() : stored.getWithdrawn();
    Stored.ChainEvent.Disputed dispute = stored.getDisputed();
    Stored.ChainEvent.PaidOut paid = stored.getPaidOut();
    return switch (stored.getKindCase()) {
      case DEPOSITED ->
          new ChainEvent.Deposited(
              channel,
              address(account.getParty()),
              address(account.getAsset()),
              amount(account.getTotal()));
      case WITHDRAWN ->
          new ChainEvent.Withdrawn(
              channel,
              address(account.getParty()),
              address(account.getAsset()),
              amount(account.getTotal()),
              word(stored.getTransaction()));
      case DISPUTED ->
          new ChainEvent.Disputed(
              channel,
              Instant.ofEpochSecond(dispute.getDeadline()),
              HalfCodec.read(dispute.getAliceHalf()),
              HalfCodec.read(dispute.getBobHalf()));
      case CONCLUDED -> new ChainEvent.Concluded(channel, word(stored.getTransaction()));
      case PAID_OUT ->
          new ChainEvent.PaidOut(
              channel,
              address(paid.getAsset()),
              amount(paid.getToAlice()),
              amount(paid.getToBob()),
              word(paid.getTransaction()));
      case KIND_NOT_SET -> throw unknown("chain event");
    };
  }

  public static Closing read(Stored.Closing stored) {
    return new Closing(
        stored.getAskedHere(),
        Instant.ofEpochSecond(stored.getSince()),
        optional(stored.getOurs(), Fields::signature),
        optional(stored.getTheirs(), Fields::signature));
  }

  public static WithdrawalOrder read(Stored.WithdrawalOrder stored) {
    Withdrawal withdrawal =
        new Withdrawal(
            address(stored.getPayer()),
            address(stored.getAsset()),
            amount(stored.getFromTotal()),
            amount(stored.getToTotal()),
            address(stored.getRecipient()),
            amount(stored.getFee()));
    return new WithdrawalOrder(
        new PaymentId(stored.getPayment()),
        withdrawal,
        signature(stored.getSignature()),
        stored.getDelegated(),
        Instant.ofEpochSecond(stored.getSince()));
  }
}

package io.sluice.hub.cluster;

import static io.sluice.persistence.journal.Fields.address;
import static io.sluice.persistence.journal.Fields.amount;
import static io.sluice.persistence.journal.Fields.bytes;
import static io.sluice.persistence.journal.Fields.channelId;
import static io.sluice.persistence.journal.Fields.each;
import static io.sluice.persistence.journal.Fields.optional;
import static io.sluice.persistence.journal.Fields.word;

import io.sluice.hub.cluster.proto.Sent;
import io.sluice.persistence.journal.Fields;
import io.sluice.persistence.journal.HalfCodec;
import io.sluice.persistence.journal.LifecycleCodec;
import io.sluice.persistence.journal.LockStateCodec;
import io.sluice.protocol.MissingCase;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.relay.ForwardId;
import io.sluice.protocol.relay.RelayMessage;
import io.sluice.protocol.route.LockPlan;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.PaymentId;
import io.sluice.wire.bus.Envelope;
import java.time.Instant;
import java.util.Optional;

/** What a channel takes. */
final class InputCodec {
  private InputCodec() {}

  static Sent.Input write(Input input) {
    Sent.Input.Builder out = Sent.Input.newBuilder();
    if (input instanceof Input.Give give) {
      writeGive(give, out.setPayment(give.payment().toString()));
    } else if (input instanceof Input.Inquire inquire) {
      out.setPayment(inquire.payment().toString()).setInquire(Fields.NOTHING);
    } else if (input instanceof Input.ResolveTransfer resolve) {
      out.getResolveTransferBuilder()
          .setLockId(resolve.lockId())
          .setSecret(bytes(resolve.secret()));
    } else if (input instanceof Input.Command command) {
      out.setCommand(command.name());
    } else if (input instanceof Input.Signal signal) {
      out.setSignal(signal.name());
    } else {
      writeNews(input, out);
    }
    return out.build();
  }

  static Input read(Sent.Input in) {
    return switch (in.getKindCase()) {
      case SEND_LOCK -> read(new PaymentId(in.getPayment()), in.getSendLock());
      case SEND_PAYMENT ->
          new Input.SendPayment(
              new PaymentId(in.getPayment()),
              address(in.getSendPayment().getAsset()),
              amount(in.getSendPayment().getAmount()));
      case WITHDRAW -> read(new PaymentId(in.getPayment()), in.getWithdraw());
      case INQUIRE -> new Input.Inquire(new PaymentId(in.getPayment()));
      case RESOLVE_TRANSFER ->
          new Input.ResolveTransfer(
              in.getResolveTransfer().getLockId(),
              optional(in.getResolveTransfer().getSecret(), Fields::secret));
      case COMMAND -> Input.Command.valueOf(in.getCommand());
      case FROM_PEER ->
          new Input.FromPeer((ChannelMessage) ValueCodec.envelope(in.getFromPeer()).message());
      case FROM_RELAY ->
          new Input.FromRelay(each(in.getFromRelay().getMessagesList(), InputCodec::read));
      case FROM_CHAIN ->
          new Input.FromChain(each(in.getFromChain().getEventsList(), LifecycleCodec::read));
      case CHAIN_REREAD ->
          new Input.ChainReread(each(in.getChainReread().getEventsList(), LifecycleCodec::read));
      case FROM_TOWER ->
          new Input.FromTower(each(in.getFromTower().getHalvesList(), HalfCodec::read));
      case REVEALS_READ -> new Input.RevealsRead(ValueCodec.read(in.getRevealsRead()));
      case INVOICE_CHECKED ->
          new Input.InvoiceChecked(
              in.getInvoiceChecked().getLockId(),
              ValueCodec.read(in.getInvoiceChecked().getOutcome()));
      case REPORTS_RECORDED ->
          new Input.ReportsRecorded(
              in.getReportsRecorded().getFirst(), in.getReportsRecorded().getLast());
      case SIGNAL -> Input.Signal.valueOf(in.getSignal());
      case KIND_NOT_SET -> throw Fields.unknown("input");
    };
  }

  private static void writeGive(Input.Give give, Sent.Input.Builder out) {
    if (give instanceof Input.SendLock send) {
      LockPlan plan = send.plan();
      out.getSendLockBuilder()
          .setLock(
              HalfCodec.write(new Lock(0, send.asset(), plan.amount(), send.hash(), plan.expiry())))
          .addAllRoute(each(plan.route(), HalfCodec::write))
          .setNote(HalfCodec.write(send.note()));
    } else if (give instanceof Input.SendPayment pay) {
      out.setSendPayment(Fields.write(pay.asset(), pay.amount()));
    } else if (give instanceof Input.Withdraw withdraw) {
      out.getWithdrawBuilder()
          .setAmount(Fields.write(withdraw.asset(), withdraw.amount()))
          .setRecipient(bytes(withdraw.recipient()));
      Optional.ofNullable(withdraw.fee())
          .ifPresent(fee -> out.getWithdrawBuilder().setFee(bytes(fee)));
    } else {
      throw MissingCase.of(Input.Give.class, give);
    }
  }

  private static void writeNews(Input input, Sent.Input.Builder out) {
    if (input instanceof Input.FromPeer peer) {
      out.setFromPeer(ValueCodec.write(new Envelope(Address.ZERO, Address.ZERO, peer.message())));
    } else if (input instanceof Input.FromRelay relay) {
      out.getFromRelayBuilder().addAllMessages(each(relay.messages(), InputCodec::writeRelayed));
    } else if (input instanceof Input.FromChain chain) {
      out.getFromChainBuilder().addAllEvents(each(chain.events(), LifecycleCodec::write));
    } else if (input instanceof Input.ChainReread reread) {
      out.getChainRereadBuilder().addAllEvents(each(reread.events(), LifecycleCodec::write));
    } else if (input instanceof Input.FromTower tower) {
      out.getFromTowerBuilder().addAllHalves(each(tower.halves(), HalfCodec::write));
    } else if (input instanceof Input.RevealsRead read) {
      out.setRevealsRead(ValueCodec.write(read.record()));
    } else if (input instanceof Input.InvoiceChecked checked) {
      out.getInvoiceCheckedBuilder()
          .setLockId(checked.lockId())
          .setOutcome(ValueCodec.write(checked.outcome()));
    } else if (input instanceof Input.ReportsRecorded recorded) {
      out.getReportsRecordedBuilder().setFirst(recorded.first()).setLast(recorded.last());
    } else {
      throw MissingCase.of(Input.class, input);
    }
  }

  static Sent.RelayMessage writeRelayed(RelayMessage message) {
    Sent.RelayMessage.Builder out =
        Sent.RelayMessage.newBuilder().setId(LockStateCodec.write(message.id()));
    if (message instanceof RelayMessage.Forward forward) {
      out.getForwardBuilder()
          .setPreviousLockId(forward.previousLockId())
          .setHop(HalfCodec.write(forward.hop()))
          .setHash(bytes(forward.hash().value()))
          .setNote(HalfCodec.write(forward.note()))
          .setIncomingExpiry(forward.incomingExpiry().getEpochSecond())
          .setProven(forward.proven());
    } else if (message instanceof RelayMessage.Unfunded unfunded) {
      out.setUnfunded(writeRelayed(unfunded.forward()));
    } else if (message instanceof RelayMessage.ForwardEnded ended) {
      out.getEndedBuilder()
          .setOutgoing(bytes(ended.outgoing()))
          .setOutcome(ValueCodec.write(ended.outcome()))
          .setRefused(ended.refused());
    } else if (message instanceof RelayMessage.Unpaid unpaid) {
      out.getUnpaidBuilder()
          .setOutgoing(bytes(unpaid.outgoing()))
          .setSecret(bytes(unpaid.secret()))
          .setDead(unpaid.dead());
    } else if (message instanceof RelayMessage.PayOut) {
      out.setPayOut(Fields.NOTHING);
    } else if (message instanceof RelayMessage.PaidOut) {
      out.setPaidOut(Fields.NOTHING);
    } else if (message instanceof RelayMessage.IncomingCancelled) {
      out.setIncomingCancelled(Fields.NOTHING);
    } else if (message instanceof RelayMessage.Lapsed lapsed) {
      out.setLapsedIn(bytes(lapsed.outgoing()));
    } else if (message instanceof RelayMessage.SecretStored) {
      out.setSecretStored(Fields.NOTHING);
    } else {
      throw MissingCase.of(RelayMessage.class, message);
    }
    return out.build();
  }

  private static Input read(PaymentId payment, Sent.Input.SendLock in) {
    Lock lock = HalfCodec.read(in.getLock());
    LockPlan plan =
        new LockPlan(lock.amount(), lock.expiry(), each(in.getRouteList(), HalfCodec::read));
    return new Input.SendLock(
        payment, lock.asset(), lock.hash(), plan, HalfCodec.read(in.getNote()));
  }

  private static Input read(PaymentId payment, Sent.Input.Withdraw in) {
    return new Input.Withdraw(
        payment,
        address(in.getAmount().getAsset()),
        amount(in.getAmount().getAmount()),
        address(in.getRecipient()),
        in.hasFee() ? amount(in.getFee()) : null);
  }

  static RelayMessage.Forward readForward(Sent.RelayMessage in) {
    Sent.RelayMessage.Forward forward = in.getForward();
    return new RelayMessage.Forward(
        LockStateCodec.read(in.getId()),
        forward.getPreviousLockId(),
        HalfCodec.read(forward.getHop()),
        new LockHash(word(forward.getHash())),
        HalfCodec.read(forward.getNote()),
        Instant.ofEpochSecond(forward.getIncomingExpiry()),
        forward.getProven());
  }

  private static RelayMessage read(Sent.RelayMessage in) {
    ForwardId id = LockStateCodec.read(in.getId());
    return switch (in.getKindCase()) {
      case FORWARD -> readForward(in);
      case UNFUNDED -> new RelayMessage.Unfunded(readForward(in.getUnfunded()));
      case ENDED ->
          new RelayMessage.ForwardEnded(
              id,
              channelId(in.getEnded().getOutgoing()),
              ValueCodec.read(in.getEnded().getOutcome()),
              in.getEnded().getRefused());
      case UNPAID ->
          new RelayMessage.Unpaid(
              id,
              channelId(in.getUnpaid().getOutgoing()),
              Fields.secret(in.getUnpaid().getSecret()),
              in.getUnpaid().getDead());
      case PAY_OUT -> new RelayMessage.PayOut(id);
      case PAID_OUT -> new RelayMessage.PaidOut(id);
      case INCOMING_CANCELLED -> new RelayMessage.IncomingCancelled(id);
      case LAPSED_IN -> new RelayMessage.Lapsed(id, channelId(in.getLapsedIn()));
      case SECRET_STORED -> new RelayMessage.SecretStored(id);
      case KIND_NOT_SET -> throw Fields.unknown("relay message");
    };
  }
}

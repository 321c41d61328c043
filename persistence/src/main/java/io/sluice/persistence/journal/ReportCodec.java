package io.sluice.persistence.journal;

import static io.sluice.persistence.journal.Fields.address;
import static io.sluice.persistence.journal.Fields.amount;
import static io.sluice.persistence.journal.Fields.bytes;
import static io.sluice.persistence.journal.Fields.optional;
import static io.sluice.persistence.journal.Fields.unknown;
import static io.sluice.persistence.journal.Fields.word;

import io.sluice.persistence.journal.proto.Stored;
import io.sluice.protocol.MissingCase;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.LedgerId;
import io.sluice.protocol.value.PaymentId;
import java.util.Optional;

/** What a channel keeps for the node's history. */
public final class ReportCodec {
  private ReportCodec() {}

  public static Stored.Report write(Report report) {
    Stored.Report.Builder stored = Stored.Report.newBuilder();
    if (report instanceof Report.Sent sent) {
      Stored.Report.Sent.Builder outcome =
          stored.getSentBuilder().setPayment(sent.payment().value()).setLockId(sent.lockId());
      if (sent instanceof Report.Succeeded succeeded) {
        outcome.setSecret(bytes(succeeded.secret())).setTransaction(bytes(succeeded.transaction()));
      } else if (sent instanceof Report.Failed failed) {
        outcome.setFailure(Fields.write(failed.failure()));
      } else {
        throw MissingCase.of(Report.Sent.class, sent);
      }
    } else if (report instanceof Report.PaymentReceived received) {
      stored
          .getPaymentReceivedBuilder()
          .setVersion(received.version())
          .setOperation(received.operation())
          .setAmount(Fields.write(received.asset(), received.amount()));
    } else if (report instanceof Report.Forwarded sum) {
      stored
          .getForwardedBuilder()
          .setReceived(Fields.write(sum.asset(), sum.received()))
          .setChainId(sum.forwardedAsset().ledger().chainId())
          .setContract(bytes(sum.forwardedAsset().ledger().contract()))
          .setForwarded(Fields.write(sum.forwardedAsset().token(), sum.forwarded()))
          .setCount(sum.count());
    } else if (report instanceof Report.ForwardLost lost) {
      stored
          .getForwardLostBuilder()
          .setChainId(lost.asset().ledger().chainId())
          .setContract(bytes(lost.asset().ledger().contract()))
          .setAmount(Fields.write(lost.asset().token(), lost.amount()));
    } else if (report instanceof Report.LockOpened opened) {
      stored
          .getLockOpenedBuilder()
          .setLock(HalfCodec.write(opened.lock()))
          .setNote(HalfCodec.write(opened.note()));
    } else if (report instanceof Report.Deposited deposit) {
      stored
          .getDepositedBuilder()
          .setParty(bytes(deposit.party()))
          .setAmount(Fields.write(deposit.asset(), deposit.amount()));
    } else if (report instanceof Report.TheyWithdrew taken) {
      stored
          .getTheyWithdrewBuilder()
          .setAmount(Fields.write(taken.asset(), taken.amount()))
          .setTransaction(bytes(taken.transaction()));
    } else if (report instanceof Report.PaidOut paid) {
      stored
          .getPaidOutBuilder()
          .setAmount(Fields.write(paid.asset(), paid.amount()))
          .setTransaction(bytes(paid.transaction()));
    } else if (report instanceof Report.StatusChanged change) {
      stored.getStatusChangedBuilder().setFrom(change.from().name()).setTo(change.to().name());
    } else if (report instanceof Report.LockEnded ended) {
      stored
          .getLockEndedBuilder()
          .setLock(HalfCodec.write(ended.lock()))
          .setNote(HalfCodec.write(ended.note()))
          .setSecret(bytes(ended.secret()));
      Optional.ofNullable(ended.failure())
          .ifPresent(failure -> stored.getLockEndedBuilder().setFailure(Fields.write(failure)));
    } else {
      throw MissingCase.of(Report.class, report);
    }
    return stored.build();
  }

  public static Report read(Stored.Report stored) {
    return switch (stored.getKindCase()) {
      case SENT -> read(stored.getSent());
      case PAYMENT_RECEIVED -> read(stored.getPaymentReceived());
      case LOCK_ENDED -> read(stored.getLockEnded());
      case FORWARDED -> read(stored.getForwarded());
      case FORWARD_LOST -> read(stored.getForwardLost());
      case LOCK_OPENED ->
          new Report.LockOpened(
              HalfCodec.read(stored.getLockOpened().getLock()),
              HalfCodec.read(stored.getLockOpened().getNote()));
      case DEPOSITED -> read(stored.getDeposited());
      case THEY_WITHDREW -> read(stored.getTheyWithdrew());
      case PAID_OUT -> read(stored.getPaidOut());
      case STATUS_CHANGED ->
          new Report.StatusChanged(
              ChannelStatus.valueOf(stored.getStatusChanged().getFrom()),
              ChannelStatus.valueOf(stored.getStatusChanged().getTo()));
      case KIND_NOT_SET -> throw unknown("report");
    };
  }

  private static Report read(Stored.Report.Sent stored) {
    PaymentId payment = new PaymentId(stored.getPayment());
    return stored.hasFailure()
        ? new Report.Failed(payment, stored.getLockId(), Fields.read(stored.getFailure()))
        : new Report.Succeeded(
            payment,
            stored.getLockId(),
            optional(stored.getSecret(), Fields::secret),
            optional(stored.getTransaction(), Fields::word));
  }

  private static Report read(Stored.Report.PaymentReceived stored) {
    return new Report.PaymentReceived(
        stored.getVersion(),
        stored.getOperation(),
        address(stored.getAmount().getAsset()),
        amount(stored.getAmount().getAmount()));
  }

  private static Report read(Stored.Report.LockEnded stored) {
    return new Report.LockEnded(
        HalfCodec.read(stored.getLock()),
        HalfCodec.read(stored.getNote()),
        optional(stored.getSecret(), Fields::secret),
        stored.hasFailure() ? Fields.read(stored.getFailure()) : null);
  }

  private static Report read(Stored.Report.Forwarded stored) {
    return new Report.Forwarded(
        address(stored.getReceived().getAsset()),
        amount(stored.getReceived().getAmount()),
        new Asset(
            new LedgerId(stored.getChainId(), address(stored.getContract())),
            address(stored.getForwarded().getAsset())),
        amount(stored.getForwarded().getAmount()),
        stored.getCount());
  }

  private static Report read(Stored.Report.ForwardLost stored) {
    return new Report.ForwardLost(
        new Asset(
            new LedgerId(stored.getChainId(), address(stored.getContract())),
            address(stored.getAmount().getAsset())),
        amount(stored.getAmount().getAmount()));
  }

  private static Report read(Stored.Report.Deposited stored) {
    return new Report.Deposited(
        address(stored.getParty()),
        address(stored.getAmount().getAsset()),
        amount(stored.getAmount().getAmount()));
  }

  private static Report read(Stored.Report.TheyWithdrew stored) {
    return new Report.TheyWithdrew(
        address(stored.getAmount().getAsset()),
        amount(stored.getAmount().getAmount()),
        word(stored.getTransaction()));
  }

  private static Report read(Stored.Report.PaidOut stored) {
    return new Report.PaidOut(
        address(stored.getAmount().getAsset()),
        amount(stored.getAmount().getAmount()),
        word(stored.getTransaction()));
  }
}

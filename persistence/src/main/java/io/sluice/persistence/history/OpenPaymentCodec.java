package io.sluice.persistence.history;

import static io.sluice.persistence.journal.Fields.address;
import static io.sluice.persistence.journal.Fields.amount;
import static io.sluice.persistence.journal.Fields.bytes;
import static io.sluice.persistence.journal.Fields.each;
import static io.sluice.persistence.journal.Fields.word;

import io.sluice.persistence.journal.Fields;
import io.sluice.persistence.journal.proto.StoredHistory;
import io.sluice.protocol.MissingCase;
import io.sluice.protocol.crypto.SealingKey;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.invoice.InvoiceText;
import io.sluice.protocol.invoice.RefundNote;
import io.sluice.protocol.invoice.SealedPayment;
import io.sluice.protocol.payment.Charge;
import io.sluice.protocol.payment.InvoiceOrder;
import io.sluice.protocol.payment.OpenPayment;
import io.sluice.protocol.payment.PayLimits;
import io.sluice.protocol.route.PartTag;
import io.sluice.protocol.route.Paths;
import io.sluice.protocol.route.Shortage;
import io.sluice.protocol.route.Stop;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.LedgerId;
import io.sluice.protocol.value.PaymentId;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** An open payment to and from its stored message. */
final class OpenPaymentCodec {
  private OpenPaymentCodec() {}

  static StoredHistory.OpenPayment write(OpenPayment open) {
    StoredHistory.OpenPayment.Builder out =
        StoredHistory.OpenPayment.newBuilder()
            .setPayment(PaymentCodec.write(open.payment()))
            .setLosses(open.losses())
            .setTries(open.tries());
    Optional.ofNullable(open.order()).ifPresent(order -> out.setOrder(write(order)));
    Optional.ofNullable(open.charge()).ifPresent(charge -> out.setCharge(write(charge)));
    open.avoided().forEach(edge -> out.addAvoided(write(edge)));
    for (Shortage shortage : open.shortages()) {
      out.addShortagesBuilder()
          .setEdge(write(shortage.edge()))
          .setRefused(bytes(shortage.refused()))
          .setBeside(bytes(shortage.beside()));
    }
    if (open.stage() instanceof OpenPayment.Trying trying) {
      addTry(out, trying.attempt(), trying.path());
    } else if (open.stage() instanceof OpenPayment.InParts parts) {
      write(parts, out);
    } else if (open.stage() instanceof OpenPayment.Planning planning) {
      Optional.ofNullable(planning.failure())
          .ifPresent(failure -> out.setLastFailure(Fields.write(failure)));
    } else {
      throw MissingCase.of(OpenPayment.Stage.class, open.stage());
    }
    return out.build();
  }

  static OpenPayment read(StoredHistory.OpenPayment in) {
    return new OpenPayment(
        PaymentCodec.read(in.getPayment()),
        in.hasOrder() ? read(in.getOrder()) : null,
        in.hasCharge() ? read(in.getCharge()) : null,
        in.getLosses(),
        in.getTries(),
        Set.copyOf(each(in.getAvoidedList(), OpenPaymentCodec::read)),
        each(
            in.getShortagesList(),
            one ->
                new Shortage(
                    read(one.getEdge()), amount(one.getRefused()), amount(one.getBeside()))),
        stageOf(in));
  }

  private static void write(OpenPayment.InParts parts, StoredHistory.OpenPayment.Builder out) {
    parts
        .alive()
        .forEach(
            live ->
                addTry(out, live.attempt(), live.path()).setPart(PaymentCodec.write(live.part())));
    Optional.ofNullable(parts.failure())
        .ifPresent(failure -> out.setLastFailure(Fields.write(failure)));
    out.getInPartsBuilder()
        .setId(bytes(parts.tag().id()))
        .setTotal(bytes(parts.tag().total()))
        .setDeadline(parts.tag().deadline().getEpochSecond())
        .addAllLost(each(parts.lost(), PaymentCodec::write))
        .setCourse(StoredHistory.OpenPayment.InParts.Course.valueOf(parts.course().name()))
        .setSecret(bytes(parts.secret()));
  }

  private static OpenPayment.Stage stageOf(StoredHistory.OpenPayment in) {
    Failure failure = in.hasLastFailure() ? Fields.read(in.getLastFailure()) : null;
    if (!in.hasInParts()) {
      return in.getAliveCount() == 0
          ? new OpenPayment.Planning(failure)
          : new OpenPayment.Trying(
              new PaymentId(in.getAlive(0).getAttempt()), pathOf(in.getAlive(0)));
    }
    StoredHistory.OpenPayment.InParts parts = in.getInParts();
    return new OpenPayment.InParts(
        new PartTag(
            word(parts.getId()),
            amount(parts.getTotal()),
            Instant.ofEpochSecond(parts.getDeadline())),
        each(
            in.getAliveList(),
            live ->
                new OpenPayment.LivePart(
                    new PaymentId(live.getAttempt()),
                    pathOf(live),
                    PaymentCodec.read(live.getPart()))),
        each(parts.getLostList(), PaymentCodec::read),
        OpenPayment.Course.valueOf(parts.getCourse().name()),
        failure,
        Fields.optional(parts.getSecret(), Fields::secret));
  }

  private static StoredHistory.OpenPayment.Try.Builder addTry(
      StoredHistory.OpenPayment.Builder out, PaymentId attempt, List<Stop> path) {
    StoredHistory.OpenPayment.Try.Builder alive = out.addAliveBuilder().setAttempt(attempt.value());
    path.forEach(
        stop -> alive.addPathBuilder().setNode(bytes(stop.node())).setAsset(write(stop.asset())));
    return alive;
  }

  private static List<Stop> pathOf(StoredHistory.OpenPayment.Try in) {
    return each(in.getPathList(), stop -> new Stop(address(stop.getNode()), read(stop.getAsset())));
  }

  private static StoredHistory.OpenPayment.Edge write(Paths.Edge edge) {
    return StoredHistory.OpenPayment.Edge.newBuilder()
        .setHub(bytes(edge.hub()))
        .setNext(bytes(edge.next()))
        .build();
  }

  private static Paths.Edge read(StoredHistory.OpenPayment.Edge in) {
    return new Paths.Edge(address(in.getHub()), address(in.getNext()));
  }

  private static StoredHistory.OpenPayment.Order write(InvoiceOrder order) {
    PayLimits limits = order.limits();
    StoredHistory.OpenPayment.Order.Builder out =
        StoredHistory.OpenPayment.Order.newBuilder()
            .setInvoice(Fields.wrap(InvoiceText.toBytes(order.terms())))
            .setFrom(write(limits.from()));
    Optional.ofNullable(limits.maxFee()).ifPresent(most -> out.setMaxFee(bytes(most)));
    Optional.ofNullable(limits.maxAmount()).ifPresent(most -> out.setMaxAmount(bytes(most)));
    if (order.forPayee() instanceof InvoiceOrder.Refundable refundable) {
      out.setRefundNote(refundable.note().asMeta());
    } else if (order.forPayee() instanceof InvoiceOrder.Sealed sealed) {
      out.getSealedBuilder()
          .setKey(Fields.wrap(sealed.key().toBytes()))
          .setPayment(Fields.wrap(sealed.payment().toBytes()));
    }
    InvoiceOrder.Refund refund = order.refund();
    if (refund != null) {
      out.getRefundBuilder()
          .addAllShares(each(refund.shares(), PaymentCodec::write))
          .setFeeInside(refund.feeInside())
          .setTriesBefore(refund.triesBefore());
    }
    return out.build();
  }

  private static InvoiceOrder read(StoredHistory.OpenPayment.Order in) {
    StoredHistory.OpenPayment.Refund refund = in.getRefund();
    return new InvoiceOrder(
        InvoiceText.termsFrom(in.getInvoice().toByteArray()),
        new PayLimits(
            read(in.getFrom()),
            in.hasMaxFee() ? amount(in.getMaxFee()) : null,
            in.hasMaxAmount() ? amount(in.getMaxAmount()) : null),
        forPayeeIn(in),
        in.hasRefund()
            ? new InvoiceOrder.Refund(
                each(refund.getSharesList(), PaymentCodec::read),
                refund.getFeeInside(),
                refund.getTriesBefore())
            : null);
  }

  private static InvoiceOrder.@Nullable ForPayee forPayeeIn(StoredHistory.OpenPayment.Order in) {
    return switch (in.getForPayeeCase()) {
      case REFUND_NOTE ->
          new InvoiceOrder.Refundable(RefundNote.in(in.getRefundNote()).orElseThrow());
      case SEALED ->
          new InvoiceOrder.Sealed(
              SealingKey.readFrom(in.getSealed().getKey().asReadOnlyByteBuffer()),
              SealedPayment.readFrom(in.getSealed().getPayment().asReadOnlyByteBuffer()));
      case FORPAYEE_NOT_SET -> null;
    };
  }

  private static StoredHistory.OpenPayment.Charge write(Charge charge) {
    Charge.Account account = charge.account();
    return StoredHistory.OpenPayment.Charge.newBuilder()
        .setToken(account.token())
        .setTokenHash(bytes(account.tokenHash()))
        .setChainId(account.chainId())
        .setAsset(bytes(account.asset()))
        .setAmount(bytes(charge.amount()))
        .build();
  }

  private static Charge read(StoredHistory.OpenPayment.Charge in) {
    return new Charge(
        new Charge.Account(
            in.getToken(), word(in.getTokenHash()), in.getChainId(), address(in.getAsset())),
        amount(in.getAmount()));
  }

  static StoredHistory.OpenPayment.Asset write(Asset asset) {
    return StoredHistory.OpenPayment.Asset.newBuilder()
        .setChainId(asset.ledger().chainId())
        .setContract(bytes(asset.ledger().contract()))
        .setToken(bytes(asset.token()))
        .build();
  }

  static Asset read(StoredHistory.OpenPayment.Asset in) {
    return new Asset(
        new LedgerId(in.getChainId(), address(in.getContract())), address(in.getToken()));
  }
}

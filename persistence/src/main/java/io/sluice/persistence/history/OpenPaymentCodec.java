package io.sluice.persistence.history;

import static io.sluice.persistence.journal.Fields.address;
import static io.sluice.persistence.journal.Fields.amount;
import static io.sluice.persistence.journal.Fields.bytes;
import static io.sluice.persistence.journal.Fields.each;
import static io.sluice.persistence.journal.Fields.word;

import io.sluice.persistence.journal.Fields;
import io.sluice.persistence.journal.proto.StoredHistory;
import io.sluice.protocol.MissingCase;
import io.sluice.protocol.invoice.InvoiceText;
import io.sluice.protocol.payment.Charge;
import io.sluice.protocol.payment.InvoiceOrder;
import io.sluice.protocol.payment.OpenPayment;
import io.sluice.protocol.payment.PayLimits;
import io.sluice.protocol.route.Paths;
import io.sluice.protocol.route.Stop;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.LedgerId;
import io.sluice.protocol.value.PaymentId;
import java.util.Optional;
import java.util.Set;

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
    open.avoided()
        .forEach(
            edge -> out.addAvoidedBuilder().setHub(bytes(edge.hub())).setNext(bytes(edge.next())));
    if (open.stage() instanceof OpenPayment.Trying trying) {
      StoredHistory.OpenPayment.Try.Builder alive =
          out.addAliveBuilder().setAttempt(trying.attempt().value());
      trying
          .path()
          .forEach(
              stop ->
                  alive.addPathBuilder().setNode(bytes(stop.node())).setAsset(write(stop.asset())));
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
        Set.copyOf(
            each(
                in.getAvoidedList(),
                edge -> new Paths.Edge(address(edge.getHub()), address(edge.getNext())))),
        in.getAliveCount() == 0
            ? new OpenPayment.Planning(
                in.hasLastFailure() ? Fields.read(in.getLastFailure()) : null)
            : new OpenPayment.Trying(
                new PaymentId(in.getAlive(0).getAttempt()),
                each(
                    in.getAlive(0).getPathList(),
                    stop -> new Stop(address(stop.getNode()), read(stop.getAsset())))));
  }

  private static StoredHistory.OpenPayment.Order write(InvoiceOrder order) {
    PayLimits limits = order.limits();
    StoredHistory.OpenPayment.Order.Builder out =
        StoredHistory.OpenPayment.Order.newBuilder()
            .setInvoice(Fields.wrap(InvoiceText.toBytes(order.invoice())))
            .setFrom(write(limits.from()));
    Optional.ofNullable(limits.maxFee()).ifPresent(most -> out.setMaxFee(bytes(most)));
    Optional.ofNullable(limits.maxAmount()).ifPresent(most -> out.setMaxAmount(bytes(most)));
    return out.build();
  }

  private static InvoiceOrder read(StoredHistory.OpenPayment.Order in) {
    return new InvoiceOrder(
        InvoiceText.fromBytes(in.getInvoice().toByteArray()),
        new PayLimits(
            read(in.getFrom()),
            in.hasMaxFee() ? amount(in.getMaxFee()) : null,
            in.hasMaxAmount() ? amount(in.getMaxAmount()) : null));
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

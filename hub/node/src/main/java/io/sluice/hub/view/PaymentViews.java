package io.sluice.hub.view;

import io.sluice.api.FailureInfo;
import io.sluice.api.earning.ForwardSum;
import io.sluice.api.payment.PaymentInfo;
import io.sluice.api.payment.PaymentPart;
import io.sluice.api.payment.PaymentSource;
import io.sluice.api.payment.TransferMeta;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.json.LockMeta;
import io.sluice.persistence.history.EarningTable;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.payment.PaymentDetails;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Payments, forwards and failures as the API shows them. */
public final class PaymentViews {
  private PaymentViews() {}

  public static FailureInfo of(Failure failure) {
    return new FailureInfo(failure.reason().name(), failure.detail(), failure.node());
  }

  public static @Nullable FailureInfo failureOrNull(@Nullable Failure failure) {
    return failure == null ? null : of(failure);
  }

  /** The start is that of the period that the row sums, if the caller asked for periods. */
  public static ForwardSum forwards(EarningTable.Row row, Address payer, @Nullable Instant start) {
    EarningTable.Source source = row.source();
    boolean exchanged = source.isExchange();
    return new ForwardSum(
        source.channel(),
        payer,
        source.chainId(),
        source.token(),
        row.forwards(),
        row.received(),
        row.forwarded(),
        exchanged ? source.forwardedChainId() : null,
        exchanged ? source.forwardedToken() : null,
        exchanged ? null : row.received().subtract(row.forwarded()),
        start);
  }

  public static PaymentInfo of(PaymentRecord payment, Chains chains) {
    PaymentRecord.Source source = payment.source();
    PaymentRecord.LockTerms lock = payment.lock();
    PaymentDetails details = payment.details();
    Failure waitingFor = details.waitingFor();
    PaymentInfo.Status status = Enums.sameName(PaymentInfo.Status.class, payment.result().status());
    return new PaymentInfo(
        payment.id(),
        status,
        payment.amount(),
        payment.fee(),
        Enums.sameName(PaymentInfo.Direction.class, payment.direction()),
        Enums.sameName(PaymentInfo.Kind.class, payment.kind()),
        payment.chainId(),
        payment.asset(),
        payment.channel(),
        payment.counterparty(),
        payment.memo(),
        lock == null ? null : lock.reference(),
        InvoiceViews.noteOf(details),
        details.refundable() ? Boolean.TRUE : null,
        details.refunds().isEmpty() ? null : details.refunds().get(0).of(),
        payment.createdAt(),
        source == null
            ? null
            : new PaymentSource(source.chainId(), source.asset(), source.amount()),
        lock == null ? null : lock.hash(),
        lock != null && payment.kind() == PaymentRecord.Kind.TRANSFER
            ? new TransferMeta(lock.routingId(), LockMeta.parse(lock.meta()))
            : null,
        payment.result().secret(),
        payment.result().transaction(),
        failureOf(payment, chains),
        payment.isPending() && waitingFor != null ? of(chains.words().of(waitingFor)) : null,
        partsOf(payment, status));
  }

  static @Nullable FailureInfo failureOf(PaymentRecord payment, Chains chains) {
    Failure failure = payment.result().failure();
    if (failure == null) {
      return null;
    }
    boolean asPayer =
        payment.direction() == PaymentRecord.Direction.SENT
            && payment.kind() != PaymentRecord.Kind.WITHDRAWAL
            && (payment.kind() != PaymentRecord.Kind.REFUND
                || failure.reason() == Reason.FEE_TOO_HIGH);
    return of(asPayer ? chains.words().ofPayment(failure) : chains.words().of(failure));
  }

  private static List<PaymentPart> partsOf(PaymentRecord payment, PaymentInfo.Status status) {
    if (payment.parts().isEmpty()) {
      return List.of(new PaymentPart(payment.channel(), payment.amount(), payment.fee(), status));
    }
    return payment.parts().stream()
        .map(
            part ->
                new PaymentPart(
                    part.channel(),
                    part.amount(),
                    payment.source() == null
                        ? Amount.clamped(part.locked().units().subtract(part.amount().units()))
                        : Amount.ZERO,
                    Enums.sameName(PaymentInfo.Status.class, part.status())))
        .toList();
  }
}

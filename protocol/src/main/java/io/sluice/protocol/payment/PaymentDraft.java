package io.sluice.protocol.payment;

import io.sluice.protocol.MissingCase;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.PaymentId;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** A decision in the making: the book as the events so far have changed it. */
final class PaymentDraft implements PaymentBook {
  final PaymentDecision decision =
      new PaymentDecision(new ArrayList<>(), new ArrayList<>(), new HashMap<>(), new HashMap<>());

  private final PaymentBook stored;
  private final Map<PaymentId, OpenPayment> open = new HashMap<>();

  /** Empty for one that is forgotten. */
  private final Map<PaymentId, Optional<PaymentRecord>> ended = new HashMap<>();

  private final Map<PaymentId, PaymentId> byAttempt = new HashMap<>();
  private final Map<LockHash, PaymentId> byInvoice = new HashMap<>();
  private final Map<Charge.Account, BigInteger> charged = new HashMap<>();

  private final Map<LockHash, RefundRules.Issued> refunded = new HashMap<>();

  PaymentDraft(PaymentBook stored) {
    this.stored = stored;
  }

  void store(PaymentEvent event) {
    decision.events().add(event);
    if (event instanceof PaymentEvent.Started started) {
      put(started.payment());
      countRefund(started.payment().payment());
      started
          .payment()
          .payment()
          .invoice()
          .ifPresent(hash -> byInvoice.put(hash, started.payment().id()));
    } else if (event instanceof PaymentEvent.Advanced advanced) {
      put(advanced.payment());
    } else if (event instanceof PaymentEvent.Ended end) {
      ended.put(end.payment().id(), Optional.of(end.payment()));
      countRefund(end.payment());
    } else if (event instanceof PaymentEvent.Forgotten forgotten) {
      ended.put(forgotten.payment().id(), Optional.empty());
    } else if (event instanceof PaymentEvent.Charged taken) {
      charged.merge(taken.charge().account(), taken.charge().amount().units(), BigInteger::add);
    } else if (event instanceof PaymentEvent.Refunded given) {
      charged.merge(
          given.charge().account(), given.charge().amount().units().negate(), BigInteger::add);
    } else {
      throw MissingCase.of(PaymentEvent.class, event);
    }
  }

  void run(PaymentEffect effect) {
    decision.effects().add(effect);
  }

  @Override
  public Optional<OpenPayment> open(PaymentId id) {
    return ended.containsKey(id)
        ? Optional.empty()
        : Optional.ofNullable(open.get(id)).or(() -> stored.open(id));
  }

  @Override
  public Optional<OpenPayment> trying(PaymentId attempt) {
    return Optional.ofNullable(byAttempt.get(attempt))
        .or(() -> stored.trying(attempt).map(OpenPayment::id))
        .flatMap(this::open)
        .filter(payment -> payment.attempts().contains(attempt));
  }

  @Override
  public Optional<PaymentRecord> sent(PaymentId id) {
    Optional<PaymentRecord> over = ended.get(id);
    return over != null ? over : open(id).map(OpenPayment::payment).or(() -> stored.sent(id));
  }

  @Override
  public Optional<PaymentRecord> paying(LockHash invoice) {
    return Optional.ofNullable(byInvoice.get(invoice))
        .or(() -> stored.paying(invoice).map(PaymentRecord::id))
        .flatMap(this::sent)
        .filter(payment -> payment.holdsInvoice(invoice));
  }

  @Override
  public Optional<Budget> budget(String token, long chainId, Address asset) {
    return stored
        .budget(token, chainId, asset)
        .map(
            budget ->
                new Budget(
                    budget.account(),
                    Amount.clamped(
                        budget
                            .left()
                            .units()
                            .subtract(charged.getOrDefault(budget.account(), BigInteger.ZERO)))));
  }

  @Override
  public Optional<RefundRules.Issued> issued(LockHash invoice) {
    return Optional.ofNullable(refunded.get(invoice)).or(() -> stored.issued(invoice));
  }

  @Override
  public long losses() {
    return stored.losses();
  }

  private void put(OpenPayment payment) {
    ended.remove(payment.id());
    open.put(payment.id(), payment);
    payment.attempts().forEach(attempt -> byAttempt.put(attempt, payment.id()));
  }

  private void countRefund(PaymentRecord payment) {
    for (PaymentDetails.Share share : payment.details().refunds()) {
      RefundRules.Issued before = issued(share.of()).orElseThrow();
      refunded.put(
          share.of(),
          new RefundRules.Issued(
              before.state().afterRefund(payment, share.amount()), before.fromOldData()));
    }
  }
}

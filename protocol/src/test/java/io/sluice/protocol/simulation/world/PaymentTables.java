package io.sluice.protocol.simulation.world;

import io.sluice.protocol.MissingCase;
import io.sluice.protocol.payment.Charge;
import io.sluice.protocol.payment.InvoiceState;
import io.sluice.protocol.payment.OpenPayment;
import io.sluice.protocol.payment.PaymentBook;
import io.sluice.protocol.payment.PaymentEvent;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.payment.RefundRules;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.PaymentId;
import java.math.BigInteger;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A node's own payments on its disk, and the budgets of its one token. */
public final class PaymentTables {
  static final String TOKEN = "agent";

  final Map<PaymentId, OpenPayment> open = new LinkedHashMap<>();
  final Map<Address, Amount> limits = new LinkedHashMap<>();
  private final Map<Charge.Account, BigInteger> spent = new HashMap<>();
  private final Map<PaymentId, PaymentId> byAttempt = new HashMap<>();
  private final Map<PaymentId, PaymentRecord> all = new LinkedHashMap<>();
  private final Map<LockHash, InvoiceState> refundable = new HashMap<>();
  private boolean revoked;

  /** How many tokens had the name before. */
  private long earlierTokens;

  void copyTo(PaymentTables copy) {
    copy.open.putAll(open);
    copy.limits.putAll(limits);
    copy.spent.putAll(spent);
    copy.byAttempt.putAll(byAttempt);
    copy.all.putAll(all);
    copy.refundable.putAll(refundable);
    copy.revoked = revoked;
    copy.earlierTokens = earlierTokens;
  }

  /** If the token is revoked, this makes a new one of the same name. */
  public void grant(Address asset, Amount limit) {
    if (revoked) {
      revoked = false;
      earlierTokens++;
      limits.clear();
    }
    limits.put(asset, limit);
  }

  public void revoke() {
    revoked = true;
  }

  /** By the newest token. */
  public BigInteger spent(Address asset) {
    return spent.getOrDefault(account(asset), BigInteger.ZERO);
  }

  /** An invoice that was stored before any loss of data. */
  public void keep(InvoiceState invoice) {
    refundable.put(invoice.hash(), invoice);
  }

  boolean has(PaymentId id) {
    return all.containsKey(id);
  }

  public void store(PaymentEvent event) {
    if (event instanceof PaymentEvent.Started started) {
      put(started.payment());
      countRefund(started.payment().payment());
    } else if (event instanceof PaymentEvent.Advanced advanced) {
      put(advanced.payment());
    } else if (event instanceof PaymentEvent.Ended ended) {
      close(ended.payment().id());
      all.put(ended.payment().id(), ended.payment());
      countRefund(ended.payment());
    } else if (event instanceof PaymentEvent.Forgotten forgotten) {
      close(forgotten.payment().id());
      all.remove(forgotten.payment().id());
    } else if (event instanceof PaymentEvent.Charged taken) {
      spend(taken.charge(), taken.charge().amount().units());
    } else if (event instanceof PaymentEvent.Refunded given) {
      spend(given.charge(), given.charge().amount().units().negate());
    } else {
      throw MissingCase.of(PaymentEvent.class, event);
    }
  }

  /** What the rules read, for a node that has lost data this often. */
  public PaymentBook book(long losses) {
    return new PaymentBook() {
      @Override
      public Optional<OpenPayment> open(PaymentId id) {
        return Optional.ofNullable(open.get(id));
      }

      @Override
      public Optional<OpenPayment> trying(PaymentId attempt) {
        return Optional.ofNullable(byAttempt.get(attempt)).map(open::get);
      }

      @Override
      public Optional<PaymentRecord> sent(PaymentId id) {
        return Optional.ofNullable(all.get(id));
      }

      @Override
      public Optional<PaymentRecord> paying(LockHash invoice) {
        return all.values().stream().filter(payment -> payment.holdsInvoice(invoice)).findFirst();
      }

      @Override
      public Optional<Budget> budget(String token, long chainId, Address asset) {
        return Optional.ofNullable(revoked ? null : limits.get(asset))
            .map(
                limit ->
                    new Budget(
                        account(asset), Amount.clamped(limit.units().subtract(spent(asset)))));
      }

      @Override
      public Optional<RefundRules.Issued> issued(LockHash invoice) {
        return Optional.ofNullable(refundable.get(invoice))
            .map(state -> new RefundRules.Issued(state, losses > 0));
      }

      @Override
      public long losses() {
        return losses;
      }
    };
  }

  private Charge.Account account(Address asset) {
    return new Charge.Account(
        TOKEN, new Bytes32(0, 0, 0, earlierTokens), Settings.LEDGER.chainId(), asset);
  }

  private void put(OpenPayment payment) {
    forgetTry(open.put(payment.id(), payment));
    all.put(payment.id(), payment.payment());
    payment.attempts().forEach(attempt -> byAttempt.put(attempt, payment.id()));
  }

  private void close(PaymentId id) {
    forgetTry(open.remove(id));
  }

  private void forgetTry(@Nullable OpenPayment replaced) {
    Optional.ofNullable(replaced).ifPresent(open -> open.attempts().forEach(byAttempt::remove));
  }

  private void spend(Charge charge, BigInteger units) {
    spent.merge(charge.account(), units, BigInteger::add);
  }

  private void countRefund(PaymentRecord payment) {
    payment
        .details()
        .refunds()
        .forEach(share -> keep(refundable.get(share.of()).afterRefund(payment, share.amount())));
  }
}

package io.sluice.protocol.simulation.audit;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.message.Outcome;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.PaymentId;
import io.sluice.protocol.value.Secret;
import java.math.BigInteger;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Judges a run from outside. It sees orders, messages, writes and the contract's transfers, keeps
 * its own books, and calls none of the rules.
 */
public final class Auditor {
  private final Amount dustBelow;
  private final Amount dustLimit;
  private final Map<Address, String> names = new LinkedHashMap<>();
  private final Set<Address> cheaters = new HashSet<>();
  private final Set<Address> restored = new HashSet<>();
  private final Set<String> findings = new LinkedHashSet<>();
  private final Durability durability = new Durability();
  private final Signatures signatures = new Signatures();
  private final Offers offers = new Offers();
  private final Outcomes outcomes = new Outcomes();
  private final Set<Offers.Offered> earned = new LinkedHashSet<>();
  private final Set<List<Object>> receipts = new HashSet<>();
  private final Set<LockHash> onChain = new HashSet<>();
  private final Dues receivedDirectly = new Dues();
  private final Dues excused = new Dues();
  private final Dues gains = new Dues();
  private boolean anyDispute;

  /**
   * The two amounts are the stated risk: locks below the first may be lost, up to the second in a
   * channel.
   */
  public Auditor(Amount dustBelow, Amount dustLimit) {
    this.dustBelow = dustBelow;
    this.dustLimit = dustLimit;
  }

  public void name(Address address, String name) {
    names.put(address, name);
  }

  /** A cheater is owed nothing. */
  public void distrust(Address node) {
    cheaters.add(node);
  }

  /** A node that loses data may lose what was on its way to it, and nothing else. */
  public void restored(Address node, Set<PaymentId> stillPending) {
    restored.add(node);
    signatures.forgetCloses(node);
    offers
        .inFlightTo(node)
        .forEach(spend -> excused.add(node, spend.asset(), spend.amount().units().negate()));
    outcomes.all().stream()
        .filter(order -> order.payer().equals(node) && !stillPending.contains(order.id()))
        .forEach(order -> outcomes.record(order.id(), Reason.HISTORY_LOST));
  }

  public void stored(Address node, Object entry) {
    durability.stored(node, entry);
  }

  /** Something leaves a channel: for a peer, another channel, the chain or the user. */
  public void released(Address node, Object effect) {
    if (!durability.covers(node, effect)) {
      find(node, "let out a signature or secret that it had not stored: " + effect);
    }
  }

  public void sent(Address from, Address to, ChannelMessage message) {
    signatures.faultOf(from, message).ifPresent(fault -> find(from, fault));
    if (message instanceof ChannelMessage.Update update) {
      offers.onUpdate(to, update);
    } else if (message instanceof ChannelMessage.SubmitWithdrawal request) {
      // The signature is the sender's, who has stored it. The recipient only carries it to the
      // chain.
      durability.stored(to, request);
    } else if (message instanceof ChannelMessage.Resolve resolve) {
      for (ChannelMessage.Resolution resolution : resolve.resolutions()) {
        if (resolution.outcome() instanceof Outcome.Revealed revealed) {
          earned(from, message.channel(), resolution.lockId(), revealed.secret().hash());
        }
      }
    }
  }

  /** A payee gave out a lock's secret, or told its user that the lock was paid. */
  public void earned(Address node, ChannelId channel, long lockId, LockHash hash) {
    offers
        .find(new Side(channel, node), lockId, hash)
        .filter(Offers.Offered::isLast)
        .ifPresent(earned::add);
  }

  /** A node told its user that a direct payment had arrived. */
  public void received(Address node, List<Object> receipt, Address asset, Amount amount) {
    if (receipts.add(receipt)) {
      receivedDirectly.add(node, asset, amount.units());
    }
  }

  public void ordered(Order order) {
    outcomes.add(order);
  }

  /** A payer was told an outcome: a failure, or else success. */
  public void told(PaymentId id, @Nullable Reason failure, @Nullable Secret secret) {
    Order order = outcomes.get(id);
    if (!outcomes.record(id, failure)) {
      find(order.payer(), "was told both that " + id + " was paid and that it failed");
    }
    if (failure == null
        && order.hash() != null
        && (secret == null || !secret.hash().equals(order.hash()))) {
      find(order.payer(), "has no secret to show for " + id);
    }
    if (failure == Reason.HISTORY_LOST && !restored.contains(order.payer())) {
      find(order.payer(), "was left in doubt about " + id + " with no data lost");
    }
  }

  /** The contract paid an address, or took a deposit for it if the units are negative. */
  public void transferred(Address party, Address asset, BigInteger units) {
    gains.add(party, asset, units);
  }

  public BigInteger gainOf(Address party, Address asset) {
    return gains.of(new Stake(party, asset));
  }

  public void revealed(LockHash hash) {
    onChain.add(hash);
  }

  public void disputed() {
    anyDispute = true;
  }

  public void froze(Address node) {
    if (!restored.contains(node)) {
      find(node, "froze a channel with no data lost");
    }
  }

  /** Notes every payment that has no outcome by now. */
  public void expectOutcomes() {
    outcomes.all().stream()
        .filter(order -> outcomes.of(order) == null)
        .forEach(order -> find(order.payer(), "never learnt the outcome of " + order.id()));
  }

  /** All that went wrong. Call it once every channel is paid out. */
  public List<String> findings(Set<Promise> promises) {
    expectOutcomes();
    checkDues();
    checkInvoices();
    if (promises.contains(Promise.NO_DISPUTE) && anyDispute) {
      findings.add("honest parties ended in a dispute");
    }
    if (promises.contains(Promise.NO_EXPIRY)) {
      outcomes.all().stream()
          .filter(order -> order.paysInvoice() && outcomes.hasExpired(order))
          .forEach(order -> find(order.payer(), "saw " + order.id() + " left to expire"));
    }
    return List.copyOf(findings);
  }

  private void checkDues() {
    Dues dues = new Dues();
    dues.addAll(excused);
    earned.forEach(
        offered ->
            dues.add(
                offered.to().party(), offered.lock().asset(), offered.lock().amount().units()));
    Dues paidDirectly = new Dues();
    outcomes.all().stream()
        .filter(order -> !cheaters.contains(order.payer()))
        .forEach(order -> enter(order, dues, paidDirectly));
    Set<Stake> stakes = new LinkedHashSet<>(gains.stakes());
    stakes.addAll(dues.stakes());
    stakes.addAll(paidDirectly.stakes());
    stakes.addAll(receivedDirectly.stakes());
    for (Stake stake : stakes) {
      // A direct payment is owed on the word of either end.
      BigInteger due =
          dues.of(stake)
              .add(paidDirectly.of(stake).max(receivedDirectly.of(stake)))
              .subtract(dustAtRisk(stake));
      if (gains.of(stake).compareTo(due) < 0) {
        find(
            stake.party(),
            "is short by " + due.subtract(gains.of(stake)) + " " + names.get(stake.asset()));
      }
    }
  }

  private void enter(Order order, Dues dues, Dues paidDirectly) {
    Outcomes.Verdict verdict = outcomes.of(order);
    if (verdict != Outcomes.Verdict.FAILED) {
      dues.add(order.payer(), order.asset(), order.cost().negate());
    }
    if (verdict != Outcomes.Verdict.PAID) {
      return;
    }
    if (order.hash() == null && order.shares().size() == 1) {
      paidDirectly.add(order.payee().party(), order.asset(), order.payee().units());
    } else if (order.hash() == null) {
      order.shares().forEach(share -> dues.add(share.party(), order.asset(), share.units()));
    } else if (wentAsOrdered(order)) {
      order
          .shares()
          .subList(0, order.shares().size() - 1)
          .forEach(fee -> dues.add(fee.party(), order.asset(), fee.units()));
      if (earned.stream().noneMatch(offered -> offered.lock().hash().equals(order.hash()))) {
        dues.add(order.payee().party(), order.asset(), order.payee().units());
      }
    }
  }

  /** Whether success at the payer means that every hop was paid. */
  private boolean wentAsOrdered(Order order) {
    return order.shares().stream().noneMatch(share -> cheaters.contains(share.party()))
        && order.payee().units().compareTo(dustBelow.units()) >= 0
        && !outcomes.sharesItsHash(order);
  }

  private BigInteger dustAtRisk(Stake stake) {
    Map<Side, BigInteger> byChannel = new HashMap<>();
    offers
        .to(stake.party())
        .filter(
            offered ->
                offered.lock().asset().equals(stake.asset())
                    && offered.lock().amount().units().compareTo(dustBelow.units()) < 0)
        .forEach(
            offered ->
                byChannel.merge(offered.to(), offered.lock().amount().units(), BigInteger::add));
    return byChannel.values().stream()
        .map(dustLimit.units()::min)
        .reduce(BigInteger.ZERO, BigInteger::add);
  }

  /** A lock pays once its secret is on chain, whatever the payee says. Those are not counted. */
  private void checkInvoices() {
    Set<LockHash> paid = new HashSet<>();
    for (Offers.Offered offered : earned) {
      Address payee = offered.to().party();
      LockHash hash = offered.lock().hash();
      if (offered.paysInvoice()
          && !paid.add(hash)
          && !onChain.contains(hash)
          && !restored.contains(payee)) {
        find(payee, "took two payments for one invoice");
      }
    }
  }

  private void find(Address node, String fault) {
    if (!cheaters.contains(node)) {
      findings.add(names.get(node) + " " + fault);
    }
  }
}

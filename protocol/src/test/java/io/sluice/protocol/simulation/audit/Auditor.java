package io.sluice.protocol.simulation.audit;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.message.Operation;
import io.sluice.protocol.message.Outcome;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.PaymentId;
import io.sluice.protocol.value.Secret;
import java.math.BigInteger;
import java.time.Instant;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Judges a run from outside. It sees orders, messages, writes and the contract's transfers, keeps
 * its own books, and calls none of the rules.
 */
public final class Auditor {
  /** The gas that one unit of either asset buys at the usual price. */
  public static final long GAS_PER_UNIT = 2_650;

  private final Supplier<Instant> clock;
  private final Map<Address, String> names = new LinkedHashMap<>();
  private final Set<Address> cheaters = new HashSet<>();
  private final Set<Address> restored = new HashSet<>();
  private final Set<String> findings = new LinkedHashSet<>();
  private final Durability durability = new Durability();
  private final Signatures signatures = new Signatures();
  private final Offers offers = new Offers();
  private final Outcomes outcomes = new Outcomes();
  private final Set<Offers.Offered> earned = new LinkedHashSet<>();
  private final Set<Offers.Offered> secretGiven = new LinkedHashSet<>();
  private final Progress progress = new Progress(offers);
  private final Set<PaymentId> secretSeen = new HashSet<>();
  private final Map<Stake, BigInteger> trustLimits = new LinkedHashMap<>();
  private final FrontingCheck fronting = new FrontingCheck();
  private final GasBills gasBills = new GasBills();
  private final Set<List<Object>> lateReveals = new LinkedHashSet<>();
  private final Set<List<Object>> receipts = new HashSet<>();
  private final Set<LockHash> onChain = new HashSet<>();
  private final Dues receivedDirectly = new Dues();
  private final Dues excused = new Dues();
  private final Dues gains = new Dues();
  private boolean anyDispute;

  public Auditor(Supplier<Instant> clock) {
    this.clock = clock;
  }

  public void name(Address address, String name) {
    names.put(address, name);
  }

  /** A cheater is owed nothing. */
  public void distrust(Address node) {
    cheaters.add(node);
  }

  /** A hub's terms for fronting an asset. The least is zero if it does not know its worth. */
  public void mayFront(Address hub, Address asset, Amount least, Amount total) {
    fronting.allow(new Stake(hub, asset), least, total);
  }

  /**
   * The most that a payee with no gas may let go unpaid, of the locks that it gave a secret for.
   */
  public void mayTrust(Address payee, Address asset, Amount limit) {
    trustLimits.put(new Stake(payee, asset), limit.units());
  }

  /**
   * For a loss that the protocol states: one that would have cost more gas than the node had or
   * saved.
   */
  public void excuse(Address node, Address asset, BigInteger units) {
    excused.add(node, asset, units.negate());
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

  /** How many forwards of one payer a hub has under way at a time. */
  public void quota(Address hub, int places) {
    progress.quota(hub, places);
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
      offers.onUpdate(from, to, update);
      update
          .operations()
          .forEach(operation -> offered(from, new Side(update.channel(), to), operation));
    } else if (message instanceof ChannelMessage.SubmitWithdrawal request) {
      // The signature is the sender's, who has stored it. The recipient only carries it to the
      // chain.
      durability.stored(to, request);
    } else if (message instanceof ChannelMessage.Resolve resolve) {
      for (ChannelMessage.Resolution resolution : resolve.resolutions()) {
        if (resolution.outcome() instanceof Outcome.Revealed revealed) {
          offers
              .find(
                  new Side(message.channel(), from), resolution.lockId(), revealed.secret().hash())
              .filter(Offers.Offered::isLast)
              .ifPresent(secretGiven::add);
        }
      }
    }
  }

  /** A node has co-signed a half that gives it this lock. */
  public void took(Address node, ChannelId channel, Lock lock) {
    offers.onTaken(new Side(channel, node), lock);
  }

  /** A node has co-signed a half in which this lock is paid to it. */
  public void settled(Address node, ChannelId channel, long lockId) {
    offers
        .find(new Side(channel, node), lockId)
        .ifPresent(
            offered -> {
              progress.settled(offered, clock.get());
              fronting.funded(node, offered.lock().hash());
            });
  }

  /** A payer has taken in the secret of a payment that had no outcome yet. */
  public void sawSecret(PaymentId payment) {
    secretSeen.add(payment);
  }

  /** A payee told its user that a lock was paid. */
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
    if (secretSeen.contains(id)
        && failure != null
        && failure != Reason.SECRET_KNOWN
        && !restored.contains(order.payer())) {
      find(order.payer(), "knows the secret of " + id + ", and was told that it may pay again");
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

  public void revealed(Address sender, LockHash hash) {
    if (onChain.add(hash)) {
      offers.with(hash).forEach(offered -> fronting.funded(offered.to().party(), hash));
      if (offers
          .with(hash)
          .anyMatch(
              offered ->
                  offered.from().equals(sender)
                      && !clock.get().isBefore(offered.lock().expiry()))) {
        lateReveals.add(List.of(sender, hash));
      }
    }
  }

  /** Gas that a node paid for unasked, to put these secrets on chain. */
  public void paidForReveal(Address node, List<LockHash> hashes, long gas) {
    if (cheaters.contains(node)) {
      gasBills.paidByGroup(gas);
    } else if (hashes.stream()
        .flatMap(offers::with)
        .anyMatch(offered -> cheaters.contains(offered.from()))) {
      gasBills.revealed(node, gas);
    }
  }

  /** The same for a call in a channel, which brought the node an amount worth some gas. */
  public void paidInChannel(Address node, Address counterparty, long gas, long payoutInGas) {
    if (cheaters.contains(node)) {
      gasBills.paidByGroup(gas);
    } else if (cheaters.contains(counterparty)) {
      gasBills.left(node, gas, payoutInGas);
    }
  }

  public void closing(ChannelId channel) {
    progress.closing(channel);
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
    checkTrust();
    if (promises.contains(Promise.NO_RAID_PAYS)) {
      checkRaid();
    }
    if (promises.contains(Promise.NO_DISPUTE) && anyDispute) {
      findings.add("honest parties ended in a dispute");
    }
    if (promises.contains(Promise.NO_EXPIRY)) {
      outcomes.all().stream()
          .filter(order -> order.paysInvoice() && outcomes.hasExpired(order))
          .filter(order -> !progress.waitedBehindTransfers(order))
          .forEach(order -> find(order.payer(), "saw " + order.id() + " left to expire"));
    }
    return List.copyOf(findings);
  }

  private void offered(Address from, Side to, Operation operation) {
    if (operation instanceof Operation.Pay pay) {
      progress.paidDirectly(from, to.party(), pay);
    } else if (operation instanceof Operation.SettleLock settle && !restored.contains(from)) {
      offers
          .find(to, settle.lockId())
          .map(outgoing -> outgoing.lock().hash())
          .filter(hash -> !onChain.contains(hash) && outcomes.withHash(hash) <= 1)
          .flatMap(
              hash ->
                  offers
                      .with(hash)
                      .filter(offered -> offered.to().party().equals(from) && !offered.isLast())
                      .findFirst())
          .flatMap(
              incoming ->
                  fronting
                      .faultOfPaying(from, incoming.lock())
                      .map(fault -> fault + ": " + incoming.lock()))
          .ifPresent(fault -> find(from, fault));
    }
  }

  /** The coin and the token are worth the same. */
  private void checkRaid() {
    BigInteger loot = sum(gains, cheaters::contains).add(sum(excused, party -> true));
    if (loot.signum() > 0) {
      findings.add("the cheaters together gained " + loot);
    }
    for (Address node : gasBills.nodes()) {
      long fees = sum(gains, node::equals).max(BigInteger.ZERO).longValueExact();
      gasBills.faultOf(node, fees * GAS_PER_UNIT).ifPresent(fault -> find(node, fault));
    }
    for (List<Object> reveal : lateReveals) {
      Address hub = (Address) reveal.get(0);
      if (!fronting.hasPaidOn(hub, (LockHash) reveal.get(1))) {
        find(hub, "revealed too late for the next hop, which it never paid");
      }
    }
  }

  private void checkTrust() {
    trustLimits.forEach(
        (stake, limit) -> {
          BigInteger unpaid =
              secretGiven.stream()
                  .filter(
                      offered ->
                          stake.equals(new Stake(offered.to().party(), offered.lock().asset()))
                              && !earned.contains(offered))
                  .map(offered -> offered.lock().amount().units())
                  .reduce(BigInteger.ZERO, BigInteger::add);
          if (unpaid.compareTo(limit) > 0) {
            find(stake.party(), "gave out secrets for " + unpaid + " that it was never paid");
          }
        });
  }

  private static BigInteger sum(Dues dues, Predicate<Address> parties) {
    return dues.stakes().stream()
        .filter(stake -> parties.test(stake.party()))
        .map(dues::of)
        .reduce(BigInteger.ZERO, BigInteger::add);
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
      BigInteger due = dues.of(stake).add(paidDirectly.of(stake).max(receivedDirectly.of(stake)));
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
        && outcomes.withHash(order.hash()) == 1
        && (earned.stream().anyMatch(offered -> offered.lock().hash().equals(order.hash()))
            ? !isInterrupted(order) || order.shares().size() == 1 || isPaidAllTheWay(order)
            : !mayHaveStoppedShort(order));
  }

  private boolean isInterrupted(Order order) {
    return anyDispute
        || restored.contains(order.payer())
        || order.shares().stream().anyMatch(share -> restored.contains(share.party()));
  }

  /** A settlement that its payee has lost does not reach the dispute. */
  private boolean isPaidAllTheWay(Order order) {
    boolean mayBeLost =
        anyDispute && order.shares().stream().anyMatch(share -> restored.contains(share.party()));
    return onChain.contains(order.hash()) || (progress.isSettledAtEveryHop(order) && !mayBeLost);
  }

  /**
   * A payment that no hub has fronted stops where a channel on its way ends or loses its data. If
   * it is settled too late, the hub that can no longer pass it on pays it back.
   */
  private boolean mayHaveStoppedShort(Order order) {

    return isInterrupted(order) || progress.isRightlyPaidBack(order);
  }

  /** A lock pays once its secret is on chain, whatever the payee says. Those are not counted. */
  private void checkInvoices() {
    Set<LockHash> paid = new HashSet<>();
    for (Offers.Offered offered : secretGiven) {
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

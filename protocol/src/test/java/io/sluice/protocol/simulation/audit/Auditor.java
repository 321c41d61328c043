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
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Judges a run from outside. It sees orders, messages, writes and the contract's transfers, hands
 * each to the checks that need it, and calls none of the rules.
 */
public final class Auditor {
  /** The gas that one unit of either asset buys at the usual price. */
  public static final long GAS_PER_UNIT = 2_650;

  private final Supplier<Instant> clock;
  private final Observations run = new Observations();
  private final Findings findings = new Findings(run.cheaters::contains);
  private final Durability durability = new Durability();
  private final Signatures signatures = new Signatures();
  private final FrontingCheck fronting = new FrontingCheck();
  private final BalanceCheck balances = new BalanceCheck(run, findings);
  private final PayerCheck payers = new PayerCheck(run, findings);
  private final TryCheck tries = new TryCheck(run, findings);
  private final BudgetCheck budgets = new BudgetCheck(findings);
  private final PayeeCheck payees = new PayeeCheck(run, findings);
  private final PartsCheck parts = new PartsCheck(run, findings);
  private final RaidCheck raids = new RaidCheck(run, findings, balances, fronting);

  public Auditor(Supplier<Instant> clock) {
    this.clock = clock;
  }

  public void name(Address address, String name) {
    findings.name(address, name);
  }

  /** A cheater is owed nothing. */
  public void distrust(Address node) {
    run.cheaters.add(node);
  }

  /** A hub's terms for fronting an asset. The least is zero if it does not know its worth. */
  public void mayFront(Address hub, Address asset, Amount least, Amount total) {
    fronting.allow(new Holding(hub, asset), least, total);
  }

  /**
   * The most that a payee with no gas may let go unpaid, of the locks that it gave a secret for.
   */
  public void mayTrust(Address payee, Address asset, Amount limit) {
    payees.mayTrust(payee, asset, limit);
  }

  /**
   * For a loss that the protocol states: one that would have cost more gas than the node had or
   * saved.
   */
  public void excuse(Address node, Address asset, BigInteger units) {
    balances.excuse(node, asset, units);
  }

  /** A node that loses data may lose what was on its way to it, and nothing else. */
  public void restored(Address node, Set<PaymentId> stillOpen, Set<PaymentId> stillTrying) {
    tries.restored(node, stillOpen);
    payers.restored(stillTrying);
    run.restored.add(node);
    signatures.forgetCloses(node);
    run.offers
        .inFlightTo(node)
        .forEach(spend -> balances.excuse(node, spend.asset(), spend.amount().units()));
    run.outcomes.all().stream()
        .filter(order -> order.payer().equals(node) && !stillTrying.contains(order.id()))
        .forEach(order -> run.outcomes.record(order.id(), Reason.HISTORY_LOST));
  }

  /** How many forwards of one payer a hub has under way at a time. */
  public void quota(Address hub, int places) {
    run.progress.quota(hub, places);
  }

  public void stored(Address node, Object entry) {
    durability.stored(node, entry);
  }

  /** Something leaves a channel: for a peer, another channel, the chain or the user. */
  public void released(Address node, Object effect) {
    if (!durability.covers(node, effect)) {
      findings.blame(node, "let out a signature or secret that it had not stored: " + effect);
    }
  }

  public void sent(Address from, Address to, ChannelMessage message) {
    signatures.faultOf(from, message).ifPresent(fault -> findings.blame(from, fault));
    if (message instanceof ChannelMessage.Update update) {
      run.offers.onUpdate(from, to, update);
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
          run.offers
              .find(
                  new Side(message.channel(), from), resolution.lockId(), revealed.secret().hash())
              .filter(Offers.Offered::isLast)
              .ifPresent(payees::gaveSecret);
        }
      }
    }
  }

  /** A node has co-signed a half that gives it this lock. */
  public void took(Address node, ChannelId channel, Lock lock) {
    run.offers.onTaken(new Side(channel, node), lock);
    run.offers.find(new Side(channel, node), lock.id(), lock.hash()).ifPresent(parts::coSigned);
  }

  /** A node has asked for a lock to be cancelled that has not expired. */
  public void refused(Address node, ChannelId channel, long lockId) {
    run.offers.find(new Side(channel, node), lockId).ifPresent(parts::refused);
  }

  /** A payee has decided to give some parts an invoice's secret. Each must have this long left. */
  public void tookParts(Address payee, LockHash hash, Amount amount, Duration margin) {
    parts.taken(payee, hash, amount, clock.get().plus(margin));
  }

  /** A payee has stored an invoice as cancelled, so its secret must never leave. */
  public void cancelled(Address payee, LockHash hash) {
    payees.cancelled(payee, hash);
  }

  /** A payee has stored as paid an invoice that came in parts. */
  public void showsPaid(Address payee, LockHash hash, Amount amount) {
    parts.showsPaid(payee, hash, amount);
  }

  /** A node has co-signed a half in which this lock is paid to it. */
  public void settled(Address node, ChannelId channel, long lockId) {
    run.offers
        .find(new Side(channel, node), lockId)
        .ifPresent(
            offered -> {
              run.progress.settled(offered, clock.get());
              fronting.funded(node, offered.lock().hash());
            });
  }

  /** A payer has taken in the secret of a payment that had no outcome yet. */
  public void sawSecret(PaymentId payment) {
    payers.sawSecret(payment);
  }

  /** A payee told its user that a lock was paid. */
  public void earned(Address node, ChannelId channel, long lockId, LockHash hash) {
    run.offers
        .find(new Side(channel, node), lockId, hash)
        .filter(Offers.Offered::isLast)
        .ifPresent(run.earned::add);
  }

  /** A node told its user that a direct payment had arrived. */
  public void received(Address node, List<Object> receipt, Address asset, Amount amount) {
    balances.received(node, receipt, asset, amount);
  }

  /** A node's token may spend this much. */
  public void granted(Address node, Address asset, Amount limit) {
    budgets.grant(new Holding(node, asset), limit);
  }

  public void revoked(Address node) {
    budgets.revoke(node);
  }

  /** What a node has stored as its token's spending. */
  public void budgetShows(Address node, Address asset, BigInteger spent) {
    budgets.shows(new Holding(node, asset), spent);
  }

  /** The same in a backup, with what its open payments have taken. */
  public void budgetRestored(
      Address node, Address asset, BigInteger spent, Map<PaymentId, Amount> open) {
    budgets.restored(new Holding(node, asset), spent, open);
  }

  /** A node has taken a user's order. */
  public void started(
      Address payer, PaymentId payment, Address asset, Amount amount, boolean byToken) {
    tries.started(payer, payment);
    if (byToken) {
      budgets.started(payment, new Holding(payer, asset), amount);
    }
  }

  /** A node has decided on a try. */
  public void ordered(Order order) {
    tries.tried(order);
    budgets.tried(
        order,
        order.whole() == null
            ? order.cost()
            : order
                .whole()
                .amount()
                .add(order.fee())
                .add(run.outcomes.sumOf(order.payment(), Order::fee)));
    if (order.onceOnly() && order.whole() == null && run.outcomes.withHash(order.hash()) == 1) {
      run.outcomes.with(order.hash()).forEach(run.offers::replace);
    }
    run.outcomes.add(order);
  }

  /** A node has told its user how a payment ended. */
  public void ended(Address payer, PaymentId payment, @Nullable Reason failure) {
    tries.ended(payer, payment, failure);
    budgets.ended(
        payment,
        failure,
        failure == Reason.PARTLY_PAID ? run.outcomes.sumOf(payment, Order::cost) : BigInteger.ZERO);
  }

  /** A channel told its node the outcome of a try: a failure, or else success. */
  public void told(PaymentId id, @Nullable Reason failure, @Nullable Secret secret) {
    payers.told(id, failure, secret);
  }

  /** The contract paid an address, or took a deposit for it if the units are negative. */
  public void transferred(Address party, Address asset, BigInteger units) {
    balances.transferred(party, asset, units);
  }

  public BigInteger gainOf(Address party, Address asset) {
    return balances.gainOf(party, asset);
  }

  public void revealed(Address sender, LockHash hash) {
    if (run.onChain.add(hash)) {
      run.offers.with(hash).forEach(offered -> fronting.funded(offered.to().party(), hash));
      if (run.offers
          .with(hash)
          .anyMatch(
              offered ->
                  offered.from().equals(sender)
                      && !clock.get().isBefore(offered.lock().expiry()))) {
        raids.revealedLate(sender, hash);
      }
    }
  }

  /** Gas that a node paid for unasked, to put these secrets on chain. */
  public void paidForReveal(Address node, List<LockHash> hashes, long gas) {
    raids.paidForReveal(node, hashes, gas);
  }

  /**
   * Gas that a node paid for a call in a channel, which brought the node an amount worth some gas.
   */
  public void paidInChannel(Address node, Address counterparty, long gas, long payoutInGas) {
    raids.paidInChannel(node, counterparty, gas, payoutInGas);
  }

  public void closing(ChannelId channel) {
    run.progress.closing(channel);
  }

  public void disputed() {
    run.anyDispute = true;
  }

  public void froze(Address node) {
    if (!run.restored.contains(node)) {
      findings.blame(node, "froze a channel with no data lost");
    }
  }

  /** Notes every payment that has no outcome by now. */
  public void expectOutcomes() {
    payers.expectOutcomes();
    tries.expectEnds();
  }

  /** All that went wrong. Call it once every channel is paid out. */
  public List<String> findings(Set<Guarantee> guarantees) {
    expectOutcomes();
    balances.check();
    payees.checkInvoices();
    payees.checkTrust();
    parts.check();
    if (guarantees.contains(Guarantee.NO_RAID_PAYS)) {
      raids.check();
    }
    if (guarantees.contains(Guarantee.NO_DISPUTE) && run.anyDispute) {
      findings.add("honest parties ended in a dispute");
    }
    if (guarantees.contains(Guarantee.NO_EXPIRY)) {
      payers.expectNoExpiry();
    }
    return findings.all();
  }

  private void offered(Address from, Side to, Operation operation) {
    if (operation instanceof Operation.Pay pay) {
      run.progress.paidDirectly(from, to.party(), pay);
    } else if (operation instanceof Operation.SettleLock settle && !run.restored.contains(from)) {
      run.offers
          .find(to, settle.lockId())
          .map(outgoing -> outgoing.lock().hash())
          .filter(hash -> !run.onChain.contains(hash) && run.outcomes.withHash(hash) <= 1)
          .flatMap(
              hash ->
                  run.offers
                      .with(hash)
                      .filter(offered -> offered.to().party().equals(from) && !offered.isLast())
                      .findFirst())
          .flatMap(
              incoming ->
                  fronting
                      .faultOfPaying(from, incoming.lock())
                      .map(fault -> fault + ": " + incoming.lock()))
          .ifPresent(fault -> findings.blame(from, fault));
    }
  }
}

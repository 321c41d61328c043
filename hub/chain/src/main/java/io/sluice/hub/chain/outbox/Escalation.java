package io.sluice.hub.chain.outbox;

import io.sluice.hub.chain.rpc.Block;
import io.sluice.hub.chain.rpc.EthClient;
import io.sluice.hub.chain.transaction.Fees;
import io.sluice.hub.chain.transaction.Transaction;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Gets unmined transactions moving: it broadcasts them again, raises their fees, and cancels one
 * that stands in the way of a deadline. Nonces are mined in order, so each transaction is priced
 * for the nearest deadline behind it.
 */
final class Escalation {
  private static final Logger LOG = LoggerFactory.getLogger(Escalation.class);

  /** So many failed broadcasts in a row are no passing fault. */
  static final int REJECTED_AFTER = 3;

  /** Waiting alone raises a tip no further than this many times the usual one. */
  private static final int MAX_TIP_MULTIPLE = 16;

  private final Duration inclusion;
  private final EthClient eth;
  private final OutboxStore store;
  private final Sender sender;

  Escalation(Duration inclusion, EthClient eth, OutboxStore store, Sender sender) {
    this.inclusion = inclusion;
    this.eth = eth;
    this.store = store;
    this.sender = sender;
  }

  void run(Account account) {
    List<Slot> slots = store.unmined(account);
    if (slots.isEmpty()) {
      return;
    }
    if (isOverdue(slots.get(0), account)) {
      // A provider may take a transaction and pass it to nobody.
      eth.switchProvider();
    }
    Instant starved =
        nearest(store.jobs().stream().filter(PendingCall::waitsForGas).map(PendingCall::deadline));
    BigInteger funds = account.balance();
    for (int i = 0; i < slots.size(); i++) {
      Slot slot = slots.get(i);
      Instant behind = nearest(slots.stream().skip(i + 1L).map(this::deadlineOf));
      push(slot, behind, starved, funds, account);
      if (!account.head().hash().equals(slot.broadcastAt)) {
        sender.broadcast(slot, account);
      }
      funds = funds.subtract(slot.newest().transaction().maxCost());
    }
  }

  /**
   * Replaces a transaction if that helps.
   *
   * @param behind the nearest deadline of the later nonces
   * @param starved the nearest deadline of the claims that wait for gas
   * @param funds what the earlier nonces leave
   */
  private void push(Slot slot, Instant behind, Instant starved, BigInteger funds, Account account) {
    boolean overdue = isOverdue(slot, account);
    if (overdue || slot.waitingSince == null) {
      slot.waitingSince = account.head();
    }
    if (overdue && slot.nonce() == account.nonce()) {
      slot.timesOverdue++;
    }
    Transaction sent = slot.newest().transaction();
    Fees market =
        account.marketFor(nearest(Stream.of(deadlineOf(slot), behind, starved)), inclusion);
    boolean tooCheap =
        sent.fees().max().compareTo(account.leastPrice()) < 0
            || sent.fees().tip().shiftLeft(1).compareTo(market.tip()) <= 0
            || (overdue && sent.fees().tip().compareTo(account.market(MAX_TIP_MULTIPLE).tip()) < 0);
    Optional<Fees> dearer =
        replacement(sent, market, funds.subtract(sent.call().value()), sent.gasLimit());
    boolean unaffordable = sent.maxCost().compareTo(funds) > 0 || (tooCheap && dearer.isEmpty());
    Optional<Fees> toCancel = replacement(sent, market, funds, Transaction.PLAIN_GAS);
    if (toCancel.isPresent() && mustGiveWay(slot, behind, starved, unaffordable, overdue)) {
      LOG.warn("chain {}: cancelling the stuck nonce {}", eth.chainId(), slot.nonce());
      sender.cancel(slot, toCancel.get(), account);
    } else if (tooCheap && dearer.isPresent()) {
      sender.reprice(slot, dearer.get(), account);
    }
  }

  private boolean mustGiveWay(
      Slot slot, Instant behind, Instant starved, boolean unaffordable, boolean overdue) {
    if (slot.isCancelled()) {
      return false;
    }
    boolean rejected = slot.failedBroadcasts >= REJECTED_AFTER;
    boolean spends = store.jobOf(slot).filter(job -> job.call.spends()).isPresent();
    if (spends && (!starved.equals(Instant.MAX) || (overdue && (rejected || unaffordable)))) {
      return true;
    }
    if (behind.isBefore(deadlineOf(slot))) {
      return rejected || unaffordable || slot.timesOverdue >= 2;
    }
    // It is the more pressing itself, so it goes only once it has no prospect left.
    return !behind.equals(Instant.MAX) && (slot.timesOverdue >= 4 || (rejected && overdue));
  }

  /** Empty if the funds do not reach the least price that replaces the transaction. */
  private static Optional<Fees> replacement(
      Transaction sent, Fees market, BigInteger funds, long gas) {
    Fees least = sent.fees().raised();
    Fees offer = market.atLeast(least).cappedAt(funds.divide(BigInteger.valueOf(gas)));
    return offer.covers(least) ? Optional.of(offer) : Optional.empty();
  }

  /** Blocks have passed it by for a quarter of the inclusion time. */
  private boolean isOverdue(Slot slot, Account account) {
    Block since = slot.waitingSince;
    return since != null
        && account.head().number() > since.number() + 1
        && !account.head().time().isBefore(since.time().plus(inclusion.dividedBy(4)));
  }

  private Instant deadlineOf(Slot slot) {
    return store.jobOf(slot).map(PendingCall::deadline).orElse(Instant.MAX);
  }

  private static Instant nearest(Stream<Instant> deadlines) {
    return deadlines.min(Comparator.naturalOrder()).orElse(Instant.MAX);
  }
}

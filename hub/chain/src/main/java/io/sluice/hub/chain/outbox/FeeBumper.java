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
import java.util.OptionalLong;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Gets unmined transactions moving: it broadcasts them again, raises their fees, and cancels one
 * that stands in the way of a deadline. Nonces are mined in order, so each transaction is priced
 * for the nearest deadline behind it.
 */
final class FeeBumper {
  private static final Logger LOG = LoggerFactory.getLogger(FeeBumper.class);

  /** After this many failed broadcasts in a row, a transaction counts as rejected. */
  static final int MAX_FAILED_BROADCASTS = 3;

  /** Waiting alone raises a tip no further than this many times the usual one. */
  private static final int MAX_TIP_MULTIPLE = 16;

  private final Duration inclusion;
  private final EthClient eth;
  private final OutboxStore store;
  private final TransactionSender sender;

  FeeBumper(Duration inclusion, EthClient eth, OutboxStore store, TransactionSender sender) {
    this.inclusion = inclusion;
    this.eth = eth;
    this.store = store;
    this.sender = sender;
  }

  void run(AccountState account) {
    List<PendingNonce> nonces = store.unmined(account);
    if (nonces.isEmpty()) {
      return;
    }
    if (isOverdue(nonces.get(0), account)) {
      // A provider may take a transaction and pass it to nobody.
      eth.switchProvider();
    }
    Instant unfundedDeadline =
        nearest(store.calls().stream().filter(QueuedCall::waitsForGas).map(QueuedCall::deadline));
    BigInteger funds = account.balance();
    for (int i = 0; i < nonces.size(); i++) {
      PendingNonce pending = nonces.get(i);
      Instant laterDeadline = nearest(nonces.stream().skip(i + 1L).map(this::deadlineOf));
      replaceIfStuck(pending, laterDeadline, unfundedDeadline, funds, account);
      if (!account.head().hash().equals(pending.broadcastAt)) {
        sender.broadcast(pending, account);
      }
      funds = funds.subtract(account.maxCost(pending.newest().transaction()));
    }
  }

  /**
   * Replaces a transaction if that helps.
   *
   * @param laterDeadline the nearest deadline of the later nonces
   * @param unfundedDeadline the nearest deadline of the claims that wait for gas
   * @param funds what the earlier nonces leave
   */
  private void replaceIfStuck(
      PendingNonce pending,
      Instant laterDeadline,
      Instant unfundedDeadline,
      BigInteger funds,
      AccountState account) {
    boolean overdue = isOverdue(pending, account);
    if (overdue || pending.waitingSince == null) {
      pending.waitingSince = account.head();
    }
    if (overdue && pending.nonce() == account.nonce()) {
      pending.timesOverdue++;
    }
    Transaction sent = pending.newest().transaction();
    Fees market =
        account.marketFor(
            nearest(Stream.of(deadlineOf(pending), laterDeadline, unfundedDeadline)), inclusion);
    boolean tooCheap =
        sent.fees().max().compareTo(account.leastPrice()) < 0
            || sent.fees().tip().shiftLeft(1).compareTo(market.tip()) <= 0
            || (overdue && sent.fees().tip().compareTo(account.market(MAX_TIP_MULTIPLE).tip()) < 0);
    if ((overdue || pending.failedBroadcasts > 0)
        && replaceIfOutgrown(pending, market, funds, account)) {
      return;
    }
    Optional<Fees> bumped =
        replacement(sent, market, account.affordablePrice(funds, sent.call(), sent.gasLimit()));
    boolean unaffordable =
        account.maxCost(sent).compareTo(funds) > 0 || (tooCheap && bumped.isEmpty());
    boolean cancelled =
        mustCancel(pending, laterDeadline, unfundedDeadline, unaffordable, overdue)
            && cancel(pending, market, funds, account);
    if (!cancelled && tooCheap && bumped.isPresent()) {
      sender.reprice(pending, sent.gasLimit(), bumped.get(), account);
    }
  }

  /** Gives a transaction the gas that it needs now, or cancels it if its call is not worth that. */
  private boolean replaceIfOutgrown(
      PendingNonce pending, Fees market, BigInteger funds, AccountState account) {
    Transaction sent = pending.newest().transaction();
    OptionalLong estimate = sender.outgrown(sent);
    if (estimate.isEmpty()) {
      return false;
    }
    if (!pending.isCancelled()
        && store
            .callOf(pending)
            .filter(queued -> !queued.call.allowsGas(estimate.getAsLong()))
            .isPresent()) {
      return cancel(pending, market, funds, account);
    }
    long gas = account.gasLimitFor(sent.call(), estimate.getAsLong());
    Optional<Fees> fees =
        replacement(sent, market, account.affordablePrice(funds, sent.call(), gas));
    fees.ifPresent(offer -> sender.reprice(pending, gas, offer, account));
    return fees.isPresent();
  }

  /** False if the funds do not allow it. */
  private boolean cancel(
      PendingNonce pending, Fees market, BigInteger funds, AccountState account) {
    long gas = sender.noOpGas(account);
    Optional<Fees> fees =
        replacement(
            pending.newest().transaction(),
            market,
            account.affordablePrice(funds, sender.noOp(), gas));
    if (fees.isPresent()) {
      LOG.warn("chain {}: cancelling the stuck nonce {}", eth.chainId(), pending.nonce());
      sender.cancel(pending, gas, fees.get(), account);
    }
    return fees.isPresent();
  }

  private boolean mustCancel(
      PendingNonce pending,
      Instant laterDeadline,
      Instant unfundedDeadline,
      boolean unaffordable,
      boolean overdue) {
    if (pending.isCancelled()) {
      return false;
    }
    boolean rejected = pending.failedBroadcasts >= MAX_FAILED_BROADCASTS;
    boolean spends = store.callOf(pending).filter(queued -> queued.call.spends()).isPresent();
    if (spends
        && (!unfundedDeadline.equals(Instant.MAX) || (overdue && (rejected || unaffordable)))) {
      return true;
    }
    if (laterDeadline.isBefore(deadlineOf(pending))) {
      return rejected || unaffordable || pending.timesOverdue >= 2;
    }
    // Its own deadline is the nearer one, so it is cancelled only when it stays stuck.
    return !laterDeadline.equals(Instant.MAX)
        && (pending.timesOverdue >= 4 || (rejected && overdue));
  }

  /** Empty if the funds do not reach the least price that replaces the transaction. */
  private static Optional<Fees> replacement(
      Transaction sent, Fees market, BigInteger affordablePrice) {
    Fees least = sent.fees().raised();
    Fees offer = market.atLeast(least).cappedAt(affordablePrice);
    return offer.covers(least) ? Optional.of(offer) : Optional.empty();
  }

  /** Whether blocks were mined without it for a quarter of the inclusion time. */
  private boolean isOverdue(PendingNonce pending, AccountState account) {
    Block since = pending.waitingSince;
    return since != null
        && account.head().number() > since.number() + 1
        && !account.head().time().isBefore(since.time().plus(inclusion.dividedBy(4)));
  }

  private Instant deadlineOf(PendingNonce pending) {
    return store.callOf(pending).map(QueuedCall::deadline).orElse(Instant.MAX);
  }

  private static Instant nearest(Stream<Instant> deadlines) {
    return deadlines.min(Comparator.naturalOrder()).orElse(Instant.MAX);
  }
}

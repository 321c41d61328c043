package io.sluice.hub.chain.outbox;

import io.sluice.hub.chain.gas.ChainCosts;
import io.sluice.hub.chain.gas.GasMeter;
import io.sluice.hub.chain.ledger.LedgerCalls;
import io.sluice.hub.chain.ledger.TokenContracts;
import io.sluice.hub.chain.rpc.Block;
import io.sluice.hub.chain.rpc.ContractCall;
import io.sluice.hub.chain.rpc.EthClient;
import io.sluice.hub.chain.rpc.Poller;
import io.sluice.hub.chain.rpc.Receipt;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.config.Coins;
import io.sluice.hub.time.Scheduler;
import io.sluice.persistence.chain.OutboxCall;
import io.sluice.persistence.chain.OutboxCall.Purpose;
import io.sluice.persistence.chain.OutboxTables;
import io.sluice.protocol.books.BookEntry;
import io.sluice.protocol.chain.Expectation;
import io.sluice.protocol.chain.Gas;
import io.sluice.protocol.chain.GasUse;
import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.chain.PollPace;
import io.sluice.protocol.crypto.Signer;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.math.RoundingMode;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Gets calls mined from the node's account. All that it must remember is in its tables, so another
 * machine can take over. Callers touch only {@link CallResults}; the rest belongs to one thread.
 */
public final class Outbox implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Outbox.class);

  /** With nothing to send, the outbox only follows the gas balance, and polls this much slower. */
  private static final int IDLE_SLOWDOWN = 5;

  private static final int MAX_NAMED_ALARMS = 10;

  private final ChainConfig config;
  private final Clock clock;
  private final EthClient eth;
  private final Address owner;
  private final Poller poller;
  private final Consumer<Expectation> watcher;
  private final CallResults results;
  private final OutboxStore store;
  private final GasMeter meter;
  private final OutboxBudget budget;
  private final CallIntake intake;
  private final ConfirmationTracker confirmations;
  private final FeeBumper feeBumper;
  private final NonceAssigner assigner;

  private volatile Report report =
      new Report(
          new Gas(GasUse.UNKNOWN, Amount.ZERO, 0, true),
          Long.MAX_VALUE,
          BigInteger.ZERO,
          0,
          Optional.empty(),
          Optional.empty(),
          List.of());
  private @Nullable AccountState lastRead;
  private boolean hasWork = true;

  /** When a call last came, was mined or ended, or the account's balance changed. */
  private Instant movedAt;

  /**
   * A block made after this time has every confirmed nonce, unless a deep reorg has dropped one.
   */
  private Instant noncesUsedBy;

  /**
   * The outbox as of its last poll.
   *
   * @param spareGas what the account can buy beside all its calls, the waiting ones too
   */
  public record Report(
      Gas gas,
      long spareGas,
      BigInteger balance,
      int pending,
      Optional<Instant> nextDeadline,
      Optional<String> noGas,
      List<String> alarms) {}

  /**
   * The outbox closes the client.
   *
   * @param watcher is told while calls are under way, since their logs will follow
   */
  public Outbox(
      ChainConfig config,
      EthClient eth,
      Signer signer,
      OutboxTables tables,
      Scheduler scheduler,
      Consumer<Expectation> watcher) {
    this.watcher = watcher;
    this.movedAt = scheduler.now();
    this.config = config;
    this.clock = scheduler.clock();
    this.noncesUsedBy = clock.instant();
    this.eth = eth;
    this.owner = signer.address();
    this.poller = new Poller("outbox", eth, scheduler, this::poll);
    this.results =
        new CallResults(scheduler, config.timing().inclusion().dividedBy(4), poller::wake);
    this.store = new OutboxStore(tables, results);
    this.meter = new GasMeter(eth, config.ledger(), scheduler);
    this.budget =
        new OutboxBudget(store, new TokenContracts(eth), owner, config.ledger().chainId());
    this.intake = new CallIntake(results, store, budget);
    TransactionSender sender = new TransactionSender(eth, signer, store, config.finality());
    this.confirmations = new ConfirmationTracker(config, eth, store, owner);
    this.feeBumper = new FeeBumper(config.timing().inclusion(), eth, store, sender);
    this.assigner = new NonceAssigner(config, eth, store, sender);
  }

  /**
   * The step may block. It gets each receipt that is about to end a call. Set it before the start.
   */
  public void beforeConfirming(Consumer<Receipt> step) {
    confirmations.beforeEnding = step;
  }

  /**
   * The same for a step that stores what the transaction with a nonce cost and moved. It may be
   * repeated.
   */
  public void bookWith(BiConsumer<Long, List<BookEntry>> step) {
    confirmations.books = step;
  }

  /**
   * After a reorg, a confirmed call that is asked for again is made again, unless it spends: the
   * dropped transaction of a deposit or send may yet be mined, and must not pay twice.
   */
  public CompletableFuture<?> doubtConfirmed() {
    return store.doubtConfirmed().thenRun(results::forgetOutcomes);
  }

  /** Blocks until the first report is made, and resumes what is stored. */
  public void start() {
    store.ensureLoaded();
    publish(AccountState.read(eth, owner, null, this::readCosts));
    poller.start();
  }

  /** The same without a request to the provider, which may be down. */
  public void startWithoutReport() {
    store.ensureLoaded();
    poller.start();
  }

  public CompletableFuture<Bytes32> submit(
      String key, LedgerCall call, @Nullable Instant deadline) {
    return results.open(
        new CallResults.Request(key, () -> ledgerCall(key, call, deadline)),
        call instanceof LedgerCall.Deposit);
  }

  public CompletableFuture<Bytes32> send(
      String key, Address asset, Amount amount, Address recipient) {
    if (recipient.isZero() || recipient.equals(config.ledger().contract())) {
      return CompletableFuture.failedFuture(
          Reason.TRANSACTION_FAILED.exception("funds sent to " + recipient + " would be lost"));
    }
    Address target = asset.isZero() ? recipient : asset;
    Supplier<OutboxCall> call =
        () -> {
          Bytes data = TokenContracts.transfer(asset, amount, recipient).data();
          return new OutboxCall(key, Purpose.SEND, target, data, asset, amount, null);
        };
    return results.open(new CallResults.Request(key, call), true);
  }

  public CompletableFuture<Bytes32> claim(
      String key, Address asset, Address owner, Address recipient, @Nullable Long mostGas) {
    Supplier<OutboxCall> call =
        () -> claimCall(key, LedgerCalls.claim(asset, owner, recipient), null, mostGas);
    return results.open(new CallResults.Request(key, call), true);
  }

  /** A call to another contract, which takes only gas. It is admitted as a deposit or a send is. */
  public CompletableFuture<Bytes32> call(
      String key, Purpose purpose, Supplier<ContractCall> made, @Nullable Long mostGas) {
    Supplier<OutboxCall> call =
        () -> {
          ContractCall encoded = made.get();
          return new OutboxCall(
              key,
              purpose,
              Objects.requireNonNull(encoded.target()),
              encoded.data(),
              Address.ZERO,
              Amount.ZERO,
              null,
              mostGas);
        };
    return results.open(new CallResults.Request(key, call), true);
  }

  public Report report() {
    return report;
  }

  /** Counts what is set aside now, which changes between two polls. */
  public Gas gas() {
    Report last = report;
    return new Gas(
        last.gas().use(),
        last.gas().revealPrice(),
        last.gas().affordable(),
        last.spareGas() >= last.gas().use().reserve() + budget.gasSetAside);
  }

  public void setGasAside(long gas) {
    budget.gasSetAside = gas;
  }

  /** Reads the account again, as soon as {@code poll-interval} allows. */
  public void refresh() {
    poller.limitPause(config.pollInterval());
  }

  public Optional<String> problem() {
    return poller.problem();
  }

  @Override
  public void close() {
    poller.close();
    results.close();
  }

  private OutboxCall ledgerCall(String key, LedgerCall call, @Nullable Instant deadline) {
    Address ledger = config.ledger().contract();
    Bytes data = LedgerCalls.encode(call);
    if (!(call instanceof LedgerCall.Deposit deposit)) {
      return claimCall(key, data, deadline, null);
    }
    // The contract would accept the deposit, but for a different channel id that nobody knows.
    if (!deposit.params().ledger().equals(config.ledger())) {
      throw Reason.UNKNOWN_CHAIN.exception("the channel belongs to another ledger");
    }
    return new OutboxCall(
        key, Purpose.DEPOSIT, ledger, data, deposit.asset(), deposit.amount(), deadline);
  }

  private OutboxCall claimCall(
      String key, Bytes data, @Nullable Instant deadline, @Nullable Long mostGas) {
    return new OutboxCall(
        key,
        Purpose.CLAIM,
        config.ledger().contract(),
        data,
        Address.ZERO,
        Amount.ZERO,
        deadline,
        mostGas);
  }

  private Duration poll() {
    int callsBefore = report.pending();
    hasWork |= intake.run(this::readAccount);
    hasWork |= store.ensureLoaded();
    AccountState account = readAccount();
    try {
      if (hasWork) {
        work(account);
      }
    } finally {
      publish(account);
    }
    // With a stalled provider no transaction becomes overdue, so the clock must detect the stall.
    if (account.head().isDoubtful(clock.instant(), config.timing().staleness())) {
      eth.switchProvider();
    }
    return pauseAfter(callsBefore);
  }

  private Duration pauseAfter(int callsBefore) {
    PollPace pace = config.pollPace();
    if (report.pending() != callsBefore) {
      movedAt = clock.instant();
    }
    Duration pause = pace.whileWaiting(movedAt, clock.instant());
    if ((callsBefore > 0 || !store.isEmpty()) && pause.compareTo(pace.idle()) < 0) {
      watcher.accept(Expectation.own(movedAt));
    }
    return store.isEmpty() ? pace.idle().multipliedBy(IDLE_SLOWDOWN) : pause;
  }

  private void work(AccountState account) {
    // Published first, so that a caller who hears of a confirmation sees a report that has it.
    publish(account);
    boolean searching;
    try {
      searching = confirmations.run(account);
    } finally {
      // An old nonce that the provider cannot account for must not hold up a new deadline.
      store.ensureLoaded();
      try {
        assigner.run(account);
      } finally {
        feeBumper.run(account);
      }
    }
    if (searching) {
      movedAt = clock.instant();
    }
    hasWork =
        searching
            || store.unmined(account).stream().anyMatch(pending -> pending.broadcastAt == null);
  }

  private AccountState readAccount() {
    AccountState account = AccountState.read(eth, owner, lastRead, this::readCosts);
    if (account.nonce() >= store.usedNonces()) {
      noncesUsedBy = Collections.max(List.of(noncesUsedBy, account.head().time()));
    } else if (!account.head().time().isAfter(noncesUsedBy)) {
      // A call signed for a used nonce could be the very bytes of the old one, and pass as mined.
      throw eth.distrust("is behind: it lacks a confirmed transaction of this node");
    }
    hasWork |= !account.equals(lastRead);
    if (lastRead == null
        || lastRead.nonce() != account.nonce()
        || !lastRead.balance().equals(account.balance())) {
      movedAt = clock.instant();
    }
    lastRead = account;
    return account;
  }

  private ChainCosts readCosts(Block head) {
    return meter.read(head, !store.isEmpty());
  }

  /** Rounded up, so that what a user types is enough. */
  private String askFor(BigInteger wei) {
    AssetConfig coin = config.asset(Address.ZERO).orElseGet(() -> Coins.of(eth.chainId()));
    BigInteger rounded =
        new BigDecimal(wei).round(new MathContext(2, RoundingMode.UP)).toBigInteger();
    return "no gas: send at least %s to %s on chain %d"
        .formatted(coin.denomination().format(rounded), owner, eth.chainId());
  }

  private void publish(AccountState account) {
    List<String> alarms = new ArrayList<>();
    BigInteger spare = budget.spare(account);
    BigInteger shortfall = budget.reserve(account).subtract(spare);
    boolean hasGas = shortfall.signum() <= 0;
    Optional<String> noGas = hasGas ? Optional.empty() : Optional.of(askFor(shortfall));
    boolean needed = !store.isEmpty() || budget.gasSetAside > 0;
    noGas.filter(lack -> needed).ifPresent(alarms::add);
    if (!alarms.isEmpty() && (report.gas().enough() || report.noGas().isPresent())) {
      LOG.warn("{}", alarms.get(0));
    }
    meter.alarm().ifPresent(alarms::add);
    Instant soon = account.head().time().plus(config.timing().inclusion());
    store.calls().stream()
        .filter(queued -> queued.deadline().isBefore(soon) && !queued.isMined(account))
        .limit(MAX_NAMED_ALARMS)
        .map(queued -> queued.key() + " is not mined, and its deadline is " + queued.deadline())
        .forEach(alarms::add);
    store.unmined(account).stream()
        .filter(
            pending ->
                pending.providerFailed
                    || pending.failedBroadcasts >= FeeBumper.MAX_FAILED_BROADCASTS)
        .limit(MAX_NAMED_ALARMS)
        .map(pending -> "nonce " + pending.nonce() + " cannot be broadcast: " + pending.lastRefusal)
        .forEach(alarms::add);
    store.stranded(account).stream()
        .limit(MAX_NAMED_ALARMS)
        .map(
            pending ->
                "nonce %s is far ahead of the account's, %s"
                    .formatted(pending.nonce(), account.nonce()))
        .forEach(alarms::add);
    Optional<Instant> nextDeadline =
        store.calls().stream()
            .filter(queued -> queued.call.deadline() != null && !queued.isMined(account))
            .map(QueuedCall::deadline)
            .min(Instant::compareTo);
    report =
        new Report(
            new Gas(
                account.use(),
                account.revealPrice(),
                account.gasFor(store.uncommitted(account)),
                hasGas),
            account.gasFor(spare),
            account.balance(),
            store.calls().size(),
            nextDeadline,
            noGas.filter(lack -> !needed),
            List.copyOf(alarms));
  }
}

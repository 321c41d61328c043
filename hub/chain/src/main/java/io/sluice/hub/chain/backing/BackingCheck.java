package io.sluice.hub.chain.backing;

import io.sluice.hub.chain.ledger.LedgerLog;
import io.sluice.hub.chain.ledger.LedgerLogs;
import io.sluice.hub.chain.ledger.LedgerTail;
import io.sluice.hub.chain.ledger.LedgerViews;
import io.sluice.hub.chain.ledger.LogSequence;
import io.sluice.hub.chain.ledger.TokenContracts;
import io.sluice.hub.chain.rpc.Block;
import io.sluice.hub.chain.rpc.EthClient;
import io.sluice.hub.chain.rpc.Poller;
import io.sluice.hub.chain.rpc.ProviderException;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.time.Backoff;
import io.sluice.hub.time.Scheduler;
import io.sluice.persistence.chain.DebtTables;
import io.sluice.persistence.chain.DebtTables.Debt;
import io.sluice.persistence.database.Database;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Address;
import java.math.BigInteger;
import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/**
 * Compares the ledger's balance of each carried token with what it owes to all channels, at the
 * head: an ordinary node has no older balance. It reads the logs by itself, so that it never delays
 * the watcher, and can catch up on a token that is newly carried.
 */
public final class BackingCheck implements AutoCloseable {

  private static final int POLLS_BETWEEN_CHECKS = 10;

  /** Small, since payments wait for the same database writer. */
  private static final int LOGS_PER_WRITE = 200;

  /** An answer that fails a check turns the client to another provider, so a repeat may work. */
  private static final Backoff ON_REQUEST =
      new Backoff(3, Duration.ofMillis(100), Duration.ofMillis(200));

  /** Progress is stored at least this often, which bounds what a restart reads again. */
  private static final long BLOCKS_BETWEEN_WRITES = 50_000;

  private final ChainConfig config;
  private final EthClient eth;
  private final Database database;
  private final LedgerLogs logs;
  private final LedgerTail tail;
  private final Supplier<ChainConfig> current;
  private final Poller poller;
  private final Scheduler scheduler;
  private final Queue<CompletableFuture<Void>> awaitingCheck = new ConcurrentLinkedQueue<>();
  private volatile boolean closed;
  private volatile Set<Address> unbacked = Set.of();

  // Only the poller's thread uses these.
  private List<Address> tokens;
  private Map<Address, Debt> debts = Map.of();
  private Set<Address> lastFound = Set.of();
  private @Nullable LogSequence sequence;
  private @Nullable LedgerLog lastCounted;

  /** Reads the stored results, so it blocks. It closes the client. */
  public BackingCheck(
      Supplier<ChainConfig> current, EthClient eth, Database database, Scheduler scheduler) {
    this.current = current;
    this.config = current.get();
    this.scheduler = scheduler;
    this.eth = eth;
    this.database = database;
    this.logs = new LedgerLogs(eth, config.ledger());
    this.tail = new LedgerTail(eth, logs, new LedgerViews(eth, config));
    this.tokens = carried().map(AssetConfig::token).toList();
    this.poller = new Poller("backing", eth, scheduler, this::poll);
    remember(database.read(handle -> forEach(handle, DebtTables::load)).join());
  }

  public void start() {
    poller.start();
  }

  public Set<Address> unbacked() {
    return unbacked;
  }

  /** Looks afresh, and fails if the ledger holds less of the asset than it owes. */
  public CompletableFuture<Void> require(Address asset) {
    AssetConfig token = carried().filter(one -> one.token().equals(asset)).findFirst().orElse(null);
    if (token == null) {
      return CompletableFuture.completedFuture(null);
    }
    return scheduler
        .retry(ON_REQUEST, error -> !closed, this::checkNow)
        .thenRun(
            () -> {
              if (unbacked.contains(asset)) {
                throw Reason.ASSET_UNBACKED.exception(describe(token));
              }
            });
  }

  public List<String> alarms() {
    return Stream.concat(
            carried()
                .filter(token -> unbacked.contains(token.token()))
                .map(token -> describe(token) + ". Take your funds out: the last to leave lose"),
            poller.problem().stream())
        .toList();
  }

  @Override
  public void close() {
    closed = true;
    poller.close();
    refuseWaiting();
  }

  private Stream<AssetConfig> carried() {
    return current.get().assets().stream().filter(asset -> !asset.token().isZero());
  }

  /** A token that was added has no sums yet, so the logs are read again from where it stands. */
  private void takeNewTokens() {
    tokens = carried().map(AssetConfig::token).toList();
    if (!debts.keySet().equals(Set.copyOf(tokens))) {
      sequence = null;
      remember(database.read(handle -> forEach(handle, DebtTables::load)).join());
    }
  }

  private static String describe(AssetConfig token) {
    return "the ledger holds less " + token.symbol() + " than it owes, so the node takes no more";
  }

  /** Ends as the next check does, which begins after this call. */
  private CompletableFuture<Void> checkNow() {
    CompletableFuture<Void> checked = new CompletableFuture<>();
    awaitingCheck.add(checked);
    if (closed) {
      refuseWaiting();
    }
    poller.wake();
    return checked;
  }

  private void refuseWaiting() {
    takeWaiting()
        .forEach(
            checked ->
                checked.completeExceptionally(
                    Reason.SHUTTING_DOWN.exception("the node is stopping")));
  }

  private List<CompletableFuture<Void>> takeWaiting() {
    return Stream.generate(awaitingCheck::poll).takeWhile(Objects::nonNull).toList();
  }

  private Duration poll() {
    List<CompletableFuture<Void>> waiting = takeWaiting();
    try {
      takeNewTokens();
      if (!tokens.isEmpty()) {
        check();
      }
    } catch (RuntimeException e) {
      if (closed) {
        awaitingCheck.addAll(waiting);
      } else {
        RuntimeException failure = e instanceof ProviderException rpc ? rpc.toRefusal() : e;
        waiting.forEach(checked -> checked.completeExceptionally(failure));
      }
      throw e;
    }
    waiting.forEach(checked -> checked.complete(null));
    return config.pollPace().idle().multipliedBy(POLLS_BETWEEN_CHECKS);
  }

  private void check() {
    try {
      LedgerLog before = lastCounted;
      LedgerTail.View view = catchUp();
      // After a backlog, the head that it began with may be too old to have a balance.
      compareWithBalances(Objects.equals(before, lastCounted) ? view : catchUp());
    } catch (RuntimeException e) {
      tail.forget();
      throw e;
    }
  }

  private LedgerTail.View catchUp() {
    Block head = eth.head();
    Block confirmed = eth.confirmed(head, config.finality());
    long counted = sequence == null ? 0 : sequence.count();
    LedgerTail.View view = tail.requireWhole(tail.read(confirmed, head, counted, seen -> {}));
    if (sequence == null || sequence.isBroken() || view.confirmedCount() != counted) {
      forgetDropped(confirmed);
    }
    readUpTo(confirmed, view.confirmedCount());
    return view;
  }

  /** Starts afresh with the sums whose logs a reorg has dropped. True if any log was. */
  private boolean forgetDropped(Block confirmed) {
    LedgerLog last = lastCounted;
    if (last != null && eth.hashAt(last.blockNumber(), confirmed).equals(last.blockHash())) {
      return false;
    }
    Set<Address> dropped =
        debts.entrySet().stream()
            .filter(debt -> isDropped(debt.getValue(), confirmed))
            .map(Map.Entry::getKey)
            .collect(Collectors.toSet());
    if (!dropped.isEmpty()) {
      write(tables -> dropped.contains(tables.token()) ? tables.reset() : tables.load());
    }
    if (last == null && dropped.isEmpty()) {
      return false;
    }
    lastCounted = null;
    sequence = null;
    return true;
  }

  private boolean isDropped(Debt debt, Block confirmed) {
    return debt.logCount() > 0
        && !eth.hashAt(debt.blockNumber(), confirmed).equals(debt.blockHash());
  }

  private void readUpTo(Block confirmed, long logCount) {
    LogSequence reading = sequence;
    if (reading == null || reading.isBroken()) {
      Debt furthestBehind =
          Collections.min(debts.values(), Comparator.comparingLong(Debt::logCount));
      long from = Math.max(config.startBlock(), furthestBehind.blockNumber());
      reading = new LogSequence(logs, from, furthestBehind.logCount());
    }
    while (reading.count() < logCount) {
      sequence = reading;
      List<LedgerLog> page = reading.next(confirmed.number(), logCount);
      // If counting fails, the next poll starts from what is stored, so the sums have no gap.
      sequence = null;
      if (!page.isEmpty()) {
        count(page);
      }
    }
    if (reading.count() > logCount
        || debts.values().stream().anyMatch(debt -> debt.logCount() > logCount)) {
      sequence = null;
      throw eth.distrust("counts fewer logs than the ledger has written");
    }
    sequence = new LogSequence(logs, confirmed.number() + 1, logCount);
    long stored = debts.values().stream().mapToLong(Debt::blockNumber).min().orElseThrow();
    if (confirmed.number() - Math.max(config.startBlock(), stored) > BLOCKS_BETWEEN_WRITES
        && !forgetDropped(confirmed)) {
      write(
          tables ->
              tables.save(
                  tables
                      .load()
                      .after(BigInteger.ZERO, logCount, confirmed.number(), confirmed.hash())));
    }
  }

  /** It writes only for logs that move a carried token. */
  private void count(List<LedgerLog> page) {
    // An answer comes from one chain, so its last log vouches for those before it.
    logs.requireOnChain(page.subList(page.size() - 1, page.size()));
    List<LedgerLog> moving =
        page.stream()
            .filter(log -> tokens.stream().anyMatch(token -> Debts.moves(log, token)))
            .toList();
    for (int from = 0; from < moving.size(); from += LOGS_PER_WRITE) {
      List<LedgerLog> some = moving.subList(from, Math.min(moving.size(), from + LOGS_PER_WRITE));
      write(tables -> Debts.count(tables, some));
    }
    lastCounted = page.get(page.size() - 1);
  }

  private void compareWithBalances(LedgerTail.View view) {
    Set<Address> found =
        tokens.stream()
            .filter(token -> holdsLessThan(token, owedAfter(token, view.logs()), view.head()))
            .collect(Collectors.toSet());
    // A reorg may have replaced logs and left their count as it was.
    if (!found.isEmpty() && forgetDropped(view.confirmed())) {
      compareWithBalances(catchUp());
      return;
    }
    // While anvil mines a block, it answers for the head with the next block's balance.
    boolean seenBefore = unbacked.containsAll(found) || found.equals(lastFound);
    lastFound = found;
    if (!seenBefore) {
      throw eth.distrust("shows the ledger short of a token, so the node asks once more");
    }
    if (!found.equals(unbacked)) {
      write(tables -> tables.save(tables.load().found(found.contains(tables.token()))));
    }
  }

  private BigInteger owedAfter(Address token, List<LedgerLog> unconfirmed) {
    long chainId = config.ledger().chainId();
    List<LedgerLog> moving = unconfirmed.stream().filter(log -> Debts.moves(log, token)).toList();
    return moving.isEmpty()
        ? Objects.requireNonNull(debts.get(token)).owed()
        : database
            .read(handle -> Debts.owedAfter(new DebtTables(handle, chainId, token), moving))
            .join();
  }

  private boolean holdsLessThan(Address token, BigInteger owed, Block at) {
    try {
      return owed.signum() > 0
          && new TokenContracts(eth).balance(token, config.ledger().contract(), at).compareTo(owed)
              < 0;
    } catch (RefusedException noLongerAToken) {
      return true;
    }
  }

  private void write(Function<DebtTables, Debt> change) {
    remember(database.write(handle -> forEach(handle, change)).join());
  }

  private Map<Address, Debt> forEach(Handle handle, Function<DebtTables, Debt> step) {
    long chainId = config.ledger().chainId();
    return tokens.stream()
        .collect(
            Collectors.toMap(
                token -> token, token -> step.apply(new DebtTables(handle, chainId, token))));
  }

  private void remember(Map<Address, Debt> stored) {
    debts = stored;
    unbacked =
        stored.entrySet().stream()
            .filter(debt -> debt.getValue().unbacked())
            .map(Map.Entry::getKey)
            .collect(Collectors.toUnmodifiableSet());
  }
}

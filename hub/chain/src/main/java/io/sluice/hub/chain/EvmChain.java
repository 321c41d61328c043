package io.sluice.hub.chain;

import io.sluice.hub.chain.backing.BackingCheck;
import io.sluice.hub.chain.ledger.LedgerHistory;
import io.sluice.hub.chain.ledger.LedgerViews;
import io.sluice.hub.chain.ledger.ReadPoint;
import io.sluice.hub.chain.ledger.TokenContracts;
import io.sluice.hub.chain.outbox.Outbox;
import io.sluice.hub.chain.rpc.Block;
import io.sluice.hub.chain.rpc.EthClient;
import io.sluice.hub.chain.rpc.ProviderException;
import io.sluice.hub.chain.watcher.ChainListener;
import io.sluice.hub.chain.watcher.Watcher;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.time.Scheduler;
import io.sluice.persistence.chain.Cursor;
import io.sluice.persistence.chain.CursorTable;
import io.sluice.persistence.chain.OutboxTables;
import io.sluice.persistence.chain.ReliedBlock;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.history.BookTable;
import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.chain.ChainView;
import io.sluice.protocol.chain.Expectation;
import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.chain.RevealRecord;
import io.sluice.protocol.crypto.Signer;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.state.OnChain;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.Denomination;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.Secret;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Joins the watcher, the outbox and the reads. Each has a client, and so a provider, of its own.
 */
final class EvmChain implements Chain {
  private static final Duration MIN_REQUEST_TIMEOUT = Duration.ofSeconds(3);
  private static final Duration MAX_REQUEST_TIMEOUT = Duration.ofSeconds(20);
  private static final Duration LOOK_PATIENCE = Duration.ofSeconds(5);

  /** A provider's silence is in real time, as the time-out of a request is. */
  private static final Scheduler REAL_TIME = Scheduler.system();

  private final Watcher watcher;
  private final Outbox outbox;
  private final BackingCheck backing;
  private final EthClient eth;
  private final LedgerHistory history;

  // Two pools, so that a long search of the logs never delays the fate of a lock.
  private final ReadPool quickReads;
  private final ReadPool longReads;
  private final DepositContracts deposits;
  private final ChainBooks books;

  private volatile ChainConfig config;

  private EvmChain(ChainConfig config, Signer signer, Database database, Scheduler scheduler) {
    long chainId = config.ledger().chainId();
    this.config = config;
    this.watcher =
        new Watcher(
            config, client(this::config, scheduler), new CursorTable(database, chainId), scheduler);
    this.outbox =
        new Outbox(
            config,
            client(this::config, scheduler),
            signer,
            new OutboxTables(database, chainId),
            scheduler,
            watcher::expect);
    this.backing =
        new BackingCheck(this::config, client(this::config, scheduler), database, scheduler);
    this.eth = client(this::config, scheduler);
    this.history = new LedgerHistory(eth, config);
    this.quickReads = new ReadPool("chain-reader", scheduler);
    this.longReads = new ReadPool("chain-history", scheduler);
    outbox.beforeConfirming(
        receipt -> watcher.relyOn(ReliedBlock.byOther(receipt.blockNumber(), receipt.blockHash())));
    outbox.bookWith(
        (nonce, entries) ->
            database
                .write(
                    handle ->
                        BookTable.replace(
                            handle, chainId, BookTable.Origin.TRANSACTION, nonce, entries))
                .join());
    watcher.afterReorg(outbox::doubtConfirmed);
    this.books = new ChainBooks(this::config, eth, quickReads, watcher, signer.address());
    this.deposits =
        new DepositContracts(config, eth, quickReads, outbox, signer.address(), scheduler);
  }

  static void check(ChainConfig config, Signer signer, Database database, Scheduler scheduler) {
    refusing(
        () -> {
          StartChecks.run(config, signer.address(), database, requestTimeout(config), scheduler);
          return config;
        });
  }

  static void checkProviders(ChainConfig config, Scheduler scheduler) {
    refusing(
        () -> {
          StartChecks.checkProviders(config, requestTimeout(config), scheduler);
          return config;
        });
  }

  static Chain start(
      ChainConfig config,
      Signer signer,
      Database database,
      Scheduler scheduler,
      Consumer<Outbox> start) {
    return refusing(
        () -> {
          EvmChain chain = new EvmChain(config, signer, database, scheduler);
          try {
            start.accept(chain.outbox);
          } catch (RuntimeException e) {
            chain.close();
            throw e;
          }
          return chain;
        });
  }

  static boolean isReachable(ChainConfig config, Scheduler scheduler) {
    try (EthClient eth = client(() -> config, scheduler)) {
      eth.head();
      return true;
    } catch (ProviderException e) {
      return false;
    }
  }

  private static <T> T refusing(Supplier<T> step) {
    try {
      return ProviderException.refusing(step);
    } catch (CompletionException e) {
      throw e.getCause() instanceof RefusedException refusal ? refusal : e;
    }
  }

  @Override
  public Optional<Instant> freshUntil() {
    return watcher.freshUntil().filter(until -> outbox.gas().use().isKnown());
  }

  @Override
  public ChainConfig config() {
    return config;
  }

  @Override
  public void reconfigure(ChainConfig next) {
    config = next;
  }

  @Override
  public CompletableFuture<Denomination> denominationOf(Address token) {
    return quickReads.run(() -> new TokenContracts(eth).denomination(token, head()));
  }

  @Override
  public CompletableFuture<List<ChainEvent.Deposited>> depositsOf(
      Address token, Predicate<ChannelId> wanted) {
    return longReads.run(() -> history.deposits(token, wanted, confirmedBlock()));
  }

  @Override
  public ChainView view() {
    ChainView view = watcher.view(outbox.gas()).withUnbacked(backing.unbacked());
    // The rules cannot tell dust from a lock worth revealing until they know what a reveal takes.
    return view.gas().use().isKnown() ? view : view.stale();
  }

  @Override
  public void setGasAside(long gas) {
    outbox.setGasAside(gas);
  }

  @Override
  public void expect(Expectation expectation) {
    watcher.expect(expectation);
  }

  @Override
  public CompletableFuture<Void> lookNow() {
    return REAL_TIME.completeAfter(LOOK_PATIENCE, watcher.lookNow());
  }

  @Override
  public void watch(ChainListener listener) {
    watcher.start(listener);
  }

  @Override
  public void checkBacking() {
    backing.start();
  }

  @Override
  public CompletableFuture<Void> requireBacked(Address asset) {
    return backing.require(asset);
  }

  @Override
  public CompletableFuture<Boolean> isRefused(Address asset, Amount amount, Address recipient) {
    return quickReads.run(
        () -> new LedgerViews(eth, config).isRefused(asset, amount, recipient, head()));
  }

  @Override
  public CompletableFuture<Bytes32> submit(
      String key, LedgerCall call, @Nullable Instant deadline) {
    return outbox.submit(key, call, deadline);
  }

  @Override
  public CompletableFuture<Bytes32> send(
      String key, Address asset, Amount amount, Address recipient) {
    return outbox.send(key, asset, amount, recipient);
  }

  @Override
  public CompletableFuture<Bytes32> claim(
      String key, Address asset, Address owner, Address recipient, @Nullable Long mostGas) {
    return outbox.claim(key, asset, owner, recipient, mostGas);
  }

  @Override
  public <T> CompletableFuture<T> forCaller(Supplier<CompletableFuture<T>> read) {
    if (watcher.isCutOff()) {
      return CompletableFuture.failedFuture(
          Reason.CHAIN_STALE.exception(
              "the node hears nothing from chain "
                  + eth.chainId()
                  + ": no provider answers. They may be down or over their quota, a URL or key may be wrong, or this machine's network may be down"));
    }
    if (!outbox.gas().enough()) {
      // Whoever has just sent gas is likely to look at the wallet, or to try again.
      outbox.refresh();
    }
    return new SilenceLimit(REAL_TIME, eth.chainId(), eth::answers, eth::lastFailure)
        .on(read.get());
  }

  @Override
  public CompletableFuture<BigInteger> credit(Address asset, Address owner) {
    return quickReads.run(() -> new LedgerViews(eth, config).credit(asset, owner, head()));
  }

  @Override
  public CompletableFuture<BigInteger> balance(Address asset, Address owner) {
    return quickReads.run(() -> new TokenContracts(eth).balance(asset, owner, head()));
  }

  @Override
  public CompletableFuture<RevealRecord> readReveals(Set<LockHash> hashes) {
    List<LockHash> asked = List.copyOf(hashes);
    return quickReads.run(
        () -> {
          ReadPoint point = readPoint();
          RevealRecord record = history.reveals(asked, point, watcher::revealedSecret);
          Block at = point.confirmed();
          watcher.relyOn(ReliedBlock.byOther(at.number(), at.hash()));
          return record;
        });
  }

  @Override
  public Optional<Secret> revealedSecret(LockHash hash) {
    return watcher.revealedSecret(hash);
  }

  @Override
  public CompletableFuture<List<ChannelParams>> channelsOf(Address party) {
    return longReads.run(() -> history.channelsOf(party, confirmedBlock()));
  }

  @Override
  public CompletableFuture<List<ChainEvent>> readChannel(
      ChannelParams params, Predicate<ChainEvent.Withdrawn> known) {
    return longReads.run(
        () -> {
          ReadPoint point = readPoint();
          List<ChainEvent> events = history.channel(params, config.assets(), known, point);
          Block at = point.confirmed();
          if (!events.isEmpty()) {
            watcher.relyOn(ReliedBlock.byChannel(at.number(), at.hash(), params.id()));
          }
          return events;
        });
  }

  @Override
  public Map<Address, Amount> unconfirmedDeposits(
      ChannelId channel, Address party, OnChain counted) {
    return watcher.unconfirmedDeposits(channel, party, counted);
  }

  @Override
  public DepositContracts deposits() {
    return deposits;
  }

  @Override
  public ChainBooks books() {
    return books;
  }

  @Override
  public ChainStatus status() {
    Outbox.Report report = outbox.report();
    List<String> alarms = new ArrayList<>(watcher.alarms());
    alarms.addAll(report.alarms());
    outbox.problem().ifPresent(alarms::add);
    alarms.addAll(backing.alarms());
    return new ChainStatus(
        watcher.headNumber(),
        watcher.storedNumber(),
        report.balance(),
        report.pending(),
        report.nextDeadline(),
        report.noGas(),
        alarms.stream().distinct().toList());
  }

  @Override
  public void close() {
    quickReads.close();
    longReads.close();
    eth.close();
    backing.close();
    outbox.close();
    watcher.close();
  }

  private Block confirmedBlock() {
    return readPoint().confirmed();
  }

  /** On the watcher's chain, and never older than what it has delivered. */
  private ReadPoint readPoint() {
    Watcher.Place place = watcher.place();
    Block head = head();
    Block own = eth.confirmed(head, config.finality());
    Block at = place.confirmed().filter(block -> block.number() >= own.number()).orElse(own);
    Optional<Cursor> counted = place.counted();
    if (at.number() > head.number() || at.number() < counted.map(Cursor::number).orElse(0L)) {
      throw behind();
    }
    place
        .confirmed()
        .ifPresentOrElse(
            block -> requireOnChain(block.number(), block.hash(), own),
            () -> counted.ifPresent(cursor -> requireOnChain(cursor.number(), cursor.hash(), own)));
    return new ReadPoint(counted, at, head);
  }

  private void requireOnChain(long number, Bytes32 hash, Block known) {
    if (!eth.hashAt(number, known).equals(hash)) {
      throw eth.distrust(
          "lacks a block that this node has read: it is on a fork, or after a reorg");
    }
  }

  private Block head() {
    long counted = watcher.place().counted().map(Cursor::number).orElse(0L);
    Block head = eth.head();
    if (head.number() < counted) {
      throw behind();
    }
    return head;
  }

  private ProviderException behind() {
    return eth.distrust("is behind the blocks that this node has read");
  }

  private static EthClient client(Supplier<ChainConfig> current, Scheduler scheduler) {
    ChainConfig config = current.get();
    return new EthClient(
        () -> current.get().rpcUrls(),
        config.ledger().chainId(),
        requestTimeout(config),
        scheduler);
  }

  /** Short enough to try another provider before the head goes stale. */
  private static Duration requestTimeout(ChainConfig config) {
    Duration third = config.timing().staleness().dividedBy(3);
    return Collections.min(
        List.of(MAX_REQUEST_TIMEOUT, Collections.max(List.of(MIN_REQUEST_TIMEOUT, third))));
  }
}

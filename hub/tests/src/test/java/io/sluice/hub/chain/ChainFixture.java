package io.sluice.hub.chain;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.sluice.hub.chain.watcher.ChainListener;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.config.Finality;
import io.sluice.hub.time.MovedTime;
import io.sluice.hub.time.Scheduler;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.history.BookTable;
import io.sluice.protocol.books.BookAccount;
import io.sluice.protocol.books.BookEntry;
import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.chain.Timing;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.LedgerId;
import io.sluice.protocol.value.Secret;
import java.io.IOException;
import java.math.BigInteger;
import java.net.URI;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.awaitility.core.ConditionFactory;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Timeout;

/** Gives each test a chain, two providers of it, a database, and a channel of the node's key. */
@Timeout(value = 10, unit = TimeUnit.MINUTES)
abstract class ChainFixture {
  static final Address COIN = Address.ZERO;
  static final Duration STALENESS = Duration.ofMinutes(20);
  static final Duration INCLUSION = Duration.ofHours(1);
  private static final Duration POLL_INTERVAL = Duration.ofSeconds(1);

  final List<ChainEvent> events = new CopyOnWriteArrayList<>();
  final List<ChannelParams> opened = new CopyOnWriteArrayList<>();

  TestChain chain;
  Scheduler scheduler;
  FaultyProvider provider;
  FaultyProvider spare;
  Database database;
  PrivateKey key;
  PrivateKey peer;
  TestChannel channel;
  int confirmations = 2;

  /** If set, a block counts by this tag, which must lag the head by {@link #confirmations}. */
  Finality.@Nullable Tag tag;

  private final List<Chain> started = new ArrayList<>();
  private ReusedDatabase storage;
  private final MovedTime timers = new MovedTime();

  /** Lets the node poll once after each look at the condition. */
  ConditionFactory eventually() {
    return await()
        .atMost(Duration.ofMinutes(2))
        .pollInSameThread()
        .pollDelay(Duration.ZERO)
        .pollInterval((count, last) -> Duration.ofMillis(Math.min(5L * count, 50)))
        .conditionEvaluationListener(condition -> timers.advance(POLL_INTERVAL));
  }

  /** Returns once the node has asked this several times more, and so has acted on an answer. */
  void awaitMoreRequests(String method) {
    int before = provider.count(method);
    eventually().until(() -> provider.count(method) > before + 3);
  }

  static Secret newSecret() {
    return new Secret(Bytes32.random(new SecureRandom()));
  }

  static LedgerCall reveal(Secret... secrets) {
    return new LedgerCall.RevealSecrets(List.of(secrets));
  }

  static Address newAddress() {
    return PrivateKey.random(new SecureRandom()).address();
  }

  static void assertRefused(Runnable action, Reason reason, String words) {
    assertThatThrownBy(action::run)
        .satisfies(
            error -> {
              RefusedException refusal =
                  RefusedException.in(error).orElseThrow(() -> new AssertionError(error));
              assertThat(refusal).hasMessageContaining(words);
              assertThat(refusal.reason()).isEqualTo(reason);
            });
  }

  /**
   * The books must hold all that the node's transactions took from its wallet. Gives their notes.
   */
  List<String> assertBookedSince(BigInteger balanceBefore) {
    List<BookEntry> entries =
        database.read(handle -> BookTable.slice(handle, 0)).join().map(BookTable.Row::entry).rows();
    assertThat(
            entries.stream()
                .map(entry -> entry.changeOf(BookAccount.WALLET))
                .reduce(balanceBefore, BigInteger::add))
        .isEqualTo(chain.balance(COIN, key.address()));
    return entries.stream().map(entry -> entry.occasion().note()).toList();
  }

  void awaitAlarm(Chain node, String words) {
    eventually()
        .untilAsserted(
            () -> assertThat(node.status().alarms()).anyMatch(alarm -> alarm.contains(words)));
  }

  /** A failed poll's alarm goes only when the next has ended, which is after its results show. */
  void awaitNoAlarm(Chain node) {
    eventually().untilAsserted(() -> assertThat(node.status().alarms()).isEmpty());
  }

  @BeforeEach
  void startChain() throws IOException {
    chain = TestChain.acquire();
    scheduler = new Scheduler(new ChainTime(chain.clock(), timers));
    provider = new FaultyProvider(chain);
    spare = new FaultyProvider(chain);
    storage = ReusedDatabase.acquire();
    database = storage.get();
    key = chain.fundedKey();
    peer = chain.fundedKey();
    channel = TestChannel.between(key, peer, chain.ledger);
  }

  @AfterEach
  void stopChain() {
    try {
      started.forEach(Chain::close);
      provider.close();
      spare.close();
      timers.cancelAll();
      storage.close();
    } finally {
      chain.close();
    }
  }

  ChainConfig config(URI... urls) {
    return config(chain.ledger, chain.startBlock, token(chain.token, "TST", 18), urls);
  }

  ChainConfig config(LedgerId ledger, long startBlock, AssetConfig token, URI... urls) {
    Timing timing = new Timing(Duration.ofHours(2), Duration.ofMinutes(1), STALENESS, INCLUSION);
    return new ChainConfig(
        ledger,
        List.of(urls),
        startBlock,
        tag == null ? Finality.depth(confirmations) : tag,
        POLL_INTERVAL,
        timing,
        TestChannel.TIMEOUT,
        Duration.ofHours(4),
        List.of(AssetConfig.ETHER, token));
  }

  static AssetConfig token(Address address, String symbol, int decimals) {
    return new AssetConfig(address, symbol, decimals, AssetConfig.DEFAULT_FEE);
  }

  Chain connect(ChainConfig config) {
    Chain node = Chain.connect(config, key, database, scheduler);
    started.add(node);
    return node;
  }

  /** A node on the one provider, whose events go to {@link #events}. */
  Chain start() {
    return watching(connect(config(provider.url())));
  }

  Chain startWithSpare() {
    return watching(connect(config(provider.url(), spare.url())));
  }

  CompletableFuture<?> record(List<ChainEvent> batch) {
    return CompletableFuture.completedFuture(events.addAll(batch));
  }

  /** The database goes first, so the node can store nothing on its way out. */
  void kill(Chain node) {
    database.close();
    node.close();
    started.remove(node);
    database = storage.reopen();
  }

  /** Mines until the future completes. */
  <T> T mined(CompletableFuture<T> future) {
    mineUntil(future::isDone);
    return future.join();
  }

  void mineUntil(BooleanSupplier condition) {
    eventually()
        .until(
            () -> {
              chain.mine(1);
              return condition.getAsBoolean();
            });
  }

  /** Confirms every block so far, and waits for the node to have read them. */
  void confirm(Chain node) {
    chain.mine(confirmations);
    awaitCaughtUp(node);
  }

  void awaitCaughtUp(Chain node) {
    long target = chain.head() - confirmations;
    eventually()
        .untilAsserted(
            () -> {
              assertThat(node.status().confirmedBlock()).as("%s", node.status()).isEqualTo(target);
              assertThat(node.view().fresh()).as("%s", node.status()).isTrue();
            });
  }

  private Chain watching(Chain node) {
    node.watch(
        new ChainListener() {
          @Override
          public CompletableFuture<?> opened(List<ChannelParams> channels) {
            opened.addAll(channels);
            return CompletableFuture.completedFuture(null);
          }

          @Override
          public CompletableFuture<?> deliver(List<ChainEvent> confirmed) {
            return record(confirmed);
          }
        });
    awaitCaughtUp(node);
    return node;
  }
}

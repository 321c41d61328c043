package io.sluice.hub.chain;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.read.ListAppender;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.chain.FaultyProvider.Reply;
import io.sluice.hub.chain.ledger.TokenContracts;
import io.sluice.hub.chain.rpc.EthClient;
import io.sluice.hub.chain.watcher.Watcher;
import io.sluice.persistence.chain.CursorTable;
import io.sluice.persistence.chain.OutboxCall;
import io.sluice.persistence.chain.OutboxTables;
import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.chain.ChainView;
import io.sluice.protocol.chain.Gas;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Secret;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;

/** Providers that are down, behind, forgetful or wrong. */
class ProviderFaultsTest extends ChainFixture {
  private static final String LOGS = "eth_getLogs";
  private static final String BLOCK = "eth_getBlockByNumber";
  private static final String RECEIPT = "eth_getTransactionReceipt";
  private static final Reply OUTAGE = new Reply(503, Reply.error(-32000, "sorry").body());
  private static final Reply INDEXING = Reply.error(-32000, "transaction indexing is in progress");

  @Test
  void aDepositOutlastsQuotasOutagesAndIndexingAtEveryStep() {
    chain.mint(key.address(), 5);
    Chain node = start();
    List<Reply> faults =
        List.of(OUTAGE, new Reply(402, ""), Reply.error(-32005, "request rate exceeded"), INDEXING);
    // More than one request's tries, so that the polls must carry on where those end.
    for (String method : List.of("eth_estimateGas", "eth_sendRawTransaction", RECEIPT, LOGS)) {
      failFirst(6, method, faults);
    }
    failFirst(4, "eth_call", faults);

    mined(node.submit("deposit", channel.deposit(chain.token, 5), null));
    confirm(node);

    assertThat(events).containsExactly(channel.deposited(chain.token, 5));
  }

  @Test
  void aCallThatAProviderWillNotEstimateWaitsAndHoldsUpNoOther() {
    Chain node = start();
    provider.on(
        "eth_estimateGas",
        request ->
            request.params().at("/0/value").asText().equals("0x1")
                ? Reply.error(-32603, "Internal error")
                : request.passOn());
    CompletableFuture<Bytes32> first = node.submit("first", channel.deposit(COIN, 1), null);
    awaitAlarm(node, "Internal error");

    mined(node.submit("second", channel.deposit(COIN, 2), null));
    assertThat(first).isNotDone();
    provider.clearFaults();

    mined(first);
    confirm(node);
    assertThat(events).containsExactly(channel.deposited(COIN, 2), channel.deposited(COIN, 3));
  }

  @Test
  void aDeploymentOutlastsAnOutageALostAnswerAndIndexing() {
    failFirst(4, "eth_chainId", List.of(OUTAGE));
    failFirst(4, "eth_estimateGas", List.of(OUTAGE));
    failFirst(10, RECEIPT, List.of(INDEXING));
    provider.on(
        "eth_sendRawTransaction",
        request -> {
          request.passOn();
          return OUTAGE;
        });
    CompletableFuture<Address> token =
        CompletableFuture.supplyAsync(
            () -> {
              try (Deployer deployer = Deployer.connect(provider.url(), key, scheduler)) {
                Address address = deployer.deployTestToken().address();
                deployer.awaitAll();
                return address;
              }
            });
    eventually().until(() -> chain.nonce(key.address()) == 1);
    provider.on("eth_sendRawTransaction", request -> Reply.error(-32000, "nonce too low"));

    eventually().until(token::isDone);

    assertThat(chain.balance(token.join(), key.address())).isZero();
  }

  @Test
  void catchesUpThroughRangeLimitsRateLimitsAndTimeouts() {
    boolean soak = Boolean.getBoolean("sluice.soak");
    int cap = soak ? 1000 : 20;
    List<ChainEvent> expected = depositsOver(cap * (soak ? 50 : 15));
    List<Reply> refusals =
        List.of(
            Reply.error(-32602, "invalid params"),
            Reply.error(-32005, "limit exceeded"),
            new Reply(413, ""),
            new Reply(429, "slow down"),
            Reply.SILENCE);
    AtomicInteger refused = new AtomicInteger();
    provider.on(
        LOGS,
        request ->
            request.width() <= cap
                ? request.passOn()
                : refusals.get(refused.getAndIncrement() % refusals.size()));
    long id = chain.ledger.chainId();
    EthClient shortTimeout =
        new EthClient(List.of(provider.url()), id, Duration.ofMillis(soak ? 2000 : 500), scheduler);

    try (Watcher watcher =
        new Watcher(
            config(provider.url()), shortTimeout, new CursorTable(database, id), scheduler)) {
      watcher.start(this::record);
      eventually().atMost(Duration.ofMinutes(8)).until(() -> watcher.view(Gas.NONE).fresh());
    }

    assertThat(events).isEqualTo(expected);
    assertThat(refused).hasValueGreaterThanOrEqualTo(refusals.size());
  }

  @Test
  void aBacklogShowsItsProgressAndTakesLittleMoreThanARequestARange() {
    chain.mine(200);
    chain.transact(peer, channel.deposit(COIN, 1));
    chain.mine(confirmations);
    long half = chain.head() - 100;
    AtomicBoolean held = new AtomicBoolean(true);
    provider.on(
        LOGS,
        request -> {
          long from = Long.decode(request.params().at("/0/fromBlock").asText());
          if (held.get() && from > half && from < half + 50) {
            return Reply.HANG_UP;
          }
          return request.width() > 5 ? Reply.error(-32005, "too wide") : request.passOn();
        });
    Chain node = connect(config(provider.url()));
    node.watch(this::record);
    eventually()
        .untilAsserted(
            () ->
                assertThat(node.status().alarms())
                    .filteredOn(Watcher::isBacklogAlarm)
                    .singleElement()
                    .asString()
                    .containsPattern("with 9\\d blocks to go"));
    int queries = provider.count(LOGS);
    int blocks = provider.count("eth_getBlockByNumber");

    held.set(false);
    awaitCaughtUp(node);

    assertThat(provider.count(LOGS) - queries).isLessThan(30);
    assertThat(provider.count("eth_getBlockByNumber") - blocks).isLessThan(30);
    awaitNoAlarm(node);
  }

  @Test
  void catchesUpThroughAProviderThatAnswersWideRangesWithNothing() {
    List<ChainEvent> expected = depositsOver(200);
    provider.on(
        LOGS, request -> request.width() > 160 ? Reply.result(List.of()) : request.passOn());

    start();

    assertThat(events).isEqualTo(expected);
  }

  @Test
  void aDisputeDuringAnOutageIsSeenAndAnsweredAfterIt() {
    Chain node = start();
    provider.goDown();
    chain.transact(peer, channel.dispute(channel.aliceHalf(1, COIN, 1, 0)));
    chain.mine(5);
    awaitAlarm(node, "cannot be reached");
    provider.clearFaults();
    awaitCaughtUp(node);
    Instant deadline = ((ChainEvent.Disputed) events.get(0)).deadline();

    provider.goDown();
    CompletableFuture<Bytes32> answer =
        node.submit("answer", channel.dispute(channel.aliceHalf(2, COIN, 2, 0)), deadline);
    eventually().until(() -> !storedCalls().isEmpty());
    provider.clearFaults();
    mined(answer);
    confirm(node);

    assertThat(events)
        .extracting(event -> ((ChainEvent.Disputed) event).aliceHalf().version())
        .containsExactly(1L, 2L);
  }

  @Test
  void aLogThatIsLeftOutStopsTheCursorUntilItIsServed() {
    Chain node = start();
    chain.transact(peer, channel.deposit(COIN, 1));
    confirm(node);
    List<ChainEvent> expected = new ArrayList<>(events);

    // First the log that a later one follows, then the last of all.
    for (int hidden = 1; hidden <= 2; hidden++) {
      long block = chain.head() + hidden;
      provider.leaveOutLogs(log -> isIn(log, block));
      for (int i = 0; i < 2; i++) {
        chain.transact(peer, channel.deposit(COIN, 1));
        expected.add(channel.deposited(COIN, expected.size() + 1));
      }
      chain.mine(confirmations);
      awaitAlarm(node, "left out log");
      assertThat(node.status().confirmedBlock()).isLessThan(block);
      provider.clearFaults();
      awaitCaughtUp(node);
      assertThat(events).isEqualTo(expected);
    }
  }

  @Test
  void aReadFailsRatherThanOmitWhatTheProviderLeftOut() {
    Secret secret = newSecret();
    chain.transact(peer, channel.deposit(COIN, 1));
    chain.transact(peer, reveal(secret));
    chain.transact(peer, channel.close(Half.empty(key.address()), COIN));
    chain.mine(confirmations);
    provider.leaveOutLogs(log -> true);
    Chain alone = connect(config(provider.url()));

    assertRefused(
        alone.readReveals(Set.of(secret.hash()))::join, Reason.CHAIN_UNREACHABLE, "left out");
    assertRefused(alone.readChannel(channel.params())::join, Reason.CHAIN_UNREACHABLE, "left out");

    alone.close();
    Chain node = connect(config(provider.url(), spare.url()));

    assertThat(node.readChannel(channel.params()).join()).hasSize(3);
  }

  @Test
  void aStatusThatTheLedgerDoesNotHaveTurnsAReadToTheNextProvider() {
    chain.transact(peer, channel.deposit(COIN, 1));
    chain.mine(confirmations);
    Chain node = connect(config(provider.url(), spare.url()));
    provider.on(
        "eth_call", request -> Reply.result("0x" + "0".repeat(63) + "9" + "0".repeat(8 * 64)));

    assertThat(node.readChannel(channel.params()).join()).hasSize(1);
  }

  @Test
  void aLogOfAnotherContractOrOfADroppedBlockIsRejected() {
    Chain node = start();
    Map<String, String> forgeries =
        Map.of("address", chain.token.toString(), "blockHash", Bytes32.ZERO.toString());
    forgeries.forEach(
        (field, value) -> {
          int before = events.size();
          provider.on(
              LOGS,
              request ->
                  Reply.result(
                      request
                          .realResult()
                          .valueStream()
                          .map(log -> ((ObjectNode) log).put(field, value))
                          .toList()));
          chain.transact(peer, channel.deposit(COIN, 1));
          chain.mine(confirmations);
          awaitAlarm(node, field.equals("address") ? "another contract's" : "not on its chain");
          assertThat(events).hasSize(before);
          provider.clearFaults();
          awaitCaughtUp(node);
        });

    assertThat(events).containsExactly(channel.deposited(COIN, 1), channel.deposited(COIN, 2));
  }

  @Test
  void theSpareTakesOverWhateverTheFirstProviderDoes() {
    List<Runnable> faults =
        List.of(
            provider::goDown,
            () -> provider.leaveOutLogs(log -> true),
            () -> provider.onEverything(request -> new Reply(429, "")),
            () -> provider.on("eth_estimateGas", request -> OUTAGE),
            () -> provider.onEverything(request -> new Reply(200, "<html>sign in</html>")),
            () -> provider.onEverything(request -> Reply.result("garbage")),
            () -> provider.on(BLOCK, request -> Reply.result(null)),
            () -> provider.on("eth_call", request -> Reply.result("0x01")),
            () -> provider.on("eth_call", request -> Reply.error(3, "execution reverted")),
            () -> provider.on(LOGS, request -> Reply.error(3, "execution reverted")),
            () -> provider.on("eth_getTransactionReceipt", request -> Reply.result(null)),
            () ->
                provider.on(
                    "eth_sendRawTransaction", request -> Reply.error(-32000, "not allowed")));
    List<ChainEvent> expected = new ArrayList<>();
    for (Runnable fault : faults) {
      try (Chain node = startWithSpare()) {
        fault.run();
        expected.add(channel.deposited(COIN, expected.size() + 1));
        mined(node.submit("deposit " + expected.size(), channel.deposit(COIN, 1), null));
        confirm(node);
        assertThat(events).isEqualTo(expected);
      }
      provider.clearFaults();
    }
  }

  @Test
  void aProviderThatStandsStillIsLeftForOneThatDoesNot() {
    Chain node = startWithSpare();
    provider.freeze();
    Address recipient = newAddress();
    CompletableFuture<Bytes32> deposit = node.submit("deposit", channel.deposit(COIN, 1), null);
    eventually().until(() -> provider.count("eth_sendRawTransaction") > 0);
    chain.transact(peer, TokenContracts.transfer(COIN, Amount.of(9), recipient));

    chain.advanceTime(STALENESS);
    mined(deposit);
    confirm(node);

    assertThat(events).containsExactly(channel.deposited(COIN, 1));
    assertThat(node.balance(COIN, recipient).join()).isEqualTo(9);
  }

  @Test
  void aProviderThatFallsBehindTurnsNoTimeBack() {
    provider.freeze();
    chain.advanceTime(Duration.ofMinutes(1));
    chain.mine(10);
    Chain node = connect(config(spare.url(), provider.url()));
    node.watch(this::record);
    awaitCaughtUp(node);
    ChainView before = node.view();

    spare.goDown();

    awaitAlarm(node, "lacks block");
    assertThat(node.view()).usingRecursiveComparison().ignoringFields("gas").isEqualTo(before);
    assertRefused(node.balance(COIN, key.address())::join, Reason.CHAIN_UNREACHABLE, "is behind");
  }

  @Test
  void aProviderThatComesBackOnAnotherChainIsNotUsed() {
    Chain node = start();
    provider.goDown();
    awaitAlarm(node, "cannot be reached");

    provider.onEverything(
        request -> request.method().equals("eth_chainId") ? Reply.result("0x1") : Reply.HANG_UP);

    awaitAlarm(node, "serves chain 1, not 31337");
  }

  @Test
  void noKeyOfAUrlAndNoSecretReachesALogOrAnError() {
    ch.qos.logback.classic.Logger root =
        (ch.qos.logback.classic.Logger) LoggerFactory.getLogger("io.sluice");
    ListAppender<ILoggingEvent> log = new ListAppender<>();
    log.start();
    root.addAppender(log);
    Level level = root.getLevel();
    root.setLevel(Level.TRACE);
    URI url =
        URI.create(
            "http://user:hidden-password@"
                + provider.url().getAuthority()
                + "/v3/hidden%2Bpath?key=hidden%2Bquery");
    String basic =
        Base64.getEncoder().encodeToString("user:hidden-password".getBytes(StandardCharsets.UTF_8));
    Function<FaultyProvider.Request, Reply> echo =
        request ->
            Reply.error(
                -32000,
                String.join(
                    " ",
                    "echo",
                    request.uri().toString(),
                    request.uri().getPath(),
                    request.uri().getQuery(),
                    request.authorization(),
                    request.params().toString()));
    Secret secret = newSecret();
    List<String> shown = new ArrayList<>();
    try (Chain node = connect(config(url))) {
      node.watch(this::record);
      provider.on(
          "eth_estimateGas",
          request -> new Reply(200, echo.apply(request).body().replace("echo", "reverted")));
      shown.add(traceOf(node.submit("reveal", reveal(secret), null)::join));
      provider.onEverything(echo);
      awaitAlarm(node, "echo");
      shown.add(node.status() + " " + node.config());
      shown.add(traceOf(node.balance(COIN, key.address())::join));
      shown.add(traceOf(() -> connect(config(url))));
      shown.add(traceOf(() -> Wallets.connect(url)));
      provider.goDown();
      shown.add(traceOf(() -> Deployer.connect(url, key)));
    } finally {
      root.detachAppender(log);
      root.setLevel(level);
    }

    List<ILoggingEvent> lines;
    // The logger is the whole JVM's, so another test's thread may still be adding a line.
    synchronized (log) {
      lines = List.copyOf(log.list);
    }
    assertThat(lines).anyMatch(line -> line.getFormattedMessage().contains("Basic ..."));
    lines.forEach(
        line ->
            shown.add(
                line.getFormattedMessage()
                    + ThrowableProxyUtil.asString(line.getThrowableProxy())));
    assertThat(String.join("\n", shown))
        .doesNotContain(
            "hidden", basic.substring(0, 16), secret.value().toString().substring(2, 18));
  }

  private void failFirst(int requests, String method, List<Reply> faults) {
    AtomicInteger asked = new AtomicInteger();
    provider.on(
        method,
        request -> {
          int number = asked.getAndIncrement();
          return number < requests ? faults.get(number % faults.size()) : request.passOn();
        });
  }

  private static String traceOf(Runnable failing) {
    StringWriter trace = new StringWriter();
    assertThatThrownBy(failing::run)
        .satisfies(error -> error.printStackTrace(new PrintWriter(trace)));
    return trace.toString();
  }

  private static boolean isIn(JsonNode log, long block) {
    return Long.decode(log.path("blockNumber").asText()) == block;
  }

  private List<OutboxCall> storedCalls() {
    return new OutboxTables(database, chain.ledger.chainId()).load().join().calls();
  }

  private List<ChainEvent> depositsOver(int blocks) {
    List<ChainEvent> deposits = new ArrayList<>();
    for (int total = 1; total <= 5; total++) {
      chain.transact(peer, channel.deposit(COIN, 1));
      chain.mine(blocks / 5);
      deposits.add(channel.deposited(COIN, total));
    }
    return deposits;
  }
}

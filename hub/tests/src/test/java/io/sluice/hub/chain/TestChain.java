package io.sluice.hub.chain;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.sluice.hub.chain.ledger.LedgerCalls;
import io.sluice.hub.chain.ledger.TokenContracts;
import io.sluice.hub.chain.rpc.ContractCall;
import io.sluice.hub.devnet.Anvil;
import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.LedgerId;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.math.BigInteger;
import java.net.HttpURLConnection;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.awaitility.Awaitility;

/**
 * Anvil with a ledger and a token, and a clock that shows the time of the last block mined here.
 * Closing it takes the chain back to its deployment, for the next test.
 */
final class TestChain implements AutoCloseable {
  static final Amount INITIAL_BALANCE = new Amount(BigInteger.TEN.pow(21));

  private static final ObjectMapper JSON = new ObjectMapper();

  /** With its usual history, anvil takes half an hour to mine the longest test's blocks. */
  private static final int STATES_KEPT = 512;

  /** Their processes end with the JVM. */
  private static final Queue<TestChain> IDLE = new ConcurrentLinkedQueue<>();

  final LedgerId ledger;
  final Address token;
  final long startBlock;

  private final Anvil anvil;
  private Runnable reset = () -> {};
  private volatile Instant now = Instant.EPOCH;

  private TestChain() throws IOException {
    Path directory = Files.createTempDirectory(Path.of("target"), "anvil");
    anvil =
        Anvil.start(
            Anvil.Options.loggingTo(directory.resolve("anvil.log"))
                .withArguments(
                    "--hardfork",
                    "cancun",
                    "--auto-impersonate",
                    "--prune-history",
                    Integer.toString(STATES_KEPT)));
    try (Deployer deployer = Deployer.connect(url(), fundedKey())) {
      Deployer.Deployment deployment = deployer.deployLedger();
      ledger = new LedgerId(deployer.chainId(), deployment.address());
      token = deployer.deployTestToken().address();
      startBlock = deployer.await(deployment.transaction());
      deployer.awaitAll();
    }
  }

  /** A chain that no other test uses until it is closed. */
  static TestChain acquire() throws IOException {
    TestChain idle = IDLE.poll();
    TestChain chain = idle == null ? new TestChain() : idle;
    chain.reset = chain.fork();
    // Anvil prunes states by block hash, so no block may equal one of an earlier test.
    chain.rpc("anvil_setCoinbase", PrivateKey.random(new SecureRandom()).address().toString());
    // A snapshot does not restore the base fee.
    chain.rpc("anvil_setNextBlockBaseFeePerGas", hex(1_000_000_000L));
    chain.mine(3); // A node reads the state of the confirmed block, and older ones are pruned.
    return chain;
  }

  static String hex(long number) {
    return "0x" + Long.toHexString(number);
  }

  URI url() {
    return anvil.rpcUrl();
  }

  Clock clock() {
    InstantSource source = () -> now;
    return source.withZone(ZoneOffset.UTC);
  }

  Instant now() {
    return now;
  }

  /** Moves the clock, and not the chain. */
  void shiftClock(Duration by) {
    now = now.plus(by);
  }

  PrivateKey fundedKey() {
    PrivateKey key = PrivateKey.random(new SecureRandom());
    setBalance(key.address(), INITIAL_BALANCE.units());
    return key;
  }

  void setBalance(Address owner, BigInteger wei) {
    rpc("anvil_setBalance", owner.toString(), "0x" + wei.toString(16));
  }

  BigInteger balance(Address asset, Address owner) {
    try (Wallets wallets = Wallets.connect(url())) {
      return wallets.balance(asset, owner);
    }
  }

  void mint(Address owner, long units) {
    transact(fundedKey(), TokenContracts.mint(token, Amount.of(units), owner));
  }

  /** Mines a call in a block of its own, past any node. */
  void transact(PrivateKey sender, ContractCall call) {
    // On a busy machine, anvil's eth_sendTransactionSync now and then gives no answer.
    String hash = rpc("eth_sendTransaction", request(sender, call)).asText();
    JsonNode receipt =
        Awaitility.await()
            .atMost(Duration.ofMinutes(1))
            .pollInSameThread()
            .pollInterval(Duration.ofMillis(2))
            .until(() -> rpc("eth_getTransactionReceipt", hash), JsonNode::isObject);
    assertThat(receipt.path("status").asText()).as("%s", receipt).isEqualTo("0x1");
  }

  void transact(PrivateKey sender, LedgerCall call) {
    transact(sender, toCall(call));
  }

  /** For while mining is paused: the call waits for the next block. */
  void enqueue(PrivateKey sender, LedgerCall call) {
    rpc("eth_sendTransaction", request(sender, toCall(call)));
  }

  private static Map<String, String> request(PrivateKey sender, ContractCall call) {
    return Map.of(
        "from",
        sender.address().toString(),
        "to",
        String.valueOf(call.target()),
        "value",
        "0x" + call.value().toString(16),
        "data",
        call.data().toString());
  }

  ContractCall toCall(LedgerCall call) {
    BigInteger value =
        call instanceof LedgerCall.Deposit deposit && deposit.asset().isZero()
            ? deposit.amount().units()
            : BigInteger.ZERO;
    return new ContractCall(ledger.contract(), value, LedgerCalls.encode(call));
  }

  long head() {
    return Long.decode(rpc("eth_blockNumber").asText());
  }

  long nonce(Address sender) {
    return Long.decode(rpc("eth_getTransactionCount", sender.toString(), "latest").asText());
  }

  void mine(long blocks) {
    rpc("anvil_mine", hex(blocks), "0x0");
    now =
        Instant.ofEpochSecond(
            Long.decode(rpc("eth_getBlockByNumber", "latest", false).path("timestamp").asText()));
  }

  /** Mines one block, this much later. */
  void advanceTime(Duration time) {
    rpc("evm_increaseTime", time.toSeconds());
    mine(1);
  }

  /** From now on a transaction waits for {@link #mine}. */
  void pauseMining() {
    rpc("evm_setAutomine", false);
  }

  List<JsonNode> waitingTransactions() {
    return rpc("txpool_content")
        .valueStream()
        .flatMap(JsonNode::valueStream)
        .flatMap(JsonNode::valueStream)
        .toList();
  }

  /** Gives what drops every block that is mined after this call. */
  Runnable fork() {
    String snapshot = rpc("evm_snapshot").asText();
    return () -> assertThat(rpc("evm_revert", snapshot).asBoolean()).isTrue();
  }

  JsonNode rpc(String method, Object... params) {
    JsonNode answer = exchange(method, params);
    assertThat(answer.has("error")).as("%s: %s", method, answer).isFalse();
    return answer.path("result");
  }

  JsonNode exchange(String method, Object params) {
    try {
      byte[] body =
          JSON.writeValueAsBytes(
              Map.of("jsonrpc", "2.0", "id", 1, "method", method, "params", params));
      // Every request passes here, and this takes less processor time than an HttpClient.
      HttpURLConnection http = (HttpURLConnection) url().toURL().openConnection();
      http.setRequestProperty("Content-Type", "application/json");
      http.setDoOutput(true);
      http.getOutputStream().write(body);
      try (InputStream answer = http.getInputStream()) {
        return JSON.readTree(answer.readAllBytes());
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {
    pauseMining();
    rpc("anvil_dropAllTransactions");
    mine(1); // Ends only after any block that was being mined.
    if (head() >= STATES_KEPT) {
      anvil.close();
      return;
    }
    reset.run();
    rpc("evm_setAutomine", true);
    IDLE.add(this);
  }
}

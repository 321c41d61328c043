package io.sluice.it.release;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.sluice.hub.chain.Deployer;
import io.sluice.hub.devnet.Anvil;
import io.sluice.hub.home.ShiftedClock;
import io.sluice.hub.http.RpcClient;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HexFormat;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.zip.GZIPInputStream;

/** Anvil at any date, and the clock that its nodes share. */
final class LocalChain implements AutoCloseable {
  static final long ID = 31_337;
  static final String COIN = Address.ZERO.toString();

  private static final long BLOCK_MILLIS = 250;

  private final Anvil anvil;
  private final RpcClient provider;
  private final Path clockFile;
  private final ShiftedClock clock;
  private final ScheduledExecutorService miner = Executors.newSingleThreadScheduledExecutor();
  private boolean mining;

  private LocalChain(Path directory, Instant time, String... arguments) throws IOException {
    anvil =
        Anvil.start(
            Anvil.Options.loggingTo(directory.resolve("anvil.log")).withArguments(arguments));
    provider = new RpcClient(anvil.rpcUrl(), "none");
    clockFile = directory.resolve("clock");
    clock = new ShiftedClock(clockFile);
    setTime(time);
    miner.scheduleWithFixedDelay(this::mineIfAsked, 0, BLOCK_MILLIS, TimeUnit.MILLISECONDS);
  }

  /** A new chain, which mines. */
  static LocalChain startingAt(Path directory, Instant time) throws IOException {
    LocalChain chain =
        new LocalChain(directory, time, "--no-mining", "--timestamp", "" + time.getEpochSecond());
    chain.setMining(true);
    return chain;
  }

  /** One that goes on from a {@link #state}, and does not mine yet. */
  static LocalChain from(Path state, Instant time) throws IOException {
    LocalChain chain =
        new LocalChain(state.getParent(), time, "--no-mining", "--load-state", state.toString());
    // Anvil has kept no earlier state, and a node reads that of its last confirmed block.
    chain.ask("anvil_mine", 2);
    return chain;
  }

  URI url() {
    return anvil.rpcUrl();
  }

  Instant now() {
    return clock.instant();
  }

  void shareClock(Path home) throws IOException {
    Files.createSymbolicLink(home.resolve(ShiftedClock.LINK), clockFile);
  }

  /** Deploys a token, and gives each of anvil's funded accounts plenty of it. */
  String deployToken() {
    try (Deployer deployer = Deployer.connect(url(), Anvil.devKey(0))) {
      Address token = deployer.deployTestToken().address();
      for (int account = 0; account < Anvil.DEV_ACCOUNTS; account++) {
        deployer.mint(token, Amount.of(1_000_000_000_000L), Anvil.devKey(account).address());
      }
      deployer.awaitAll();
      return token.toString();
    }
  }

  synchronized void setMining(boolean on) {
    mining = on;
  }

  synchronized void advance(Duration time) throws IOException {
    setTime(now().plus(time));
  }

  long head() {
    return Long.decode(ask("eth_blockNumber").asText());
  }

  long pendingTransactions() {
    return Long.decode(ask("txpool_status").path("pending").asText());
  }

  /** Accounts, blocks and receipts, as JSON. Pending transactions are not in it. */
  byte[] state() throws IOException {
    byte[] zipped = HexFormat.of().parseHex(ask("anvil_dumpState").asText().substring(2));
    try (InputStream json = new GZIPInputStream(new ByteArrayInputStream(zipped))) {
      return json.readAllBytes();
    }
  }

  @Override
  public void close() {
    setMining(false);
    miner.shutdown();
    anvil.close();
  }

  private void setTime(Instant time) throws IOException {
    ask("evm_setTime", time.getEpochSecond());
    clock.setShift(Duration.between(Instant.now(), time));
  }

  private synchronized void mineIfAsked() {
    if (mining) {
      ask("evm_mine");
    }
  }

  private JsonNode ask(String method, Object... params) {
    return provider.call(method, new ObjectMapper().valueToTree(params));
  }
}

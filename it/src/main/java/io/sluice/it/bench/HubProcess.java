package io.sluice.it.bench;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.config.Endpoint;
import io.sluice.hub.config.NodeConfig;
import io.sluice.hub.config.PolicyConfig;
import io.sluice.hub.devnet.Polling;
import io.sluice.hub.home.Home;
import io.sluice.hub.home.PrivateFiles;
import io.sluice.hub.home.RunningNode;
import io.sluice.hub.key.Keystore;
import io.sluice.hub.rpc.RpcClient;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import io.sluice.wire.tcp.PeerAddress;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** The shipped hub with its shipped settings, started as an operator starts it. */
final class HubProcess implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofMinutes(3);

  private final Path home;
  private final Address address;
  private final long bytesAtStart;
  private final Process process;

  private HubProcess(Path home, Address address, Path password) throws IOException {
    this.home = home;
    this.address = address;
    this.bytesAtStart = databaseBytes(home);
    String launcher = Path.of(System.getProperty("sluice.checkout"), "sluice").toString();
    this.process =
        new ProcessBuilder(
                launcher, "run", "--home", home.toString(), "--password-file", password.toString())
            .redirectErrorStream(true)
            .redirectOutput(home.resolveSibling("hub.log").toFile())
            .start();
    Runtime.getRuntime().addShutdownHook(new Thread(process::destroyForcibly));
  }

  static HubProcess start(Path home, BenchChain chain) throws IOException {
    PrivateKey key = PrivateKey.random(new SecureRandom());
    Endpoint any = Endpoint.ANY_LOOPBACK_PORT;
    String password = Bytes32.random(new SecureRandom()).toString();
    Home.create(
        home,
        new NodeConfig(true, any, any, any, null, PolicyConfig.DEFAULT, List.of(chain.config())),
        Keystore.encrypt(key, password, Keystore.Strength.LIGHT));
    Path passwordFile = home.resolveSibling("password");
    PrivateFiles.write(passwordFile, password);
    chain.giveGas(key.address());
    HubProcess hub = new HubProcess(home, key.address(), passwordFile);
    Polling.until(() -> RunningNode.in(home).isPresent() || !hub.process.isAlive(), PATIENCE);
    return hub;
  }

  Address address() {
    return address;
  }

  PeerAddress peerAddress() {
    Endpoint wire = Objects.requireNonNull(running().wire());
    return new PeerAddress(address, wire.host(), wire.port());
  }

  /**
   * The spendable balances as the hub has them: the peer's, then its own. Empty while a lock is
   * open.
   */
  List<Amount> balancesOf(ChannelId channel) {
    JsonNode state =
        new RpcClient(running().apiUrl(), Home.apiTokenIn(home))
            .call(
                "chan_getChannelState",
                RpcClient.params().put("channelAddress", channel.toString()));
    return state.at("/locked/0").asText().equals("0")
        ? state
            .at("/balances/0/amount")
            .valueStream()
            .map(amount -> Amount.parse(amount.asText()))
            .toList()
        : List.of();
  }

  /** By how many bytes the database's files have grown, once the hub has stopped cleanly. */
  long stopAndMeasureGrowth() throws IOException {
    close();
    return databaseBytes(home) - bytesAtStart;
  }

  @Override
  public void close() {
    process.destroy();
    process.onExit().join();
  }

  private RunningNode running() {
    return RunningNode.in(home)
        .orElseThrow(
            () ->
                new IllegalStateException(
                    "the hub is not running: see " + home.resolveSibling("hub.log")));
  }

  private static long databaseBytes(Path home) throws IOException {
    try (Stream<Path> files = Files.walk(home.resolve("database"))) {
      return files.filter(Files::isRegularFile).mapToLong(file -> file.toFile().length()).sum();
    }
  }
}

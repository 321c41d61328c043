package io.sluice.it.release;

import io.sluice.hub.home.PrivateFiles;
import io.sluice.persistence.TestPostgres;
import io.sluice.persistence.database.DatabaseUrl;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A chain and nodes that are set up with the commands, as the docs tell. Each home keeps the
 * settings that {@code init} wrote. The environment only makes the chain's blocks count sooner.
 */
final class ProcessNetwork implements AutoCloseable {
  static final String PASSWORD = "a password for tests";
  static final long TOKENS = 10_000_000;
  static final long WEI = 1_000_000_000_000_000_000L;

  private static final Map<String, String> QUICK_BLOCKS =
      Map.of(
          "SLUICE_CONF_CHAINS_31337_CONFIRMATIONS", "1",
          "SLUICE_CONF_CHAINS_31337_POLL_INTERVAL", "100ms");

  final LocalChain chain;
  final String token;

  private final Path directory;
  private final Path password;
  private final List<NodeProcess> nodes = new ArrayList<>();
  private String ledger = "";

  ProcessNetwork(Path directory, Instant time) throws IOException {
    this.directory = directory;
    password = Files.writeString(directory.resolve("password"), PASSWORD);
    chain = LocalChain.startingAt(directory, time);
    token = chain.deployToken();
  }

  /** It comes first, deploys the ledger, and has anvil's account 1. The peers have the next. */
  NodeProcess hub(Build build, int port, @Nullable DatabaseUrl database) throws Exception {
    NodeProcess hub = init(build, "hub", database, "--hub", "--listen", "127.0.0.1:" + port);
    String deployed =
        Build.outputOf(build.sluice(hub.home, "deploy", "--json", "--password-file", password));
    ledger = NodeApi.JSON.readTree(deployed).required("ledger").asText();
    return hub;
  }

  NodeProcess peer(Build build, String name, @Nullable DatabaseUrl database) throws Exception {
    return init(build, name, database, "--ledger", ledger);
  }

  /** A machine of a cluster, on a copy of the home of a hub that has not run. */
  NodeProcess machineOf(NodeProcess hub, String name) throws IOException {
    Path home = directory.resolve(name);
    PrivateFiles.copyTree(hub.home, home);
    Map<String, String> environment = new HashMap<>(QUICK_BLOCKS);
    environment.put("SLUICE_CONF_CLUSTER_ENABLED", "true");
    environment.put("SLUICE_CONF_WIRE_LISTEN", "127.0.0.1:" + TestPostgres.freePort());
    return add(home, environment);
  }

  /** Opens a channel with {@link #TOKENS} and {@link #WEI} on each side. */
  String fundedChannel(NodeApi peer, NodeApi hub) {
    String channel = peer.open(hub);
    Stream.of(peer, hub)
        .flatMap(
            side ->
                Stream.of(
                    side.deposit(channel, token, TOKENS),
                    side.deposit(channel, LocalChain.COIN, WEI)))
        .toList()
        .forEach(CompletableFuture::join);
    for (NodeApi side : List.of(peer, hub)) {
      side.awaitBalances(channel, token, TOKENS, TOKENS);
      side.awaitBalances(channel, LocalChain.COIN, WEI, WEI);
    }
    return channel;
  }

  @Override
  public void close() {
    nodes.forEach(NodeProcess::kill);
    chain.close();
  }

  private NodeProcess init(Build build, String name, @Nullable DatabaseUrl database, String... more)
      throws Exception {
    Path home = directory.resolve(name);
    Path words = Files.writeString(directory.resolve("words"), "test ".repeat(11) + "junk");
    ProcessBuilder init = build.sluice(home, "init", "--rpc-url", chain.url(), "--token", token);
    List<String> command = init.command();
    command.addAll(List.of("--password-file", password.toString()));
    command.addAll(List.of("--mnemonic-file", words.toString()));
    command.addAll(List.of("--derivation-path", "m/44'/60'/0'/0/" + (nodes.size() + 1)));
    command.addAll(List.of(more));
    if (database != null) {
      command.addAll(List.of("--database", database.withPassword()));
    }
    Build.outputOf(init);
    chain.shareClock(home);
    return add(home, QUICK_BLOCKS);
  }

  private NodeProcess add(Path home, Map<String, String> environment) {
    NodeProcess node = new NodeProcess(home, password, environment);
    nodes.add(node);
    return node;
  }
}

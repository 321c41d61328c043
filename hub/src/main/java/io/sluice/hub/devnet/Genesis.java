package io.sluice.hub.devnet;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.chain.Deployer;
import io.sluice.hub.config.ConfigFile;
import io.sluice.hub.config.Durations;
import io.sluice.hub.config.Endpoint;
import io.sluice.hub.config.NodeConfig;
import io.sluice.hub.home.Home;
import io.sluice.hub.home.PrivateFiles;
import io.sluice.hub.key.Keystore;
import io.sluice.hub.rpc.RpcClient;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import java.io.IOException;
import java.nio.file.Files;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Builds a new devnet: the chain, the contracts, the nodes, and their funded channels. */
record Genesis(
    DevnetDirectory directory, Processes processes, DevnetPlan plan, Consumer<String> progress) {
  private static final Duration FUNDING_LIMIT = Duration.ofMinutes(3);
  private static final String WALLET_TST = "100000";
  private static final String WALLET_ETH = "1000";
  private static final String CHANNEL_TST = "1000";
  private static final String CHANNEL_ETH = "10";

  Description run() throws IOException {
    SecureRandom random = new SecureRandom();
    String password = Bytes32.random(random).toString();
    PrivateFiles.write(directory.password(), password + "\n");
    Files.write(directory.javaOptions(), plan.javaOptions());
    Map<String, PrivateKey> keys = new LinkedHashMap<>();
    Devnet.NODES.forEach(name -> keys.put(name, PrivateKey.random(random)));

    Description.Chain chain = startChain(keys.values());

    progress.accept("Starting " + String.join(", ", Devnet.NODES) + ", each in its own process");
    List<NodeStart> starts = new ArrayList<>();
    for (Map.Entry<String, PrivateKey> node : keys.entrySet()) {
      String name = node.getKey();
      Keystore key = Keystore.encrypt(node.getValue(), password, Keystore.Strength.LIGHT);
      Home.create(directory.home(name), configOf(name, chain), key);
      starts.add(new NodeStart(directory, name, processes.launchNode(name)));
    }
    Description devnet = new Description(List.of(chain), Map.of());
    for (NodeStart start : starts) {
      Description.Member node =
          start.await(Objects.requireNonNull(keys.get(start.name())).address());
      keepPorts(configOf(start.name(), chain), node);
      devnet = devnet.with(start.name(), node);
    }

    progress.accept(
        "Opening a channel from each peer to the hub, and depositing %s TST and %s ETH on each side"
            .formatted(CHANNEL_TST, CHANNEL_ETH));
    fundChannels(devnet);
    return devnet;
  }

  private Description.Chain startChain(Collection<PrivateKey> keys) throws IOException {
    progress.accept("Starting a local chain");
    Anvil anvil = processes.launchChain();
    progress.accept("Deploying the ledger and the test token");
    try (Deployer deployer = Deployer.connect(anvil.rpcUrl(), Anvil.devKey(0))) {
      Address ledger = deployer.deployLedger().address();
      Address token = deployer.deployTestToken().address();
      Description.Chain chain =
          new Description.Chain(anvil.chainId(), anvil.rpcUrl(), ledger, token);
      for (PrivateKey key : keys) {
        deployer.mint(token, chain.testToken().denomination().parse(WALLET_TST), key.address());
        deployer.sendCoin(chain.coin().denomination().parse(WALLET_ETH), key.address());
      }
      deployer.awaitAll();
      return chain;
    }
  }

  private NodeConfig configOf(String name, Description.Chain chain) {
    return plan.nodeConfig(name.equals(Devnet.HUB), chain);
  }

  /** The system picks the ports, so nobody can take one first; a restart asks for the same. */
  private static void keepPorts(NodeConfig config, Description.Member node) throws IOException {
    Endpoint api = new Endpoint(node.rpcUrl().getHost(), node.rpcUrl().getPort());
    NodeConfig fixed =
        new NodeConfig(
            config.hub(),
            node.wire(),
            api,
            config.clusterListen(),
            config.payout(),
            config.policy(),
            config.chains());
    PrivateFiles.write(node.home().resolve(ConfigFile.NAME), ConfigFile.of(fixed).text());
  }

  private static void fundChannels(Description devnet) {
    Description.Chain chain = devnet.chain();
    Map<Address, Amount> funds =
        Map.of(
            chain.token(),
            chain.testToken().denomination().parse(CHANNEL_TST),
            Address.ZERO,
            chain.coin().denomination().parse(CHANNEL_ETH));
    Description.Member hub = devnet.node(Devnet.HUB);
    List<Side> sides = new ArrayList<>();
    for (String name : Devnet.PEERS) {
      RpcClient peer = devnet.node(name).client();
      JsonNode proposal =
          RpcClient.params().put("counterpartyIdentifier", hub.peerAddress().toString());
      String channel = peer.call("chan_setup", proposal).path("channelAddress").asText();
      sides.add(new Side(peer, channel));
      sides.add(new Side(hub.client(), channel));
    }
    List<CompletableFuture<JsonNode>> deposits = new ArrayList<>();
    sides.forEach(
        side -> funds.forEach((asset, amount) -> deposits.add(side.deposit(asset, amount))));
    BooleanSupplier funded =
        () -> {
          // Joining a deposit that has failed throws its cause.
          deposits.stream().filter(CompletableFuture::isDone).forEach(CompletableFuture::join);
          return deposits.stream().allMatch(CompletableFuture::isDone)
              && sides.stream().allMatch(side -> side.seesOnBothSides(funds));
        };
    if (!Polling.until(funded, FUNDING_LIMIT)) {
      throw new DevnetException(
          "the deposits were not confirmed after " + Durations.format(FUNDING_LIMIT));
    }
  }

  /** One node's end of a channel. */
  private record Side(RpcClient node, String channel) {
    CompletableFuture<JsonNode> deposit(Address asset, Amount amount) {
      return node.callAsync(
          "chan_deposit",
          params().put("assetId", asset.toString()).put("amount", amount.toString()));
    }

    boolean seesOnBothSides(Map<Address, Amount> funds) {
      JsonNode state = node.call("chan_getChannelState", params());
      return IntStream.range(0, funds.size())
          .allMatch(
              i -> {
                Amount wanted = funds.get(Address.parse(state.path("assetIds").path(i).asText()));
                return state
                    .path("balances")
                    .path(i)
                    .path("amount")
                    .valueStream()
                    .allMatch(amount -> Amount.parse(amount.asText()).equals(wanted));
              });
    }

    private ObjectNode params() {
      return RpcClient.params().put("channelAddress", channel);
    }
  }
}

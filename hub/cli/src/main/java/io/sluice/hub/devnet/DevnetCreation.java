package io.sluice.hub.devnet;

import io.sluice.hub.chain.Deployer;
import io.sluice.hub.config.CheckoutConfig;
import io.sluice.hub.config.ConfigFile;
import io.sluice.hub.config.MachineConfig;
import io.sluice.hub.config.NodeConfig;
import io.sluice.hub.config.WebConfig;
import io.sluice.hub.home.Home;
import io.sluice.hub.home.PrivateFiles;
import io.sluice.hub.home.RunningNode;
import io.sluice.hub.home.ShiftedClock;
import io.sluice.hub.key.Keystore;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import io.sluice.wire.tcp.Endpoint;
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
import java.util.function.Consumer;

/** Builds a new devnet: the chain, the contracts, the nodes, and their funded channels. */
record DevnetCreation(
    DevnetDirectory directory, Processes processes, DevnetPlan plan, Consumer<String> progress) {
  private static final long FIRST_CHAIN_ID = 31_337;
  private static final String WALLET_TST = "100000";
  private static final String WALLET_ETH = "1000";

  Description run() throws IOException {
    SecureRandom random = new SecureRandom();
    String password = Bytes32.random(random).toString();
    PrivateFiles.write(directory.password(), password + "\n");
    Files.write(directory.javaOptions(), plan.javaOptions());
    new ShiftedClock(directory.clock()).setShift(Duration.ZERO);
    Map<String, PrivateKey> keys = new LinkedHashMap<>();
    plan.layout().parties().forEach(name -> keys.put(name, PrivateKey.random(random)));

    List<Description.Chain> chains = new ArrayList<>();
    for (String name : plan.layout().chains()) {
      chains.add(startChain(name, FIRST_CHAIN_ID + chains.size(), keys));
    }

    for (Map.Entry<String, PrivateKey> party : keys.entrySet()) {
      Keystore key = Keystore.encrypt(party.getValue(), password, Keystore.Strength.LIGHT);
      Home.create(directory.home(party.getKey()), configOf(party.getKey(), chains), key);
    }
    for (String machine : plan.layout().machines()) {
      if (!machine.equals(Devnet.HUB)) {
        PrivateFiles.copyTree(directory.home(Devnet.HUB), directory.home(machine));
      }
    }

    progress.accept(
        "Starting " + String.join(", ", plan.layout().nodes()) + ", each in its own process");
    List<NodeStart> starts = new ArrayList<>();
    for (String name : plan.layout().nodes()) {
      directory.shareClock(directory.home(name));
      starts.add(new NodeStart(directory, name, processes.launchNode(name)));
    }
    Description devnet = new Description(List.copyOf(chains), Map.of());
    for (NodeStart start : starts) {
      String party = keys.containsKey(start.name()) ? start.name() : Devnet.HUB;
      Description.Member node = start.await(Objects.requireNonNull(keys.get(party)).address());
      keepPorts(configOf(party, chains), node);
      devnet = devnet.with(start.name(), node);
    }

    progress.accept(
        "Opening a channel from each peer to its hub, and depositing %s TST and %s ETH on each side"
            .formatted(ChannelSetup.CHANNEL_TST, ChannelSetup.CHANNEL_ETH));
    if (!plan.aliceHasGas()) {
      progress.accept("Alice has no ETH: she signs her deposit of TST, and the hub sends it");
    }
    new ChannelSetup(devnet, plan).run();
    return devnet;
  }

  private Description.Chain startChain(String name, long chainId, Map<String, PrivateKey> keys)
      throws IOException {
    progress.accept("Starting a local chain");
    Anvil anvil = processes.launchChain(name, chainId);
    progress.accept("Deploying the ledger, its deposit factory and the test token");
    try (Deployer deployer = Deployer.connect(anvil.rpcUrl(), Anvil.devKey(0))) {
      Address ledger = deployer.deployLedger().address();
      Address token = deployer.deployTestToken().address();
      Description.Chain chain =
          new Description.Chain(anvil.chainId(), anvil.rpcUrl(), ledger, token);
      deployer.deployDepositFactory(ledger);
      keys.forEach((party, key) -> give(deployer, chain, key, plan.hasGas(party)));
      mine(deployer, chain);
      return chain;
    }
  }

  private NodeConfig configOf(String name, List<Description.Chain> chains) {
    boolean hub = plan.layout().hubs().contains(name);
    NodeConfig config =
        plan.nodeConfig(hub, plan.layout().chainsOf(name).stream().map(chains::get).toList())
            .withWeb(hub ? WebConfig.at(Endpoint.ANY_LOOPBACK_PORT) : WebConfig.OFF);
    if (name.equals(Devnet.BOB)) {
      return config.withCheckout(CheckoutConfig.at(Endpoint.ANY_LOOPBACK_PORT));
    }
    return name.equals(Devnet.HUB)
        ? config
            .withDatabase(plan.database())
            .withMachine(
                config.clusterListen(),
                plan.layout().machineCount() > 1 ? MachineConfig.AS_IT_LISTENS : null)
        : config;
  }

  /** The system picks the ports, so nobody can take one first; a restart asks for the same. */
  private static void keepPorts(NodeConfig config, Description.Member node) throws IOException {
    Endpoint api = new Endpoint(node.rpcUrl().getHost(), node.rpcUrl().getPort());
    CheckoutConfig checkout =
        RunningNode.in(node.home())
            .map(RunningNode::checkout)
            .map(CheckoutConfig::at)
            .orElse(CheckoutConfig.OFF);
    WebConfig web =
        RunningNode.in(node.home()).map(RunningNode::web).map(WebConfig::at).orElse(WebConfig.OFF);
    NodeConfig fixed = config.withPorts(node.wire(), api).withCheckout(checkout).withWeb(web);
    PrivateFiles.write(node.home().resolve(ConfigFile.NAME), ConfigFile.of(fixed).text());
  }

  static void fund(Deployer deployer, Description.Chain chain, Collection<PrivateKey> keys) {
    keys.forEach(key -> give(deployer, chain, key, true));
    mine(deployer, chain);
  }

  private static void give(
      Deployer deployer, Description.Chain chain, PrivateKey key, boolean gas) {
    deployer.mint(chain.token(), chain.testToken().denomination().parse(WALLET_TST), key.address());
    if (gas) {
      deployer.sendCoin(chain.coin().denomination().parse(WALLET_ETH), key.address());
    }
  }

  private static void mine(Deployer deployer, Description.Chain chain) {
    new AnvilClient(chain.rpcUrl()).mine();
    deployer.awaitAll();
  }
}

package io.sluice.it.bench;

import io.sluice.api.channel.ChannelInfo;
import io.sluice.api.channel.GetChannel;
import io.sluice.api.node.ClusterMember;
import io.sluice.api.node.GetClusterInfo;
import io.sluice.api.node.GetNodeInfo;
import io.sluice.hub.config.ConfigFile;
import io.sluice.hub.config.MachineConfig;
import io.sluice.hub.config.NodeConfig;
import io.sluice.hub.config.PolicyConfig;
import io.sluice.hub.home.Home;
import io.sluice.hub.home.PrivateFiles;
import io.sluice.hub.key.Keystore;
import io.sluice.persistence.database.DatabaseUrl;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import io.sluice.wire.bus.PeerAddress;
import io.sluice.wire.tcp.Endpoint;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

/** A hub with its shipped settings: one process, or a cluster. */
final class BenchHub implements AutoCloseable {
  private final Address address;
  private final List<HubProcess> machines = new ArrayList<>();
  private final AtomicInteger addressesGiven = new AtomicInteger();

  private BenchHub(Address address) {
    this.address = address;
  }

  /** On H2, and on a port that it keeps over a restart. */
  static NodeConfig singleMachine(BenchChain chain) throws IOException {
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return anyPorts(chain)
          .withPorts(new Endpoint("127.0.0.1", free.getLocalPort()), Endpoint.ANY_LOOPBACK_PORT);
    }
  }

  static NodeConfig machine(BenchChain chain, DatabaseUrl database) {
    return anyPorts(chain)
        .withDatabase(database)
        .withMachine(Endpoint.ANY_LOOPBACK_PORT, MachineConfig.AS_IT_LISTENS);
  }

  /** One process for each of the settings. */
  static BenchHub start(
      Path directory, BenchChain chain, List<NodeConfig> configs, List<String> javaOptions)
      throws IOException {
    PrivateKey key = PrivateKey.random(new SecureRandom());
    String password = Bytes32.random(new SecureRandom()).toString();
    Path passwordFile = directory.resolve("password");
    PrivateFiles.write(passwordFile, password);
    Path original = directory.resolve("original");
    Home.create(original, configs.get(0), Keystore.encrypt(key, password, Keystore.Strength.LIGHT));
    chain.giveGas(key.address());

    BenchHub hub = new BenchHub(key.address());
    for (NodeConfig config : configs) {
      Path home = directory.resolve("hub-" + (hub.machines.size() + 1));
      PrivateFiles.copyTree(original, home);
      PrivateFiles.write(home.resolve(ConfigFile.NAME), ConfigFile.of(config).text());
      hub.machines.add(new HubProcess(home, passwordFile, javaOptions));
    }
    hub.machines.forEach(HubProcess::awaitReady);
    return hub;
  }

  Address address() {
    return address;
  }

  List<HubProcess> machines() {
    return List.copyOf(machines);
  }

  /** The oldest machine. */
  HubProcess lead() {
    return running()
        .filter(
            machine ->
                membersSeenBy(machine).stream().anyMatch(member -> member.self() && member.lead()))
        .findAny()
        .orElseThrow();
  }

  static List<ClusterMember> membersSeenBy(HubProcess machine) {
    return machine.client().call(new GetClusterInfo()).members();
  }

  /** The address of each machine in turn. */
  PeerAddress nextAddress() {
    Endpoint wire =
        Objects.requireNonNull(
            machines.get(addressesGiven.getAndIncrement() % machines.size()).awaitReady().wire());
    return new PeerAddress(address, wire.host(), wire.port());
  }

  /**
   * The spendable balances as the hub has them: the peer's, then its own. Empty unless the channel
   * is open and has no lock.
   */
  List<Amount> balancesOf(ChannelId channel) {
    ChannelInfo state = running().findFirst().orElseThrow().client().call(new GetChannel(channel));
    boolean idle =
        state.status() == ChannelInfo.Status.OPEN
            && !state.locked().isEmpty()
            && state.locked().get(0).signum() == 0;
    return idle ? state.balances().get(0).amount() : List.of();
  }

  int channelsLoaded() {
    return membersSeenBy(machines.get(0)).stream()
        .findFirst()
        .map(ClusterMember::channelsLoaded)
        .orElse(Integer.MAX_VALUE);
  }

  /** Until the hub has stored the events of this block. */
  void awaitBlock(long number) {
    Load.require(
        () ->
            machines.get(0).client().call(new GetNodeInfo()).chains().get(0).confirmedBlock()
                >= number,
        "the hub stays behind the chain");
  }

  @Override
  public void close() {
    machines.forEach(HubProcess::kill);
  }

  private Stream<HubProcess> running() {
    return machines.stream().filter(machine -> machine.process().isAlive());
  }

  private static NodeConfig anyPorts(BenchChain chain) {
    Endpoint any = Endpoint.ANY_LOOPBACK_PORT;
    return NodeConfig.withDefaults(
        true, any, any, any, null, PolicyConfig.DEFAULT, List.of(chain.config()));
  }
}

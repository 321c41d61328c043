package io.sluice.hub.config;

import io.sluice.persistence.database.DatabaseUrl;
import io.sluice.protocol.value.Address;
import io.sluice.wire.tcp.Endpoint;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * All that the configuration file says.
 *
 * @param hub whether the node forwards payments for others
 * @param wireListen where peers reach the node; null for a node with no open port
 * @param clusterListen where a hub's cluster remoting listens
 * @param payout where channels pay out unless told otherwise; null for the node's own address
 * @param towerClients those whose channels the node guards as a watchtower, with its own gas
 * @param database null for the embedded one
 * @param machine null unless the hub is one machine of a cluster
 */
public record NodeConfig(
    boolean hub,
    @Nullable Endpoint wireListen,
    Endpoint apiListen,
    Endpoint clusterListen,
    @Nullable Address payout,
    PolicyConfig policy,
    List<ChainConfig> chains,
    BackupConfig backup,
    Set<Address> towerClients,
    @Nullable DatabaseUrl database,
    @Nullable MachineConfig machine,
    TrustedProxies proxies,
    CheckoutConfig checkout,
    WebConfig web) {
  /** A single machine on the embedded database, with no proxy, backup schedule or tower client. */
  public static NodeConfig withDefaults(
      boolean hub,
      @Nullable Endpoint wireListen,
      Endpoint apiListen,
      Endpoint clusterListen,
      @Nullable Address payout,
      PolicyConfig policy,
      List<ChainConfig> chains) {
    return new NodeConfig(
        hub,
        wireListen,
        apiListen,
        clusterListen,
        payout,
        policy,
        chains,
        BackupConfig.NONE,
        Set.of(),
        null,
        null,
        TrustedProxies.NONE,
        CheckoutConfig.OFF,
        WebConfig.OFF);
  }

  public NodeConfig withBackup(BackupConfig next) {
    return new NodeConfig(
        hub,
        wireListen,
        apiListen,
        clusterListen,
        payout,
        policy,
        chains,
        next,
        towerClients,
        database,
        machine,
        proxies,
        checkout,
        web);
  }

  public NodeConfig withTowerClients(Set<Address> clients) {
    return new NodeConfig(
        hub,
        wireListen,
        apiListen,
        clusterListen,
        payout,
        policy,
        chains,
        backup,
        Set.copyOf(clients),
        database,
        machine,
        proxies,
        checkout,
        web);
  }

  public NodeConfig withDatabase(@Nullable DatabaseUrl url) {
    return new NodeConfig(
        hub,
        wireListen,
        apiListen,
        clusterListen,
        payout,
        policy,
        chains,
        backup,
        towerClients,
        url,
        machine,
        proxies,
        checkout,
        web);
  }

  public NodeConfig withMachine(Endpoint listen, @Nullable MachineConfig next) {
    return new NodeConfig(
        hub,
        wireListen,
        apiListen,
        listen,
        payout,
        policy,
        chains,
        backup,
        towerClients,
        database,
        next,
        proxies,
        checkout,
        web);
  }

  public NodeConfig withProxies(TrustedProxies trusted) {
    return new NodeConfig(
        hub,
        wireListen,
        apiListen,
        clusterListen,
        payout,
        policy,
        chains,
        backup,
        towerClients,
        database,
        machine,
        trusted,
        checkout,
        web);
  }

  public NodeConfig withCheckout(CheckoutConfig next) {
    return new NodeConfig(
        hub,
        wireListen,
        apiListen,
        clusterListen,
        payout,
        policy,
        chains,
        backup,
        towerClients,
        database,
        machine,
        proxies,
        next,
        web);
  }

  public NodeConfig withWeb(WebConfig next) {
    return new NodeConfig(
        hub,
        wireListen,
        apiListen,
        clusterListen,
        payout,
        policy,
        chains,
        backup,
        towerClients,
        database,
        machine,
        proxies,
        checkout,
        next);
  }

  public NodeConfig withPorts(Endpoint wire, Endpoint api) {
    return new NodeConfig(
        hub,
        wire,
        api,
        clusterListen,
        payout,
        policy,
        chains,
        backup,
        towerClients,
        database,
        machine,
        proxies,
        checkout,
        web);
  }
}

package io.sluice.hub.cli.watchtower;

import io.sluice.hub.cli.command.PasswordOption;
import io.sluice.hub.cli.node.RunCommand;
import io.sluice.hub.cli.node.TowerHome;
import io.sluice.hub.config.NodeConfig;
import io.sluice.hub.config.WebConfig;
import io.sluice.hub.home.Home;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Address;
import io.sluice.wire.tcp.Endpoint;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "watchtower",
    description = {
      "Run the node as a watchtower: it guards its clients' channels with its own gas.",
      "With --rpc-url it first makes its home, if there is none.",
      "A client hands a channel over with `sluice guard`, which on the tower shows its work."
    })
public final class WatchtowerCommand extends RunCommand {
  private static final String NO_CLIENTS =
      "a watchtower spends gas for its clients, so name them: give --client, or set watchtower.clients";

  @Option(
      names = "--client",
      paramLabel = "ADDRESS",
      description = "A node to serve, besides those in watchtower.clients. May be repeated.")
  private final List<Address> clients = new ArrayList<>();

  @Option(
      names = "--listen",
      paramLabel = "HOST:PORT",
      description = "Where clients connect. Default: wire.listen, or 0.0.0.0:7420 in a new home.")
  private @Nullable Endpoint listen;

  @Option(
      names = "--listen-web",
      paramLabel = "HOST:PORT",
      description = "Where clients in browsers connect, over WebSocket. Default: wire.listen-web.")
  private @Nullable Endpoint listenWeb;

  @Mixin private final TowerHome firstStart = new TowerHome();

  @Override
  protected void prepare(PasswordOption keyPassword) {
    if (clients.isEmpty() && !Home.exists(home())) {
      throw wrongUsage(NO_CLIENTS);
    }
    firstStart.createIfMissing(this, keyPassword, listen);
  }

  @Override
  protected NodeConfig checked(NodeConfig stored) {
    NodeConfig config = listen == null ? stored : stored.withPorts(listen, stored.apiListen());
    if (listenWeb != null) {
      WebConfig web = stored.web();
      config = config.withWeb(new WebConfig(listenWeb, web.url(), web.trustedProxies()));
    }
    Set<Address> all = new HashSet<>(config.towerClients());
    all.addAll(clients);
    if (all.isEmpty()) {
      throw wrongUsage(NO_CLIENTS);
    }
    if (config.wireListen() == null) {
      throw Reason.INVALID_CONFIGURATION.exception(
          "a watchtower needs --listen or wire.listen, for clients to reach it");
    }
    return config.withTowerClients(all);
  }
}

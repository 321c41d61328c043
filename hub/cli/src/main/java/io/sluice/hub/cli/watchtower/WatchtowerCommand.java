package io.sluice.hub.cli.watchtower;

import io.sluice.hub.cli.node.RunCommand;
import io.sluice.hub.config.NodeConfig;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Address;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "watchtower",
    description = {
      "Run the node as a watchtower: it guards its clients' channels with its own gas.",
      "A client hands a channel over with `sluice guard`."
    })
public final class WatchtowerCommand extends RunCommand {
  @Option(
      names = "--client",
      paramLabel = "ADDRESS",
      description = "A node to serve, besides those in watchtower.clients. May be repeated.")
  private final List<Address> clients = new ArrayList<>();

  @Override
  protected NodeConfig checked(NodeConfig config) {
    Set<Address> all = new HashSet<>(config.towerClients());
    all.addAll(clients);
    if (all.isEmpty()) {
      throw wrongUsage(
          "a watchtower spends gas for its clients, so name them: give --client, or set watchtower.clients");
    }
    if (config.wireListen() == null) {
      throw Reason.INVALID_CONFIGURATION.exception(
          "a watchtower needs wire.listen, for clients to reach it");
    }
    return config.withTowerClients(all);
  }
}

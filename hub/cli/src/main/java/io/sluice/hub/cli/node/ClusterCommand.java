package io.sluice.hub.cli.node;

import io.sluice.api.node.ClusterInfo;
import io.sluice.api.node.ClusterMember;
import io.sluice.api.node.GetClusterInfo;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.cli.command.DataCommand;
import io.sluice.hub.cli.terminal.Table;
import java.util.Objects;
import picocli.CommandLine.Command;

@Command(name = "cluster", description = "Show a hub's machines and their shards.")
public final class ClusterCommand extends DataCommand {
  @Override
  public void run() {
    ClusterInfo cluster = new NodeClient(home()).call(new GetClusterInfo());
    report(cluster, () -> show(cluster));
  }

  private void show(ClusterInfo cluster) {
    Table table = new Table("MACHINE", "STATUS", "ROLE", "SHARDS", "CHANNELS LOADED");
    for (ClusterMember member : cluster.members()) {
      table.row(
          member.address() + (member.self() ? " (this one)" : ""),
          member.status(),
          member.lead() ? "lead" : "-",
          Objects.toString(member.shards(), "?"),
          Objects.toString(member.channelsLoaded(), "?"));
    }
    print(table);
  }
}

package io.sluice.hub.cli;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.client.RpcClient;
import picocli.CommandLine.Command;

@Command(name = "cluster", description = "Show a hub's machines and their shards.")
final class ClusterCommand extends DataCommand {
  @Override
  public void run() {
    JsonNode cluster = new NodeClient(home()).call("cluster_info", RpcClient.params());
    report(cluster, () -> show(cluster));
  }

  private void show(JsonNode cluster) {
    Table table = new Table("MACHINE", "STATUS", "ROLE", "SHARDS", "CHANNELS LOADED");
    for (JsonNode member : cluster.path("members")) {
      table.row(
          member.path("address").asText() + (member.path("self").asBoolean() ? " (this one)" : ""),
          member.path("status").asText(),
          member.path("lead").asBoolean() ? "lead" : "-",
          member.path("shards").asText("?"),
          member.path("channelsLoaded").asText("?"));
    }
    print(table);
  }
}

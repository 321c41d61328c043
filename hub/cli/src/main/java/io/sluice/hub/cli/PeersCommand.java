package io.sluice.hub.cli;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.client.RpcClient;
import picocli.CommandLine.Command;

@Command(name = "peers", description = "List the nodes that this one knows.")
final class PeersCommand extends DataCommand {
  @Override
  public void run() {
    JsonNode peers = new NodeClient(home()).call("peer_list", RpcClient.params());
    report(peers, () -> show(peers));
  }

  private void show(JsonNode peers) {
    if (peers.isEmpty()) {
      print("No peers yet. Add one with `sluice connect`.");
      return;
    }
    Table table = new Table("PEER", "STATUS", "ENDPOINT");
    for (JsonNode peer : peers) {
      table.row(
          peer.path("address").asText(),
          peer.path("connected").asBoolean() ? "online" : "offline",
          peer.path("endpoint").asText("-"));
    }
    print(table);
  }
}

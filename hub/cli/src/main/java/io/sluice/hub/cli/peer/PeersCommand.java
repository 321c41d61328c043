package io.sluice.hub.cli.peer;

import io.sluice.api.node.ListPeers;
import io.sluice.api.node.PeerInfo;
import io.sluice.hub.cli.client.Activity;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.cli.command.DataCommand;
import io.sluice.hub.cli.terminal.Table;
import java.util.List;
import java.util.Objects;
import picocli.CommandLine.Command;

@Command(name = "peers", description = "List the nodes that this one knows.")
public final class PeersCommand extends DataCommand {
  @Override
  public void run() {
    List<PeerInfo> peers = new NodeClient(home()).call(new ListPeers());
    report(peers, () -> show(peers));
  }

  private void show(List<PeerInfo> peers) {
    if (peers.isEmpty()) {
      print("No peers yet. Add one with `sluice connect`.");
      return;
    }
    Table table = new Table("PEER", "STATUS", "ENDPOINT", "LAST ACTIVE");
    for (PeerInfo peer : peers) {
      table.row(
          peer.address().toString(),
          peer.connected() ? "online" : "offline",
          Objects.requireNonNullElse(peer.endpoint(), "-"),
          Activity.text(peer.activeAt()));
    }
    print(table);
  }
}

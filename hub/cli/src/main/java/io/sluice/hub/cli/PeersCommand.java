package io.sluice.hub.cli;

import io.sluice.api.node.ListPeers;
import io.sluice.api.node.PeerInfo;
import java.util.List;
import java.util.Objects;
import picocli.CommandLine.Command;

@Command(name = "peers", description = "List the nodes that this one knows.")
final class PeersCommand extends DataCommand {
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
    Table table = new Table("PEER", "STATUS", "ENDPOINT");
    for (PeerInfo peer : peers) {
      table.row(
          peer.address().toString(),
          peer.connected() ? "online" : "offline",
          Objects.requireNonNullElse(peer.endpoint(), "-"));
    }
    print(table);
  }
}

package io.sluice.hub.cli.node;

import io.sluice.api.setting.BanPeer;
import io.sluice.api.setting.UnbanPeer;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.cli.command.DataCommand;
import io.sluice.protocol.value.Address;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "ban", description = "Stop new payments and channels with a peer.")
public final class BanCommand extends DataCommand {
  @Parameters(paramLabel = "ADDRESS", description = "The peer, as `sluice peers` shows it.")
  private Address peer;

  @Option(names = "--undo", description = "Lift the ban.")
  private boolean undo;

  @Override
  public void run() {
    NodeClient node = new NodeClient(home());
    if (undo) {
      report(node.call(new UnbanPeer(peer)), () -> print(peer + " is not banned any more"));
    } else {
      report(
          node.call(new BanPeer(peer)),
          () ->
              print(
                  "Banned " + peer + ". Its open locks still end, and it can withdraw and close."));
    }
  }
}

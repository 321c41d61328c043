package io.sluice.hub.cli.peer;

import io.sluice.api.node.ConnectPeer;
import io.sluice.api.node.PeerConnection;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.cli.command.DataCommand;
import io.sluice.protocol.failure.Reason;
import io.sluice.wire.bus.PeerAddress;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(name = "connect", description = "Connect to another node, and stay connected.")
public final class ConnectCommand extends DataCommand {
  @Parameters(paramLabel = "PEER", description = "0xADDRESS@host:port")
  private PeerAddress peer;

  @Override
  public void run() {
    PeerConnection result = connect(new NodeClient(home()), peer);
    report(result, () -> print("Connected to " + peer));
  }

  public static PeerConnection connect(NodeClient node, PeerAddress peer) {
    PeerConnection result = node.call(new ConnectPeer(peer.toString()));
    if (!result.connected()) {
      throw Reason.PEER_UNREACHABLE.exception("cannot reach " + peer);
    }
    return result;
  }
}

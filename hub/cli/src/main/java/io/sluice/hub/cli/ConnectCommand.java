package io.sluice.hub.cli;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.client.RpcClient;
import io.sluice.protocol.failure.Reason;
import io.sluice.wire.bus.PeerAddress;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(name = "connect", description = "Connect to another node, and stay connected.")
final class ConnectCommand extends DataCommand {
  @Parameters(paramLabel = "PEER", description = "0xADDRESS@host:port")
  private PeerAddress peer;

  @Override
  public void run() {
    JsonNode result = connect(new NodeClient(home()), peer);
    report(result, () -> print("Connected to " + peer));
  }

  static JsonNode connect(NodeClient node, PeerAddress peer) {
    JsonNode result = node.call("peer_connect", RpcClient.params().put("peer", peer.toString()));
    if (!result.path("connected").asBoolean()) {
      throw Reason.PEER_UNREACHABLE.exception("cannot reach " + peer);
    }
    return result;
  }
}

package io.sluice.hub.cli.paywall;

import io.sluice.api.Request;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.cli.command.CommandFailure;
import io.sluice.hub.client.ApiClient;
import io.sluice.hub.home.RunningNode;
import io.sluice.protocol.failure.Reason;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;

/** A home's node, for a command that outlives its restart on another port. No call is repeated. */
public final class RestartableNode implements ApiClient {
  private final Path home;
  private final String token;
  private volatile NodeClient client;

  public RestartableNode(Path home, String token, NodeClient client) {
    this.home = home;
    this.token = token;
    this.client = client;
  }

  @Override
  public <R> R call(Request<R> request) {
    return current().call(request);
  }

  @Override
  public <R> CompletableFuture<R> callAsync(Request<R> request) {
    return CompletableFuture.completedFuture(request)
        .thenCompose(same -> current().callAsync(same));
  }

  /**
   * A refusal says that nothing was sent, so a buyer does not count the payment as perhaps made.
   */
  private NodeClient current() {
    RunningNode node =
        RunningNode.in(home)
            .orElseThrow(
                () -> Reason.PEER_OFFLINE.exception("the node in " + home + " is not running"));
    if (!node.apiUrl().equals(client.url())) {
      try {
        client = new NodeClient(home, token);
      } catch (CommandFailure e) {
        throw Reason.PEER_OFFLINE.exception(String.valueOf(e.getMessage()));
      }
    }
    return client;
  }
}

package io.sluice.hub.cli.paywall;

import io.sluice.api.Request;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.client.ApiClient;
import io.sluice.hub.home.RunningNode;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;

/** A home's node, for a command that outlives its restart on another port. No call is repeated. */
final class RestartableNode implements ApiClient {
  private final Path home;
  private final String token;
  private volatile NodeClient client;

  RestartableNode(Path home, String token, NodeClient client) {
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

  private NodeClient current() {
    if (RunningNode.in(home).filter(node -> !node.apiUrl().equals(client.url())).isPresent()) {
      client = new NodeClient(home, token);
    }
    return client;
  }
}

package io.sluice.hub.paywall;

import io.sluice.api.Request;
import io.sluice.hub.client.ApiClient;
import io.sluice.hub.http.RpcClient;
import io.sluice.hub.time.Faults;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import java.net.ConnectException;
import java.net.URI;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The paywall's client of its node, which may restart on another port. After a call that gets no
 * answer it looks the node up, and sends the call once more. So each call must be harmless twice.
 */
final class NodeLink implements ApiClient {
  static final Duration TIME_LIMIT = Duration.ofSeconds(30);

  private final Supplier<Optional<URI>> nodeUrl;
  private final String token;
  private volatile @Nullable RpcClient client;

  NodeLink(Supplier<Optional<URI>> nodeUrl, String token) {
    this.nodeUrl = nodeUrl;
    this.token = token;
  }

  @Override
  public <R> CompletableFuture<R> callAsync(Request<R> request) {
    RpcClient known = client;
    return known == null
        ? lookUpAndCall(request, false)
        : known
            .callAsync(request)
            .exceptionallyCompose(
                error ->
                    RefusedException.in(error).isPresent()
                        ? CompletableFuture.failedFuture(error)
                        : lookUpAndCall(request, mayHaveArrived(error)));
  }

  private <R> CompletableFuture<R> lookUpAndCall(Request<R> request, boolean mayHaveArrived) {
    RpcClient found =
        nodeUrl.get().map(url -> new RpcClient(url, token).withTimeLimit(TIME_LIMIT)).orElse(null);
    client = found;
    return found == null
        ? CompletableFuture.failedFuture(
            (mayHaveArrived ? Reason.TIMED_OUT : Reason.PEER_OFFLINE)
                .exception("the node is not running"))
        : found.callAsync(request);
  }

  private static boolean mayHaveArrived(Throwable noAnswer) {
    return !(Faults.causeOf(noAnswer).getCause() instanceof ConnectException);
  }
}

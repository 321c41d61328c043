package io.sluice.hub.paywall;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.client.RpcClient;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import java.net.ConnectException;
import java.net.URI;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.eclipse.jetty.client.BytesRequestContent;
import org.eclipse.jetty.client.CompletableResponseListener;
import org.eclipse.jetty.client.HttpClient;
import org.jspecify.annotations.Nullable;

/** The paywall's calls to its node, which may restart on another port. Each is harmless twice. */
final class NodeLink {
  private static final long PATIENCE_SECONDS = 30;

  private final HttpClient http;
  private final Supplier<Optional<URI>> locate;
  private final String token;
  private volatile @Nullable URI url;

  NodeLink(HttpClient http, Supplier<Optional<URI>> locate, String token) {
    this.http = http;
    this.locate = locate;
    this.token = token;
  }

  /** The tag is one of {@link HttpClients}. */
  CompletableFuture<JsonNode> call(String tag, String method, JsonNode params) {
    byte[] body = RpcClient.encode(method, params);
    URI known = url;
    return known == null
        ? afresh(tag, body, false)
        : post(tag, known, body)
            .exceptionallyCompose(
                error ->
                    RefusedException.in(error).isPresent()
                        ? CompletableFuture.failedFuture(error)
                        : afresh(tag, body, !(error.getCause() instanceof ConnectException)));
  }

  private CompletableFuture<JsonNode> afresh(String tag, byte[] body, boolean maybeSent) {
    URI found = locate.get().orElse(null);
    url = found;
    return found == null
        ? CompletableFuture.failedFuture(
            (maybeSent ? Reason.TIMED_OUT : Reason.PEER_OFFLINE)
                .exception("the node is not running"))
        : post(tag, found, body);
  }

  private CompletableFuture<JsonNode> post(String tag, URI to, byte[] body) {
    return new CompletableResponseListener(
            http.POST(to)
                .tag(tag)
                .headers(headers -> headers.put("Authorization", "Bearer " + token))
                .body(new BytesRequestContent("application/json", body))
                .timeout(PATIENCE_SECONDS, TimeUnit.SECONDS))
        .send()
        .thenApply(
            answer -> new RpcClient(to, token).resultOf(answer.getStatus(), answer.getContent()));
  }
}

package io.sluice.hub.rpc;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.sluice.api.Scope;
import io.sluice.hub.call.ApiStack;
import io.sluice.hub.call.CallHandler;
import io.sluice.hub.call.Credentials;
import io.sluice.hub.call.Grant;
import io.sluice.hub.call.NodeHealth;
import io.sluice.hub.time.Scheduler;
import io.sluice.protocol.failure.Reason;
import io.sluice.rpc.Layer;
import io.sluice.wire.tcp.Endpoint;
import java.io.IOException;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** A real server and stack in front of any methods. */
final class TestServer {
  static final String TOKEN = "the-token-of-this-test";

  static final String LESSER = "a-token-that-only-reads";

  static final Credentials TOKENS =
      token ->
          token.equals(TOKEN)
              ? completedFuture(Grant.OWNER)
              : token.equals(LESSER)
                  ? completedFuture(new Grant("lesser", Set.of(Scope.READ)))
                  : CompletableFuture.failedFuture(Reason.UNAUTHORIZED.exception("unknown"));

  private TestServer() {}

  static ApiStack stack(Layer application, CallHandler methods) {
    return new ApiStack(
        Map.of(), TOKENS, new SimpleMeterRegistry(), Scheduler.system(), application, methods);
  }

  static RpcServer start(Layer application) {
    return RpcServer.start(
        Endpoint.ANY_LOOPBACK_PORT,
        RpcServer.limits(List.of()),
        TOKENS,
        stack(application, CallHandler.NO_SUCH_METHOD),
        () -> new NodeHealth(true, true),
        () -> "",
        Scheduler.system());
  }

  static HttpResponse<String> post(RpcServer server, String body, String... headers)
      throws IOException, InterruptedException {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(server.url())
            .header("Authorization", "Bearer " + TOKEN)
            .POST(HttpRequest.BodyPublishers.ofString(body));
    return HttpClient.newHttpClient()
        .send(
            (headers.length == 0 ? request : request.headers(headers)).build(),
            HttpResponse.BodyHandlers.ofString());
  }
}

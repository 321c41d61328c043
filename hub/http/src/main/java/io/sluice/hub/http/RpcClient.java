package io.sluice.hub.http;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.api.Request;
import io.sluice.hub.client.ApiClient;
import io.sluice.hub.json.Errors;
import io.sluice.hub.json.Json;
import io.sluice.hub.json.MethodSpec;
import io.sluice.protocol.failure.Reason;
import io.sluice.rpc.RpcException;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.UncheckedIOException;
import java.net.HttpURLConnection;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import org.eclipse.jetty.client.BytesRequestContent;
import org.eclipse.jetty.client.CompletableResponseListener;
import org.eclipse.jetty.client.ContentResponse;
import org.eclipse.jetty.http.HttpHeader;

/**
 * Calls a node over HTTP, from any number of threads. It never repeats a call, since that might pay
 * twice. It fails as every {@link ApiClient} does, and an interrupt counts as no answer.
 */
public final class RpcClient implements ApiClient {
  private static final ObjectMapper JSON = new ObjectMapper();

  /** A call with no limit of its own, such as a withdrawal, can be silent for long. */
  private static final Duration LONGEST_SILENCE = Duration.ofDays(1);

  private final URI url;
  private final String token;
  private final Duration timeLimit;

  /** The URL is a node's own, which is always plain HTTP. */
  public RpcClient(URI url, String token) {
    this(url, token, Duration.ZERO);
  }

  private RpcClient(URI url, String token, Duration timeLimit) {
    this.url = url;
    this.token = token;
    this.timeLimit = timeLimit;
  }

  /** An empty object, to put parameters in. */
  public static ObjectNode params() {
    return Json.object();
  }

  /** A client that waits only this long for each whole answer. */
  public RpcClient withTimeLimit(Duration limit) {
    return new RpcClient(url, token, limit);
  }

  @Override
  public <R> R call(Request<R> request) {
    MethodSpec<R> method = MethodSpec.of(request);
    return read(method, call(method.name(), method.writeParams(request)));
  }

  @Override
  public <R> CompletableFuture<R> callAsync(Request<R> request) {
    MethodSpec<R> method = MethodSpec.of(request);
    return callAsync(method.name(), method.writeParams(request))
        .thenApply(result -> read(method, result));
  }

  public JsonNode call(String method) {
    return call(method, params());
  }

  /** For a method that has no request record, such as one of an Ethereum provider. */
  public JsonNode call(String method, JsonNode params) {
    CompletableFuture<ContentResponse> answer = post(method, params);
    try {
      return resultOf(answer.get());
    } catch (ExecutionException e) {
      throw noAnswer(Objects.requireNonNullElse(e.getCause(), e));
    } catch (InterruptedException e) {
      answer.cancel(false);
      Thread.currentThread().interrupt();
      throw noAnswer(new InterruptedIOException());
    }
  }

  public CompletableFuture<JsonNode> callAsync(String method, JsonNode params) {
    return post(method, params)
        .handle(
            (answer, failure) -> {
              if (failure != null) {
                throw noAnswer(failure);
              }
              return resultOf(answer);
            });
  }

  private static byte[] encode(String method, JsonNode params) {
    return params()
        .put("jsonrpc", "2.0")
        .put("id", 1)
        .put("method", method)
        .set("params", params)
        .toString()
        .getBytes(StandardCharsets.UTF_8);
  }

  private JsonNode resultOf(ContentResponse response) {
    if (response.getStatus() == HttpURLConnection.HTTP_UNAUTHORIZED) {
      throw Reason.UNAUTHORIZED.exception(
          "the node does not accept this token; see its api-token file");
    }
    JsonNode answer;
    try {
      answer = JSON.readTree(response.getContent());
    } catch (IOException e) {
      throw noAnswer(e);
    }
    if (answer.has("result")) {
      return answer.path("result");
    }
    if (!answer.has("error")) {
      throw noAnswer(new IOException("HTTP status " + response.getStatus()));
    }
    throw Errors.asRefusal(
        new RpcException(
            answer.at("/error/code").asInt(),
            answer.at("/error/data/reason").asText(),
            answer.at("/error/message").asText()));
  }

  private CompletableFuture<ContentResponse> post(String method, JsonNode params) {
    return new CompletableResponseListener(
            NodeConnections.Shared.CLIENT
                .POST(url)
                .headers(headers -> headers.put(HttpHeader.AUTHORIZATION, "Bearer " + token))
                .body(new BytesRequestContent("application/json", encode(method, params)))
                .idleTimeout(LONGEST_SILENCE.toSeconds(), TimeUnit.SECONDS)
                .timeout(timeLimit.toMillis(), TimeUnit.MILLISECONDS),
            Integer.MAX_VALUE)
        .send();
  }

  private <R> R read(MethodSpec<R> method, JsonNode result) {
    try {
      return method.readResult(result);
    } catch (IllegalArgumentException e) {
      throw noAnswer(e);
    }
  }

  private UncheckedIOException noAnswer(Throwable cause) {
    return new UncheckedIOException(
        "no JSON-RPC answer from " + url,
        cause instanceof IOException io ? io : new IOException(cause));
  }
}

package io.sluice.hub.client;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.api.Request;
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
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Calls a node over HTTP, from any number of threads. It never repeats a call, since that might pay
 * twice. It fails as every {@link ApiClient} does, and an interrupt counts as no answer.
 */
public final class RpcClient implements ApiClient {
  private static final ObjectMapper JSON = new ObjectMapper();

  private final URI url;
  private final String token;
  private final @Nullable Duration timeLimit;

  public RpcClient(URI url, String token) {
    this(url, token, null);
  }

  private RpcClient(URI url, String token, @Nullable Duration timeLimit) {
    this.url = url;
    this.token = token;
    this.timeLimit = timeLimit;
  }

  /** An empty object, to put parameters in. */
  public static ObjectNode params() {
    return Json.object();
  }

  /** A client that waits only this long for each answer. */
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
    try {
      HttpResponse<byte[]> response =
          NodeHttp.clientFor(url)
              .send(post(method, params), HttpResponse.BodyHandlers.ofByteArray());
      return resultOf(response.statusCode(), response.body());
    } catch (IOException e) {
      throw noAnswer(e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw noAnswer(new InterruptedIOException());
    }
  }

  public CompletableFuture<JsonNode> callAsync(String method, JsonNode params) {
    return NodeHttp.clientFor(url)
        .sendAsync(post(method, params), HttpResponse.BodyHandlers.ofByteArray())
        .handle(
            (response, failure) -> {
              if (failure != null) {
                throw noAnswer(Objects.requireNonNullElse(failure.getCause(), failure));
              }
              return resultOf(response.statusCode(), response.body());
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

  private JsonNode resultOf(int status, byte[] body) {
    if (status == HttpURLConnection.HTTP_UNAUTHORIZED) {
      throw Reason.UNAUTHORIZED.exception(
          "the node does not accept this token; see its api-token file");
    }
    JsonNode answer;
    try {
      answer = JSON.readTree(body);
    } catch (IOException e) {
      throw noAnswer(e);
    }
    if (answer.has("result")) {
      return answer.path("result");
    }
    if (!answer.has("error")) {
      throw noAnswer(new IOException("HTTP status " + status));
    }
    throw Errors.asRefusal(
        new RpcException(
            answer.at("/error/code").asInt(),
            answer.at("/error/data/reason").asText(),
            answer.at("/error/message").asText()));
  }

  private HttpRequest post(String method, JsonNode params) {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(url)
            .header("Authorization", "Bearer " + token)
            .header("Content-Type", "application/json")
            .POST(HttpRequest.BodyPublishers.ofByteArray(encode(method, params)));
    return (timeLimit == null ? request : request.timeout(timeLimit)).build();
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

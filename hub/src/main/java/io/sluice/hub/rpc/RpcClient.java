package io.sluice.hub.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.protocol.failure.Reason;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;

/**
 * Calls a node, from any number of threads. A call fails with {@link RefusedException} or {@link
 * RpcException} as the node answered, and with {@link UncheckedIOException} if it did not.
 */
public final class RpcClient {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final HttpClient HTTP =
      HttpClient.newBuilder()
          .version(HttpClient.Version.HTTP_1_1)
          .proxy(HttpClient.Builder.NO_PROXY)
          .connectTimeout(Duration.ofSeconds(30))
          .build();

  private final URI url;
  private final String token;

  public RpcClient(URI url, String token) {
    this.url = url;
    this.token = token;
  }

  /** An empty object, to put parameters in. */
  public static ObjectNode params() {
    return JSON.createObjectNode();
  }

  public JsonNode call(String method) {
    return call(method, params());
  }

  public JsonNode call(String method, JsonNode params) {
    try {
      return callAsync(method, params).join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    }
  }

  public CompletableFuture<JsonNode> callAsync(String method, JsonNode params) {
    JsonNode call =
        params().put("jsonrpc", "2.0").put("id", 1).put("method", method).set("params", params);
    HttpRequest request =
        HttpRequest.newBuilder(url)
            .header("Authorization", "Bearer " + token)
            .header("Content-Type", "application/json")
            .POST(HttpRequest.BodyPublishers.ofString(call.toString()))
            .build();
    return HTTP.sendAsync(request, HttpResponse.BodyHandlers.ofByteArray())
        .handle(
            (response, failure) -> {
              if (failure != null) {
                Throwable cause = Objects.requireNonNullElse(failure.getCause(), failure);
                throw noAnswer(cause instanceof IOException io ? io : new IOException(cause));
              }
              return resultOf(response);
            });
  }

  private JsonNode resultOf(HttpResponse<byte[]> response) {
    JsonNode answer;
    try {
      answer = JSON.readTree(response.body());
    } catch (IOException e) {
      throw noAnswer(e);
    }
    if (answer.has("result")) {
      return answer.path("result");
    }
    if (!answer.has("error")) {
      throw noAnswer(new IOException("HTTP status " + response.statusCode()));
    }
    int code = answer.at("/error/code").asInt();
    String message = answer.at("/error/message").asText();
    throw code >= RpcException.REFUSAL_BASE
        ? Reason.ofNumber(code - RpcException.REFUSAL_BASE).exception(message)
        : new RpcException(code, message);
  }

  private UncheckedIOException noAnswer(IOException cause) {
    return new UncheckedIOException("no JSON-RPC answer from " + url, cause);
  }
}

package io.sluice.hub.client;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.json.Errors;
import io.sluice.protocol.failure.Reason;
import io.sluice.rpc.RpcException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;

/**
 * Calls a node, from any number of threads. A call fails with {@link RefusedException} or {@link
 * RpcException} as the node answered, and with {@link UncheckedIOException} if it did not. {@link
 * Errors#mayHaveHappened} reads all three.
 */
public final class RpcClient {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Duration CONNECT_PATIENCE = Duration.ofSeconds(30);

  private final URI url;
  private final String token;

  /** Made at the first asynchronous call: it would double the time that a command takes. */
  private static final class Asynchronous {
    static final HttpClient HTTP =
        HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .proxy(HttpClient.Builder.NO_PROXY)
            .connectTimeout(CONNECT_PATIENCE)
            .build();
  }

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
    byte[] call = encode(method, params);
    try {
      HttpURLConnection http = (HttpURLConnection) url.toURL().openConnection(Proxy.NO_PROXY);
      http.setConnectTimeout((int) CONNECT_PATIENCE.toMillis());
      http.setInstanceFollowRedirects(false);
      http.setRequestProperty("Authorization", "Bearer " + token);
      http.setRequestProperty("Content-Type", "application/json");
      http.setDoOutput(true);
      // Otherwise it repeats a call that got no answer, and might pay twice.
      http.setFixedLengthStreamingMode(call.length);
      http.getOutputStream().write(call);
      int status = http.getResponseCode();
      if (status == HttpURLConnection.HTTP_UNAUTHORIZED) {
        throw Reason.UNAUTHORIZED.exception(
            "the node does not accept this token; see its api-token file");
      }
      try (InputStream body =
          status < HttpURLConnection.HTTP_BAD_REQUEST
              ? http.getInputStream()
              : http.getErrorStream()) {
        return resultOf(status, body == null ? new byte[0] : body.readAllBytes());
      }
    } catch (IOException e) {
      throw noAnswer(e);
    }
  }

  public CompletableFuture<JsonNode> callAsync(String method, JsonNode params) {
    HttpRequest request =
        HttpRequest.newBuilder(url)
            .header("Authorization", "Bearer " + token)
            .header("Content-Type", "application/json")
            .POST(HttpRequest.BodyPublishers.ofByteArray(encode(method, params)))
            .build();
    return Asynchronous.HTTP
        .sendAsync(request, HttpResponse.BodyHandlers.ofByteArray())
        .handle(
            (response, failure) -> {
              if (failure != null) {
                Throwable cause = Objects.requireNonNullElse(failure.getCause(), failure);
                throw noAnswer(cause instanceof IOException io ? io : new IOException(cause));
              }
              return resultOf(response.statusCode(), response.body());
            });
  }

  /** With {@link #resultOf}, for a caller that has an HTTP client of its own. */
  public static byte[] encode(String method, JsonNode params) {
    return params()
        .put("jsonrpc", "2.0")
        .put("id", 1)
        .put("method", method)
        .set("params", params)
        .toString()
        .getBytes(StandardCharsets.UTF_8);
  }

  public JsonNode resultOf(int status, byte[] body) {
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

  private UncheckedIOException noAnswer(IOException cause) {
    return new UncheckedIOException("no JSON-RPC answer from " + url, cause);
  }
}

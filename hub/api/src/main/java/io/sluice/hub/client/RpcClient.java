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
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Calls a node over HTTP, from any number of threads. It never repeats a call, since that might pay
 * twice. It fails as every {@link ApiClient} does, and an interrupt counts as no answer.
 */
public final class RpcClient implements ApiClient {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Pattern NOT_VISIBLE = Pattern.compile("[^!-~]");

  private final URI url;
  private final InetSocketAddress server;
  private final String head;
  private final @Nullable Duration timeLimit;

  /** The URL is a node's own, which is always plain HTTP with a port. */
  public RpcClient(URI url, String token) {
    this(url, new InetSocketAddress(url.getHost(), url.getPort()), headOf(url, token), null);
  }

  private RpcClient(URI url, InetSocketAddress server, String head, @Nullable Duration timeLimit) {
    this.url = url;
    this.server = server;
    this.head = head;
    this.timeLimit = timeLimit;
  }

  /** An empty object, to put parameters in. */
  public static ObjectNode params() {
    return Json.object();
  }

  /** A client that waits only this long for each whole answer. */
  public RpcClient withTimeLimit(Duration limit) {
    return new RpcClient(url, server, head, limit);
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
    if (HttpExchanges.SHARED.isOwnThread()) {
      throw new IllegalStateException(
          "what follows an asynchronous call must not wait for another");
    }
    CompletableFuture<HttpAnswer> answer = post(method, params);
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

  /**
   * All of a request before its length. A character that would break the header spoils the token.
   */
  private static String headOf(URI url, String token) {
    if (!"http".equals(url.getScheme())) {
      throw new IllegalArgumentException("expected a URL that starts with http://");
    }
    return "POST "
        + (url.getRawPath().isEmpty() ? "/" : url.getRawPath())
        + " HTTP/1.1\r\nHost: "
        + url.getRawAuthority()
        + "\r\nAuthorization: Bearer "
        + NOT_VISIBLE.matcher(token).replaceAll("?")
        + "\r\nContent-Type: application/json\r\nContent-Length: ";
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

  private JsonNode resultOf(HttpAnswer response) {
    if (response.status() == HttpURLConnection.HTTP_UNAUTHORIZED) {
      throw Reason.UNAUTHORIZED.exception(
          "the node does not accept this token; see its api-token file");
    }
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
      throw noAnswer(new IOException("HTTP status " + response.status()));
    }
    throw Errors.asRefusal(
        new RpcException(
            answer.at("/error/code").asInt(),
            answer.at("/error/data/reason").asText(),
            answer.at("/error/message").asText()));
  }

  private CompletableFuture<HttpAnswer> post(String method, JsonNode params) {
    byte[] body = encode(method, params);
    byte[] start = (head + body.length + "\r\n\r\n").getBytes(StandardCharsets.US_ASCII);
    CompletableFuture<HttpAnswer> answer =
        HttpExchanges.SHARED.send(
            server, ByteBuffer.allocate(start.length + body.length).put(start).put(body).array());
    return timeLimit == null ? answer : answer.orTimeout(timeLimit.toNanos(), TimeUnit.NANOSECONDS);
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

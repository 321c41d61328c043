package io.sluice.hub.chain.rpc;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.sluice.hub.chain.rpc.ProviderException.Kind;
import io.sluice.protocol.value.Bytes;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpTimeoutException;
import java.nio.channels.UnresolvedAddressException;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;

/** One provider, over HTTP. Sorts the many ways in which providers fail into a few kinds. */
final class HttpRpc implements Rpc, AutoCloseable {
  private static final ObjectMapper JSON = new ObjectMapper();

  private static final int MAX_ANSWER_BYTES = 32 << 20;
  private static final int TOO_LARGE = 413;
  private static final int TOO_MANY_REQUESTS = 429;
  private static final int EXECUTION_ERROR = 3;
  private static final Set<String> RUNS_CODE = Set.of("eth_call", "eth_estimateGas");
  private static final Pattern RATE_LIMITED =
      Pattern.compile("rate.?limit|too many requests|request rate", Pattern.CASE_INSENSITIVE);
  private static final Pattern REVERT = Pattern.compile("revert", Pattern.CASE_INSENSITIVE);
  private static final Pattern REVERT_DATA = Pattern.compile("0x(\\p{XDigit}{8,2048})");

  private final ProviderUrl url;
  private final Duration timeout;
  private volatile boolean closed;

  HttpRpc(ProviderUrl url, Duration timeout) {
    this.url = url;
    this.timeout = timeout;
  }

  @Override
  public JsonNode call(String method, List<Object> params) {
    if (closed) {
      throw failure(Kind.UNAVAILABLE, "is disconnected");
    }
    try {
      return post(
          method,
          JSON.writeValueAsBytes(
              Map.of("jsonrpc", "2.0", "id", 1, "method", method, "params", params)));
    } catch (HttpTimeoutException e) {
      throw failure(Kind.TIMED_OUT, "did not answer " + method + " in time");
    } catch (IOException | IllegalArgumentException e) {
      // The client throws the latter at a malformed header.
      throw failure(Kind.UNAVAILABLE, "cannot be reached: " + url.scrub(describe(e)));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw failure(Kind.UNAVAILABLE, "is disconnected");
    }
  }

  /** The time-out runs in real time, as the socket does. */
  private JsonNode post(String method, byte[] json) throws IOException, InterruptedException {
    HttpClient client = ProviderClients.forUrl(url);
    HttpRequest request =
        url.newRequest()
            .header("Content-Type", "application/json")
            .header("Accept-Encoding", "gzip")
            .timeout(timeout)
            .POST(HttpRequest.BodyPublishers.ofByteArray(json))
            .build();
    long deadline = System.nanoTime() + timeout.toNanos();
    HttpResponse<LimitedBody> response =
        client.send(request, headers -> new LimitedBody(MAX_ANSWER_BYTES));
    byte[] body = response.body().await(deadline - System.nanoTime());
    boolean compressed =
        response.headers().firstValue("Content-Encoding").orElse("").equalsIgnoreCase("gzip");
    return result(
        method,
        response.statusCode(),
        compressed && body.length < MAX_ANSWER_BYTES ? gunzip(body) : body);
  }

  private static byte[] gunzip(byte[] compressed) throws IOException {
    try (InputStream plain = new GZIPInputStream(new ByteArrayInputStream(compressed))) {
      return plain.readNBytes(MAX_ANSWER_BYTES);
    }
  }

  /** The client's own failures to connect have no message. */
  private static String describe(Exception failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof UnresolvedAddressException) {
        return "its host name is unknown";
      }
    }
    return Objects.requireNonNullElse(failure.getMessage(), "the connection failed");
  }

  private JsonNode result(String method, int status, byte[] body) throws IOException {
    if (status == TOO_LARGE || body.length == MAX_ANSWER_BYTES) {
      throw failure(Kind.REFUSED, "found " + method + " too large");
    }
    JsonNode answer = parse(body);
    if (answer.hasNonNull("error") && status != TOO_MANY_REQUESTS) {
      throw error(method, answer.get("error"));
    }
    if (!answer.has("result")) {
      throw failure(
          Kind.UNAVAILABLE, "answered " + method + " with HTTP " + status + ", no result");
    }
    return answer.get("result");
  }

  private static JsonNode parse(byte[] body) throws IOException {
    try {
      return JSON.readTree(body);
    } catch (JacksonException e) {
      return MissingNode.getInstance();
    }
  }

  private ProviderException error(String method, JsonNode error) {
    int code = error.path("code").asInt();
    String words = error.isTextual() ? error.asText() : error.path("message").asText();
    String message = url + " answered " + method + " with: " + url.scrub(words);
    String data = error.path("data").toString();
    if (RUNS_CODE.contains(method)
        && (code == EXECUTION_ERROR || REVERT.matcher(words + data).find())) {
      Matcher hex = REVERT_DATA.matcher(data);
      boolean hasData = hex.find() && hex.group(1).length() % 2 == 0;
      return new ProviderException(
          Kind.REVERTED,
          message,
          hasData ? Bytes.of(HexFormat.of().parseHex(hex.group(1))) : Bytes.EMPTY);
    }
    boolean overloaded = code == TOO_MANY_REQUESTS || RATE_LIMITED.matcher(words).find();
    return new ProviderException(overloaded ? Kind.UNAVAILABLE : Kind.REFUSED, message);
  }

  private ProviderException failure(Kind kind, String what) {
    return new ProviderException(kind, url + " " + what);
  }

  /** To end a request that is under way, interrupt its thread. */
  @Override
  public void close() {
    closed = true;
  }
}

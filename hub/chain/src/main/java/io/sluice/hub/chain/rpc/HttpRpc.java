package io.sluice.hub.chain.rpc;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.sluice.hub.chain.rpc.ProviderException.Kind;
import io.sluice.protocol.value.Bytes;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import okhttp3.Call;
import okhttp3.ConnectionPool;
import okhttp3.MediaType;
import okhttp3.OkHttpClient;
import okhttp3.RequestBody;
import okhttp3.Response;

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

  private static final MediaType JSON_TYPE = MediaType.get("application/json");

  /** Nothing interrupts a socket or the look-up of a name, so the caller waits for these. */
  private static final ExecutorService REQUESTS =
      Executors.newCachedThreadPool(
          request -> {
            Thread thread = new Thread(request, "chain-request");
            thread.setDaemon(true);
            return thread;
          });

  private final ProviderUrl url;
  private final Duration timeout;
  private final OkHttpClient http;
  private volatile boolean closed;

  HttpRpc(ProviderUrl url, Duration timeout) {
    this(url, timeout, ProviderClients.forUrl(url));
  }

  /** An address that never answers leaves half of the time for the host's next one. */
  HttpRpc(ProviderUrl url, Duration timeout, OkHttpClient.Builder client) {
    this.url = url;
    this.timeout = timeout;
    this.http =
        client
            .connectionPool(new ConnectionPool())
            .connectTimeout(timeout.dividedBy(2))
            .readTimeout(Duration.ZERO)
            .writeTimeout(Duration.ZERO)
            .build();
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
    } catch (TimeoutException | SocketTimeoutException e) {
      throw failure(Kind.TIMED_OUT, "did not answer " + method + " in time");
    } catch (IOException e) {
      throw failure(Kind.UNAVAILABLE, "cannot be reached: " + url.scrub(describe(e)));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw failure(Kind.UNAVAILABLE, "is disconnected");
    }
  }

  /** The time-out runs in real time, as the socket does. */
  private JsonNode post(String method, byte[] json)
      throws IOException, InterruptedException, TimeoutException {
    Call call = http.newCall(url.newRequest().post(RequestBody.create(json, JSON_TYPE)).build());
    try {
      return REQUESTS.submit(() -> run(method, call)).get(timeout.toNanos(), TimeUnit.NANOSECONDS);
    } catch (ExecutionException e) {
      if (e.getCause() instanceof ProviderException refusal) {
        throw refusal;
      }
      throw e.getCause() instanceof IOException failure ? failure : new IOException(e.getCause());
    } finally {
      call.cancel(); // A call that has ended keeps its connection for the next.
    }
  }

  /** A body that reaches the limit is cut off there. */
  private JsonNode run(String method, Call call) throws IOException {
    try (Response response = call.execute()) {
      return result(method, response.code(), response.peekBody(MAX_ANSWER_BYTES).bytes());
    }
  }

  private static String describe(IOException failure) {
    return failure instanceof UnknownHostException
        ? "its host name is unknown"
        : Objects.requireNonNullElse(failure.getMessage(), "the connection failed");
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
    http.connectionPool().evictAll();
  }
}

package io.sluice.hub.chain.rpc;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.sluice.hub.chain.rpc.ProviderException.Kind;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import javax.net.ssl.SSLException;
import okhttp3.Call;
import okhttp3.ConnectionPool;
import okhttp3.MediaType;
import okhttp3.OkHttpClient;
import okhttp3.RequestBody;
import okhttp3.Response;

/** One provider, over HTTP. */
final class HttpRpc implements Rpc, AutoCloseable {
  private static final ObjectMapper JSON = new ObjectMapper();

  private static final int MAX_ANSWER_BYTES = 32 << 20;
  private static final int TOO_LARGE = 413;

  /** It leaves room for the likely causes in a failure's detail. */
  private static final int MAX_QUOTED_CHARACTERS = 160;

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

  ProviderUrl url() {
    return url;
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
      throw failure(
          Kind.TIMED_OUT,
          "did not answer "
              + method
              + " in time. It may be overloaded or still syncing, or a firewall may drop the traffic");
    } catch (IOException e) {
      throw failure(Kind.UNAVAILABLE, "cannot be reached: " + describe(e));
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

  private String describe(IOException failure) {
    if (failure instanceof UnknownHostException) {
      return "its host name is unknown. The URL may be mistyped, or this machine's network or DNS"
          + " may be down";
    }
    return quote(Objects.requireNonNullElse(failure.getMessage(), "the connection failed"))
        + (failure instanceof SSLException
            ? ". It may not speak https, its certificate may be bad, or this machine's clock may be"
                + " wrong"
            : ". It may be down, the URL's scheme, host or port may be wrong, or a firewall or"
                + " proxy may be in the way");
  }

  private JsonNode result(String method, int status, byte[] body) throws IOException {
    if (status == TOO_LARGE || body.length == MAX_ANSWER_BYTES) {
      throw failure(Kind.REFUSED, "found " + method + " too large");
    }
    JsonNode answer = parse(body);
    if (answer.hasNonNull("error") || !answer.has("result")) {
      throw failure(new ErrorAnswer(method, status, answer.path("error")));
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

  private ProviderException failure(ErrorAnswer answer) {
    String status = answer.status() == 200 ? "" : " HTTP " + answer.status();
    String said =
        answer.hasError()
            ? status + ": " + quote(answer.words())
            : " HTTP " + answer.status() + ", no result";
    String causes = answer.likelyCauses();
    return new ProviderException(
        answer.kind(),
        url
            + " answered "
            + answer.method()
            + " with"
            + said
            + (causes.isEmpty() ? "" : ". " + causes),
        answer.revertData());
  }

  /** It cuts only after it has scrubbed, or half of a key could stay. */
  private String quote(String words) {
    String scrubbed = url.scrub(words);
    return scrubbed.substring(0, Math.min(scrubbed.length(), MAX_QUOTED_CHARACTERS));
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

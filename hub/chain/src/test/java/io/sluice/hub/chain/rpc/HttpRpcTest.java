package io.sluice.hub.chain.rpc;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import com.sun.net.httpserver.HttpServer;
import io.sluice.hub.chain.rpc.ProviderException.Kind;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.ProxySelector;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.zip.GZIPOutputStream;
import okhttp3.OkHttpClient;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** What a provider's HTTP can do to a request. */
@Timeout(120)
class HttpRpcTest {
  private static final byte[] ANSWER = "{\"result\":\"0x1\"}".getBytes(UTF_8);
  private static final Duration AMPLE = Duration.ofMinutes(1);

  private final List<String> requests = new CopyOnWriteArrayList<>();
  private HttpServer server;

  @BeforeEach
  void listen() throws IOException {
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.start();
  }

  @AfterEach
  void stop() {
    server.stop(0);
  }

  @Test
  void theCredentialsInAUrlGoIntoAHeader() {
    serve(HttpRpcTest::answer);

    for (String user : List.of("", "me:p%40ss@", "me@", ":key@")) {
      rpc(user, AMPLE).call("eth_chainId", List.of());
    }

    assertThat(requests)
        .containsExactly(
            "/v3?key=a%2Bb null",
            "/v3?key=a%2Bb Basic bWU6cEBzcw==",
            "/v3?key=a%2Bb Basic bWU6",
            "/v3?key=a%2Bb Basic OmtleQ==");
  }

  @Test
  void aRedirectIsNotFollowed() {
    serve(
        exchange -> {
          exchange.getResponseHeaders().add("Location", "/elsewhere");
          exchange.sendResponseHeaders(307, -1);
        });

    assertFails(rpc("", AMPLE), Kind.UNAVAILABLE, "with HTTP 307, no result");
    assertThat(requests).hasSize(1);
  }

  @Test
  void aRefusedKeyIsReportedByItsStatus() {
    serve(exchange -> exchange.sendResponseHeaders(401, -1));

    assertFails(rpc("me:key@", AMPLE), Kind.UNAVAILABLE, "with HTTP 401, no result");
  }

  @Test
  void aRequestIsRepeatedOnceIfItsConnectionWasAnOldOne() {
    serve(
        exchange -> {
          if (requests.size() == 1) {
            answer(exchange);
          } else {
            exchange.close();
          }
        });
    HttpRpc rpc = rpc("", AMPLE);
    rpc.call("eth_chainId", List.of());

    assertFails(rpc, Kind.UNAVAILABLE, "cannot be reached");
    assertThat(requests).hasSize(3);
  }

  @Test
  void aHostWhoseFirstAddressIsDeadIsReachedAtItsNext() throws IOException {
    serve(HttpRpcTest::answer);
    InetSocketAddress live = server.getAddress();
    ProviderUrl url = byName();
    try (Socket dead = new Socket()) {
      dead.bind(new InetSocketAddress("127.0.0.2", live.getPort()));
      OkHttpClient.Builder client =
          ProviderClients.forUrl(url)
              .dns(host -> List.of(dead.getLocalAddress(), live.getAddress()));

      assertThat(new HttpRpc(url, AMPLE, client).call("eth_chainId", List.of()).asText())
          .isEqualTo("0x1");
    }
  }

  @Test
  void aSocksProxyIsNeverBypassedEvenIfItFails() throws IOException {
    serve(HttpRpcTest::answer);
    ProviderUrl url = byName();
    try (ServerSocket proxy = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      OkHttpClient.Builder client = ProviderClients.forUrl(url);
      assertThat(client.build().proxySelector()).isSameAs(ProxySelector.getDefault());
      client.proxy(new Proxy(Proxy.Type.SOCKS, proxy.getLocalSocketAddress()));
      CompletableFuture<Void> refused =
          CompletableFuture.runAsync(
              () ->
                  assertFails(
                      new HttpRpc(url, AMPLE, client), Kind.UNAVAILABLE, "cannot be reached"));
      try (Socket asked = proxy.accept()) {
        assertThat(asked.getInputStream().read()).as("the version of SOCKS").isEqualTo(5);
      }

      assertThat(refused).succeedsWithin(AMPLE);
      assertThat(requests).isEmpty();
    }
  }

  @Test
  void aBodyThatStallsTimesOut() {
    serve(
        exchange -> {
          exchange.sendResponseHeaders(200, ANSWER.length);
          exchange.getResponseBody().write(ANSWER, 0, 1);
          exchange.getResponseBody().flush();
        });

    assertFails(rpc("", Duration.ofMillis(300)), Kind.TIMED_OUT, "did not answer eth_chainId");
  }

  @Test
  void anEndlessBodyIsCutOffAndItsConnectionClosed() {
    CompletableFuture<IOException> cut = new CompletableFuture<>();
    serve(
        exchange -> {
          exchange.sendResponseHeaders(200, 0);
          try {
            while (true) {
              exchange.getResponseBody().write(new byte[1 << 16]);
            }
          } catch (IOException e) {
            cut.complete(e);
          }
        });

    assertFails(rpc("", AMPLE), Kind.REFUSED, "too large");
    assertThat(cut).succeedsWithin(AMPLE);
  }

  @Test
  void aCompressedAnswerIsReadUpToTheSameLimit() {
    serve(
        exchange -> {
          exchange.getResponseHeaders().add("Content-Encoding", "gzip");
          exchange.sendResponseHeaders(200, 0);
          try (OutputStream body = new GZIPOutputStream(exchange.getResponseBody())) {
            body.write(requests.size() == 1 ? ANSWER : new byte[33 << 20]);
          }
        });
    HttpRpc rpc = rpc("", AMPLE);

    assertThat(rpc.call("eth_chainId", List.of()).asText()).isEqualTo("0x1");
    assertFails(rpc, Kind.REFUSED, "too large");
  }

  @Test
  void anInterruptEndsARequest() {
    Thread caller = Thread.currentThread();
    serve(exchange -> caller.interrupt());

    assertFails(rpc("", AMPLE), Kind.UNAVAILABLE, "is disconnected");
    assertThat(Thread.interrupted()).isTrue();
  }

  private HttpRpc rpc(String user, Duration timeout) {
    int port = server.getAddress().getPort();
    URI url = URI.create("http://" + user + "127.0.0.1:" + port + "/v3?key=a%2Bb");
    return new HttpRpc(new ProviderUrl(url), timeout);
  }

  private ProviderUrl byName() {
    return new ProviderUrl(URI.create("http://localhost:" + server.getAddress().getPort()));
  }

  private void serve(HttpHandler handler) {
    server.createContext(
        "/",
        exchange -> {
          exchange.getRequestBody().readAllBytes();
          requests.add(
              exchange.getRequestURI()
                  + " "
                  + exchange.getRequestHeaders().getFirst("Authorization"));
          handler.handle(exchange);
        });
  }

  private static void answer(HttpExchange exchange) throws IOException {
    try (exchange) {
      exchange.sendResponseHeaders(200, ANSWER.length);
      exchange.getResponseBody().write(ANSWER);
    }
  }

  private static void assertFails(HttpRpc rpc, Kind kind, String words) {
    assertThatThrownBy(() -> rpc.call("eth_chainId", List.of()))
        .hasMessageContaining(words)
        .isInstanceOfSatisfying(
            ProviderException.class, failure -> assertThat(failure.kind()).isEqualTo(kind));
  }
}

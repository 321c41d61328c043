package io.sluice.hub.http;

import static io.sluice.hub.http.RawClient.head;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.util.Callback;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Timeout;

/**
 * Raw clients that are closed after each test, and a service that answers with what it was sent.
 */
@Timeout(value = 300, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
abstract class RawClientsFixture {
  /** How many requests have reached the service. */
  final AtomicInteger served = new AtomicInteger();

  private final List<RawClient> clients = new ArrayList<>();
  private final Server service = new Server();
  private final ServerConnector servicePort = new ServerConnector(service, 1, 1);

  abstract int apiPort();

  abstract int paywallPort();

  abstract void stopServers() throws Exception;

  @BeforeEach
  void startService() throws Exception {
    servicePort.setHost("127.0.0.1");
    servicePort.setAcceptQueueSize(4_096);
    servicePort.setIdleTimeout(0);
    service.addConnector(servicePort);
    service.setHandler(
        new Handler.Abstract() {
          @Override
          public boolean handle(Request request, Response response, Callback done) {
            served.incrementAndGet();
            StringBuffer body = new StringBuffer("got ");
            Content.copy(
                request,
                (last, part, taken) -> {
                  body.append(StandardCharsets.ISO_8859_1.decode(part));
                  taken.succeeded();
                },
                Callback.from(
                    () -> {
                      response.getHeaders().put("Content-Length", body.length());
                      Content.Sink.write(response, true, body.toString(), done);
                    },
                    broken -> done.succeeded()));
            return true;
          }
        });
    service.start();
  }

  @AfterEach
  void stopAll() throws Exception {
    clients.forEach(RawClient::close);
    stopServers();
    service.stop();
  }

  static ConditionFactory eventually() {
    return Awaitility.await()
        .atMost(ApiAndPaywall.PATIENCE)
        .pollInSameThread()
        .pollInterval(Duration.ofMillis(10));
  }

  static String bearer(String token) {
    return "Authorization: Bearer " + token;
  }

  int servicePort() {
    return servicePort.getLocalPort();
  }

  RawClient api() throws IOException {
    return connect(apiPort());
  }

  RawClient paywall() throws IOException {
    return connect(paywallPort());
  }

  RawClient call(String token, String body) throws IOException {
    return api().send(head("POST /rpc", bearer(token), "Content-Length: " + body.length()) + body);
  }

  RawClient webSocket(String token) throws IOException {
    RawClient socket = askForWebSocket(token);
    assertThat(socket.answerHead()).startsWith("101");
    return socket;
  }

  RawClient askForWebSocket(String token) throws IOException {
    return api()
        .send(
            head(
                "GET /ws",
                bearer(token),
                "Connection: Upgrade",
                "Upgrade: websocket",
                "Sec-WebSocket-Version: 13",
                "Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA=="));
  }

  void assertApiServes() throws IOException {
    assertThat(api().send(head("GET /health/live")).answer()).startsWith("200");
    assertThat(call("other", ApiAndPaywall.CALL).answer()).contains("\"result\"");
    assertThat(call("owner", ApiAndPaywall.CALL).answer()).contains("\"result\"");
  }

  void assertPaywallServes() throws IOException {
    assertThat(paywall().send(head("GET /page", ApiAndPaywall.PROOF)).answer()).startsWith("200");
    assertThat(paywall().send(head("GET /page")).answer()).startsWith("402");
    assertThat(paywall().send(head("GET /free")).answer()).startsWith("200");
  }

  private RawClient connect(int port) throws IOException {
    RawClient client = new RawClient(port);
    clients.add(client);
    return client;
  }
}

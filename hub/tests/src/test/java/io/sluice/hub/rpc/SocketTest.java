package io.sluice.hub.rpc;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.sluice.hub.call.ApiCall;
import io.sluice.hub.http.RpcClient;
import io.sluice.hub.json.Json;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class SocketTest {
  private static final JsonNode LARGE = TextNode.valueOf("x".repeat(1 << 20));

  private final AtomicInteger pagesAsked = new AtomicInteger();
  private final RpcServer server =
      TestServer.start(
          (call, next) ->
              completedFuture(
                  switch (call.method()) {
                    case "endless" ->
                        TextNode.valueOf(
                            ApiCall.of(call)
                                .from()
                                .subscriptions()
                                .open(
                                    "item",
                                    () -> {
                                      pagesAsked.incrementAndGet();
                                      return completedFuture(List.of(LARGE.asText()));
                                    }));
                    case "silent" ->
                        TextNode.valueOf(
                            ApiCall.of(call)
                                .from()
                                .subscriptions()
                                .open("item", CompletableFuture::new));
                    case "large" -> LARGE;
                    default -> TextNode.valueOf("here");
                  }));

  @AfterEach
  void stop() {
    server.close();
  }

  @Test
  void aSubscriberThatDoesNotReadIsSentNoMoreAndHoldsNobodyUp() {
    try (TestSocket slow = open();
        TestSocket quick = open()) {
      assertThat(slow.call("endless", "{}").get("result").asText())
          .as("the answer comes first")
          .isEqualTo("1");
      quick.call("endless", "{}");
      int read = 150;
      for (int i = 0; i < read; i++) {
        assertThat(quick.next().at("/params/result")).isEqualTo(LARGE);
      }
      // The rest is what the system's buffers hold.
      assertThat(pagesAsked).hasValueBetween(read, read + 100);
      assertThat(slow.next().at("/params/subscription").asText()).isEqualTo("1");
    }
  }

  @Test
  void eachLimitIsNamed() {
    try (TestSocket socket = open()) {
      IntStream.range(0, WebSocketSession.MAX_SUBSCRIPTIONS)
          .forEach(i -> socket.call("silent", "{}"));
      assertThat(socket.call("silent", "{}").at("/error/message").asText())
          .contains("32 subscriptions");
      socket.send(" ".repeat(RpcServer.MAX_BODY_BYTES + 1));
      assertThat(socket.awaitClose()).startsWith("1009").containsPattern("1,?048,?576");
    }
  }

  @Test
  void aStrangerOrAnotherSiteGetsNoConnection() throws Exception {
    assertThatThrownBy(() -> new TestSocket(server.url(), "wrong"))
        .satisfies(error -> assertThat(statusOf(error)).isEqualTo(401));
    assertThatThrownBy(
            () -> new TestSocket(server.url(), TestServer.TOKEN, "Origin", "https://other.example"))
        .satisfies(error -> assertThat(statusOf(error)).isEqualTo(403));

    String call = "{\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"ping\"}";
    assertThat(TestServer.post(server, call, "Origin", "null").statusCode()).isEqualTo(403);
    assertThat(TestServer.post(server, call, "Sec-Fetch-Site", "same-site").statusCode())
        .isEqualTo(403);
    assertThat(
            TestServer.post(server, call, "Origin", "http://" + server.url().getAuthority()).body())
        .contains("here");
  }

  @Test
  void aBatchCannotAskForMoreThanItsLimit() throws Exception {
    String call = "{\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"large\"}";
    JsonNode answers =
        Json.reread(TestServer.post(server, Collections.nCopies(1_000, call).toString()).body());
    assertThat(answers.findValues("result")).hasSize(16);
    assertThat(answers.at("/999/error/message").asText()).contains("limit of 16777216");
  }

  @Test
  void requestsThatALesserTokenNeverFinishesDoNotLockTheOwnerOut() throws Exception {
    List<java.net.Socket> stalled = new ArrayList<>();
    try {
      for (int i = 0; i < 50; i++) {
        stalled.add(new java.net.Socket(server.url().getHost(), server.url().getPort()));
        stalled
            .get(i)
            .getOutputStream()
            .write(
                ("POST /rpc HTTP/1.1\r\nHost: here\r\nAuthorization: Bearer "
                        + TestServer.LESSER
                        + "\r\nContent-Length: 9\r\n\r\n{")
                    .getBytes(StandardCharsets.UTF_8));
      }
      assertThat(
              new RpcClient(server.url(), TestServer.TOKEN).callAsync("ping", RpcClient.params()))
          .succeedsWithin(Duration.ofMinutes(2));
    } finally {
      for (java.net.Socket socket : stalled) {
        socket.close();
      }
    }
  }

  private static int statusOf(Throwable error) {
    return ((java.net.http.WebSocketHandshakeException) error.getCause())
        .getResponse()
        .statusCode();
  }

  private TestSocket open() {
    return new TestSocket(server.url(), TestServer.TOKEN);
  }
}

package io.sluice.hub.http;

import static io.sluice.hub.http.ApiAndPaywall.CALL;
import static io.sluice.hub.http.ApiAndPaywall.PROOF;
import static io.sluice.hub.http.RawClient.head;
import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.hub.x402.X402;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** Clients that are slow, leave, or send what cannot be taken. */
class SlowClientsTest extends RawClientsFixture {
  private static final Duration SHORT = Duration.ofMillis(300);
  private static final Duration LONG = Duration.ofHours(1);
  private static final String CHUNKED = "Transfer-Encoding: chunked";
  private static final int FREE_PLACES = 1_024;

  private ApiAndPaywall servers;

  @Override
  int apiPort() {
    return servers.apiPort();
  }

  @Override
  int paywallPort() {
    return servers.paywallPort();
  }

  @Override
  void stopServers() {
    servers.close();
  }

  @Test
  void slowPostsToAFreeRouteHoldUpNeitherPaidNorFreeRequests() throws IOException {
    start(LONG);
    String slowPost = head("POST /free", "Content-Length: 99", "X-Forwarded-For: %s") + "x";
    RawClient honest = paywall().send(slowPost.formatted("192.0.2.2"));
    eventually().until(() -> served.get() == 1);
    List<RawClient> crowd = new ArrayList<>();
    for (int i = 1; i < FREE_PLACES; i++) {
      crowd.add(paywall().send(slowPost.formatted("192.0.2.2, 192.0.2.1")));
    }
    eventually().until(() -> served.get() == FREE_PLACES);

    assertPaywallServes();

    eventually().until(() -> crowd.stream().anyMatch(RawClient::hasHeard));
    assertThat(honest.send("y".repeat(98)).answer()).startsWith("200").contains("got xyy");
  }

  @Test
  void requestsForAPriceDoNotHoldUpAPaidOne() throws IOException {
    start(LONG);
    CompletableFuture<Void> offers = servers.hold("paywall_offer");
    List<RawClient> crowd = new ArrayList<>();
    for (int i = 0; i < 80; i++) {
      crowd.add(paywall().send(head("GET /page")));
    }
    eventually().until(() -> servers.count("paywall_offer") == 64);

    assertThat(paywall().send(head("GET /page", PROOF)).answer()).startsWith("200");

    offers.complete(null);
    for (RawClient asker : crowd) {
      assertThat(asker.answer()).startsWith("402");
    }
  }

  @Test
  void aBuyerThatIsStillSendingGetsItsPriceAndNoReset() throws IOException {
    start(LONG);
    RawClient buyer = paywall().send(head("POST /page", "Content-Length: 4000000"));
    assertThat(buyer.answer()).startsWith("402").contains("Connection: close");

    buyer.send(new byte[3_000_000]);

    assertThat(buyer.isReset()).isFalse();
    RawClient small = paywall().send(head("POST /page", "Content-Length: 2") + "ab");
    assertThat(small.answer()).startsWith("402");
    assertThat(small.send(head("GET /free")).answer()).startsWith("200");
  }

  @Test
  void theProofOfABuyerWhoLeavesBeforeItIsServedIsGivenBack() throws IOException {
    start(LONG);
    CompletableFuture<Void> redeem = servers.hold("paywall_redeem");
    String body = "b".repeat(20_000);
    String post = head("POST /page", PROOF, "Content-Length: " + body.length());
    RawClient getter = paywall().send(head("GET /page", PROOF));
    RawClient poster = paywall().send(post);
    RawClient stayer = paywall().send(post);
    eventually().until(() -> servers.count("paywall_redeem") == 3);
    getter.stopSending();
    poster.send(body).stopSending();
    stayer.send(body + head("GET /free"));

    redeem.complete(null);

    assertThat(getter.answer()).startsWith("400").contains("payment stays good");
    assertThat(poster.answer()).startsWith("400");
    assertThat(servers.count("paywall_release")).isEqualTo(2);
    assertThat(stayer.answer()).startsWith("200").endsWith("got " + body);
    assertThat(stayer.answer()).as("what was read ahead is not lost").startsWith("200");
    assertThat(served).hasValue(2);
  }

  @Test
  void aLongRequestRenewsItsLoanAndNoOtherGetsItsProof() throws IOException {
    start(LONG);
    RawClient slow = paywall().send(head("POST /page", PROOF, "Content-Length: 2") + "a");
    eventually().until(() -> served.get() == 1);
    // This node would lend it again, as a real one does that has been away.
    RawClient rival = paywall().send(head("GET /page", PROOF));
    eventually().until(() -> servers.count("paywall_redeem") >= 2);
    assertThat(served).hasValue(1);

    assertThat(slow.send("b").answer()).endsWith("got ab");
    assertThat(rival.answer()).startsWith("200");
    eventually().until(() -> servers.count("paywall_confirm") == 2);
  }

  @Test
  void unfinishedBodiesHoldUpNoTokenAndNotHealth() throws IOException {
    start(LONG);
    List<RawClient> stalled = new ArrayList<>();
    for (String token : List.of("reader", "owner")) {
      for (int i = 0; i < 40; i++) {
        stalled.add(
            api().send(head("POST /rpc", bearer(token), "Content-Length: " + CALL.length()) + "{"));
      }
      assertApiServes();
    }
    assertThat(stalled.get(0).send(CALL.substring(1)).answer()).contains("\"result\"");
  }

  @Test
  void aDeclaredTerabyteIsRefusedBeforeAnyOfItComes() throws IOException {
    start(LONG);
    String terabyte = "Content-Length: 1000000000000";

    assertThat(api().send(head("POST /rpc", bearer("owner"), terabyte)).answer())
        .startsWith("413")
        .contains("-32600", "size limit of 1048576");
    assertThat(paywall().send(head("POST /page", PROOF, terabyte)).answer())
        .startsWith("413")
        .contains("size limit of " + ApiAndPaywall.MAX_PAYWALL_BODY);
    assertThat(servers.calls).isEmpty();
    assertThat(served).hasValue(0);
  }

  @Test
  void aChunkedBodyIsHeldToTheLimitToo() throws IOException {
    start(LONG);
    String chunk = "100000\r\n" + " ".repeat(1 << 20) + "\r\n";

    assertThat(api().send(head("POST /rpc", bearer("owner"), CHUNKED) + chunk.repeat(2)).answer())
        .startsWith("413");
    assertThat(paywall().send(head("POST /free", CHUNKED) + chunk.repeat(9)).answer())
        .startsWith("413");
  }

  @Test
  void aMalformedChunkedBodyIsTheClientsFaultAndSpendsNoProof() throws IOException {
    start(LONG);
    String malformed = "1\r\nx\r\nnot a length\r\n";

    assertThat(paywall().send(head("POST /free", CHUNKED) + malformed).answer())
        .startsWith("400")
        .contains("the body is malformed");
    assertThat(paywall().send(head("POST /page", PROOF, CHUNKED) + malformed).answer())
        .startsWith("400")
        .contains(X402.RESPONSE);
    assertThat(servers.calls).containsExactly("paywall_redeem", "paywall_release");
    assertThat(api().send(head("POST /rpc", bearer("owner"), CHUNKED) + malformed).answer())
        .startsWith("400");
  }

  @Test
  void noDripKeepsARequestOrAMessageOpen() throws IOException {
    start(SHORT);
    String longBody = "Content-Length: 1000000";
    List<RawClient> requests =
        List.of(
            api().send("GET /health HTTP/1.1\r\nDrip: "),
            paywall().send("GET /free HTTP/1.1\r\nDrip: "),
            api().send(head("POST /rpc", bearer("owner"), longBody)),
            paywall().send(head("POST /free", longBody) + "x".repeat(500_000)),
            paywall().send(head("POST /free", CHUNKED) + "0\r\nTrailer: "));

    for (RawClient request : requests) {
      eventually().until(() -> request.send("x").hasHeard());
      assertThat(request.answer()).startsWith("408").contains("time limit of 300 ms");
    }
    RawClient blankLines = api();
    eventually().until(() -> blankLines.send("\r\n").hasHeard());
    assertThat(blankLines.answer()).startsWith("408");
    RawClient socket = webSocket("owner").sendPart(true, false, " ");
    eventually().until(() -> socket.sendPart(false, false, " ").hasHeard());
    assertThat(socket.frame()).startsWith("1008").contains("time limit of 300 ms");
  }

  @Test
  void timeThatIsNotTheClientsDoesNotCount() throws IOException {
    start(SHORT);
    CompletableFuture<Void> redeem = servers.hold("paywall_redeem");
    RawClient waiting = paywall().send(head("POST /page", PROOF, "Content-Length: 2") + "ab");
    RawClient idle = api().send(head("GET /health"));
    idle.answer();
    RawClient socket = webSocket("owner").sendPart(true, true, CALL);
    socket.frame();

    // This takes longer than the limit.
    assertThat(api().send("GET /").answer()).startsWith("408");

    redeem.complete(null);
    assertThat(waiting.answer()).endsWith("got ab");
    assertThat(idle.send(head("GET /health")).answer()).startsWith("200");
    assertThat(socket.sendPart(true, true, CALL).frame()).contains("\"result\"");
  }

  @Test
  void aClientThatReadsNothingOrNeverHangsUpIsClosed() throws IOException {
    start(SHORT);
    RawClient deaf =
        call("owner", Collections.nCopies(15, CALL.replace("ping", "large")).toString());
    RawClient talker = api().send(head("GET /health", "Connection: close"));

    eventually().until(deaf::isReset);
    eventually().until(talker::isReset);
  }

  @Test
  void aTokenWithEveryWebSocketGivesOneUpToAnother() throws IOException {
    start(LONG);
    RawClient oldest = webSocket("greedy");
    for (int i = 1; i < 1_000; i++) {
      webSocket("greedy");
    }
    assertThat(askForWebSocket("greedy").answer()).startsWith("503").contains("BUSY");

    assertThat(webSocket("other").sendPart(true, true, CALL).frame()).contains("\"result\"");

    eventually().until(() -> oldest.frame().startsWith("1013"));
  }

  @Test
  void aTokenWithEveryWaitingCallLeavesRoomForAnother() throws IOException {
    start(LONG);
    servers.hold("wait");
    String batch = Collections.nCopies(1_000, CALL.replace("ping", "wait")).toString();
    for (int i = 0; i < 20; i++) {
      call("greedy", batch);
    }
    eventually().until(() -> servers.count("wait") == 20_000);

    assertThat(call("greedy", CALL).answer()).contains("BUSY");
    assertApiServes();
  }

  @Test
  void aTokenThatReadsNoAnswerLeavesRoomForAnother() throws IOException {
    start(LONG);
    String batch = Collections.nCopies(15, CALL.replace("ping", "large")).toString();
    eventually().until(() -> call("greedy", batch).answerHead().startsWith("503"));

    assertThat(call("other", batch).answerHead()).startsWith("200");
  }

  private void start(Duration requestTime) {
    servers = new ApiAndPaywall(servicePort(), requestTime);
  }
}

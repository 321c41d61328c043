package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.PayingClient;
import io.sluice.Peer;
import io.sluice.hub.cli.Main;
import io.sluice.hub.config.PolicyConfig;
import io.sluice.hub.paywall.X402;
import io.sluice.hub.view.Json;
import io.sluice.persistence.database.Database;
import io.sluice.protocol.failure.Reason;
import io.sluice.rpc.RpcException;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.Socket;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PaywallTest extends ThroughHub {
  @TempDir Path scratch;

  private Shop shop;

  @BeforeEach
  void openShop() throws IOException {
    shop = new Shop(bob, network.token);
  }

  @AfterEach
  void closeShop() {
    shop.close();
  }

  @Test
  void aPaymentBuysOneRequestForItsResource() throws Exception {
    unpaidRequestsStoreNothing();
    JsonNode offer = offerFor(shop.get("/page?q=1"));
    String proof = pay(offer);
    JsonNode crawlers = offerFor(shop.get("/page?q=1"));
    String preImage = X402.decode(proof).orElseThrow().at("/payload/preImage").asText();

    assertTurnedAway("invalid_proof", "/dear", proof);
    assertTurnedAway("invalid_proof", "/page?q=2", proof);
    // A hub has seen the secret, and can get a ticket of its own like anyone.
    assertTurnedAway("invalid_proof", "/page?q=1", proof(preImage, crawlers));
    assertTurnedAway("invalid_proof", "/page?q=1", proof(newSecret().value().toString(), offer));
    assertTurnedAway("invalid_proof", "/page?q=1", "not Base64");
    assertThat(
            send(HttpRequest.newBuilder(shop.url("/page?q=1")).DELETE().build(), proof)
                .statusCode())
        .isEqualTo(402);
    aRaisedPriceOrAReleasedRequestIsRefused();
    assertThat(shop.served).isEmpty();

    List<HttpResponse<String>> rivals =
        Stream.generate(
                () ->
                    Shop.HTTP.sendAsync(
                        proven(shop.get("/page?q=1"), proof), HttpResponse.BodyHandlers.ofString()))
            .limit(8)
            .toList()
            .stream()
            .map(CompletableFuture::join)
            .sorted(Comparator.comparing(HttpResponse::statusCode))
            .toList();
    assertThat(rivals)
        .map(HttpResponse::statusCode)
        .containsExactly(200, 402, 402, 402, 402, 402, 402, 402);
    assertThat(rivals.get(0).body()).isEqualTo("0 bytes for /app/page?q=1");
    assertThat(outcomeOf(rivals.get(0)).get("success").asBoolean()).isTrue();
    assertThat(rivals.get(0).headers().map())
        .containsEntry("cache-control", List.of("private"))
        .containsEntry("location", List.of("/next"));
    assertThat(shop.served).containsExactly("GET /app/page?q=1");

    String unused = pay(offerFor(shop.get("/later")));
    bob.stop();
    assertThat(send(shop.get("/later"), unused).statusCode()).isEqualTo(503);
    assertThat(send(shop.get("/free"), "").statusCode()).isEqualTo(200);
    bob.start().connect(hub);
    shop.restartPaywall();
    network.catchUp();
    assertTurnedAway("proof_spent", "/page?q=1", proof);
    assertThat(send(shop.get("/later"), unused).statusCode()).isEqualTo(200);
    assertThat(send(shop.get("/page?q=1"), pay(crawlers)).statusCode())
        .as("an offer from before the restart")
        .isEqualTo(200);
    assertThat(bob.call("pay_list").findValuesAsText("memo")).contains("GET /later");

    aFailedUpstreamLeavesTheProofGood();
    bodiesAreStreamedBothWays();
    noSpellingReachesTheUpstreamUnpaid();
  }

  @Test
  void aProofWhoseLockIsNotSettledBuysNothingAndStaysGood() throws Exception {
    network.setCoins(bob.address, BigInteger.ZERO);
    hub.set(Map.of("maxFronted", "0"));
    JsonNode offer = offerFor(shop.get("/page"));
    // The buyer is gone by the time that the secret is out.
    bob.stop();
    alice.call("pay_send", "invoice", offer.get("invoice"), "paymentId", "page", "waitSeconds", 0);
    Network.eventually().until(() -> hub.transfers(aliceChannel).size() == 1);
    alice.stop();
    bob.start().connect(hub);
    Network.eventually().until(() -> hub.secretsKnown(aliceChannel) == 1);
    String proof =
        proof(hub.transfers(aliceChannel).get(0).at("/transferResolver/preImage").asText(), offer);

    HttpResponse<String> early = send(shop.get("/page"), proof);
    assertThat(early.statusCode()).isEqualTo(503);
    assertThat(outcomeOf(early).get("errorReason").asText()).isEqualTo("node_unavailable");
    assertThat(shop.served).isEmpty();

    alice.start().connect(hub);
    bob.awaitBalances(bobChannel, 100, 49_900);
    assertThat(send(shop.get("/page"), proof).statusCode()).isEqualTo(200);
  }

  @Test
  void aClientPaysWithinItsLimitsAndFundsAChannelOnlyWhereAllowed() throws Exception {
    assertThat(fetch("/page", "--max-price", units(99)).errors()).contains("above the limit");
    assertThat(fetch("/page", "--max-price", "1 ETH").errors()).contains("the limit is in ETH");
    assertThat(fetch("/page", "--max-price", units(100), "--max-fee", "0 TST").errors())
        .contains("FEE_TOO_HIGH");
    assertThat(fetch("/page", "--max-price", units(100), "--budget", units(100)).errors())
        .contains("BUDGET_EXCEEDED");
    assertThat(shop.served).isEmpty();
    shop.fault = Shop.Fault.STATUS_500;
    assertThat(fetch("/page", "--max-price", units(100)).errors())
        .contains("status 500", "The payment is kept");
    // As a process that was killed would have left it.
    try (Stream<Path> kept = Files.list(alice.directory.resolve("purchases"))) {
      Path file = kept.findFirst().orElseThrow();
      Files.move(
          file,
          Path.of(file.toString().replace(".0_0.", "." + ProcessHandle.current().pid() + "_1.")));
    }
    shop.fault = Shop.Fault.HALF_AN_ANSWER;
    assertThat(fetch("/page", "--max-price", units(100)).errors())
        .contains("failed")
        .doesNotContain("Paid");
    shop.fault = Shop.Fault.NONE;
    assertThat(fetch("/page", "--max-price", units(100)))
        .isEqualTo(new Fetched(0, "0 bytes for /app/page", ""));
    assertThat(fetch("/page", "--max-price", units(100), "-d", "four").body())
        .isEqualTo("4 bytes for /app/page");
    alice.awaitBalances(aliceChannel, 100_000 - 2 * 101, 2 * 101);
    assertThat(alice.directory.resolve("purchases")).isEmptyDirectory();

    TestNode newcomer = network.stopped(false, PolicyConfig.DEFAULT);
    try (Peer peer = Peer.at(newcomer.directory).password("password").start()) {
      PayingClient client =
          peer.paying(Shop.HTTP, peer.money(units(2_000)), peer.money(units(4_300)));
      assertNotPaid("NO_ROUTE", client, "/page");
      assertNotPaid("NO_ROUTE", client.withTopUp(peer.money(units(2_500))), "/page");
      assertThat(
              client
                  .withTopUp(peer.money(units(2_500)), hub.endpoint())
                  .send(shop.get("/dear"), HttpResponse.BodyHandlers.ofString())
                  .body())
          .endsWith("/dear");
      assertNotPaid("INSUFFICIENT_FUNDS", client, "/dear");
      assertThat(
              client
                  .withTopUp(peer.money(units(2_500)))
                  .sendAsync(shop.get("/dear"), HttpResponse.BodyHandlers.discarding())
                  .join()
                  .statusCode())
          .isEqualTo(200);

      List<CompletableFuture<Integer>> together =
          Stream.generate(
                  () ->
                      client
                          .sendAsync(shop.get("/page"), HttpResponse.BodyHandlers.discarding())
                          .thenApply(HttpResponse::statusCode)
                          .exceptionally(refused -> 0))
              .limit(6)
              .toList();
      assertThat(together)
          .map(CompletableFuture::join)
          .containsExactlyInAnyOrder(200, 200, 0, 0, 0, 0);
      assertNotPaid("BUDGET_EXCEEDED", client, "/page");
      assertThat(client.spent().units()).isEqualTo(2 * 2_002 + 2 * 101);
      assertThat(peer.channels().join()).hasSize(1);
      assertThat(network.tokens(newcomer.address)).isEqualTo(Network.TOKENS - 5_000);
    }
  }

  private void unpaidRequestsStoreNothing() throws Exception {

    for (int i = 0; i < 30; i++) {
      JsonNode offer = offerFor(shop.get("/crawl/" + i));
      assertTurnedAway(
          "invalid_proof", "/crawl/" + i, proof(newSecret().value().toString(), offer));
    }
    bob.stop();
    assertThat(rowsOf(bob)).isZero();
    bob.start().connect(hub);
    network.catchUp();
  }

  private void aRaisedPriceOrAReleasedRequestIsRefused() {
    JsonNode cheaper =
        bob.call("paywall_offer", "resource", "r", "amount", "100", "assetId", network.token);
    JsonNode paid = alice.call("pay_send", "invoice", cheaper.get("invoice"));
    assertRefused(
        Reason.INVALID_PROOF,
        "price",
        () ->
            bob.call(
                "paywall_redeem",
                "resource",
                "r",
                "amount",
                "101",
                "assetId",
                network.token,
                "preImage",
                paid.get("preImage"),
                "ticket",
                cheaper.get("ticket"),
                "requestId",
                "1"));
    bob.call("paywall_release", "lockHash", paid.get("lockHash"), "requestId", "late");
    assertRefused(
        Reason.PROOF_SPENT,
        "already",
        () ->
            bob.call(
                "paywall_redeem",
                "resource",
                "r",
                "amount",
                "100",
                "assetId",
                network.token,
                "preImage",
                paid.get("preImage"),
                "ticket",
                cheaper.get("ticket"),
                "requestId",
                "late"));
  }

  private void aFailedUpstreamLeavesTheProofGood() throws Exception {
    String proof = pay(offerFor(shop.get("/shaky")));
    shop.fault = Shop.Fault.STATUS_500;
    assertThat(outcomeOf(send(shop.get("/shaky"), proof)).get("errorReason").asText())
        .isEqualTo("upstream_failed");
    shop.fault = Shop.Fault.NO_ANSWER;
    assertThat(send(shop.get("/shaky"), proof).statusCode()).isEqualTo(502);
    shop.fault = Shop.Fault.HALF_AN_ANSWER;
    assertThatThrownBy(() -> send(shop.get("/shaky"), proof)).isInstanceOf(IOException.class);
    shop.fault = Shop.Fault.NONE;
    assertThat(send(shop.get("/shaky"), proof).statusCode()).isEqualTo(200);
    assertTurnedAway("proof_spent", "/shaky", proof);

    String milked = pay(offerFor(shop.get("/shaky")));
    shop.fault = Shop.Fault.NO_ANSWER;
    for (int i = 0; i < 11; i++) {
      assertThat(send(shop.get("/shaky"), milked).statusCode()).isEqualTo(502);
    }
    assertTurnedAway("proof_spent", "/shaky", milked);
    shop.fault = Shop.Fault.NONE;
  }

  /**
   * Each side goes on only once the other has the first part, so a proxy that held a body back
   * would hang.
   */
  private void bodiesAreStreamedBothWays() throws Exception {
    String proof =
        pay(
            offerFor(
                HttpRequest.newBuilder(shop.url("/parts"))
                    .POST(HttpRequest.BodyPublishers.noBody())
                    .build()));
    try (Socket socket = connect()) {
      OutputStream out = socket.getOutputStream();
      out.write(
          "POST /parts HTTP/1.0\r\n%s: %s\r\nContent-Length: %d\r\n\r\nx"
              .formatted(X402.SIGNATURE, proof, 1 + (8 << 20))
              .getBytes(StandardCharsets.UTF_8));
      assertThat(shop.uploadBegun.await(2, TimeUnit.MINUTES)).isTrue();
      out.write(new byte[8 << 20]);
      StringBuilder answer = new StringBuilder();
      while (!answer.toString().endsWith("8388609 bytes for ")) {
        answer.appendCodePoint(socket.getInputStream().read());
      }
      shop.firstPartRead.countDown();
      assertThat(socket.getInputStream().readAllBytes()).asString().isEqualTo("/app/parts");
    }
  }

  private void noSpellingReachesTheUpstreamUnpaid() throws IOException {
    shop.served.clear();
    assertThat(
            Stream.of(
                    "/free/../dear",
                    "//dear",
                    "/free/%2e%2e/dear",
                    "/FREE",
                    "http://other.invalid/dear",
                    "/dear#/../free")
                .map(this::statusOf))
        .containsOnly(402);
    assertThat(
            Stream.of("/free/..;/dear", "/free/..%2Fdear", "/free/..\\dear", "/../free", "/free%00")
                .map(this::statusOf))
        .containsOnly(400);
    assertThat(
            Stream.of("/dear/../fr%65e//a%2fb/c;d?x=%2F&y", "http://other.invalid/free?100%")
                .map(this::statusOf))
        .containsOnly(200);
    assertThat(shop.served)
        .containsExactly("GET /app/free/a%2Fb/c;d?x=%2F&y", "GET /app/free?100%25");
  }

  private int statusOf(String target) {
    try (Socket socket = connect()) {
      socket
          .getOutputStream()
          .write(
              ("GET " + target + " HTTP/1.0\r\nX-Original-URL: /dear\r\nSCRIPT_NAME: /free\r\n\r\n")
                  .getBytes(StandardCharsets.UTF_8));
      return Integer.parseInt(
          new String(socket.getInputStream().readAllBytes(), StandardCharsets.UTF_8)
              .substring(9, 12));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Socket connect() throws IOException {
    Socket socket = new Socket(shop.url("/").getHost(), shop.url("/").getPort());
    socket.setSoTimeout(120_000);
    return socket;
  }

  private static long rowsOf(TestNode stopped) {
    try (Database database = Database.open(stopped.directory.resolve("database"))) {
      return database
          .read(
              handle ->
                  Stream.of("invoice", "ticket", "payment", "income")
                      .mapToLong(
                          table ->
                              handle
                                  .select("SELECT COUNT(*) FROM " + table)
                                  .mapTo(Long.class)
                                  .one())
                      .sum())
          .join();
    }
  }

  private JsonNode offerFor(HttpRequest request) throws Exception {
    HttpResponse<String> answer = Shop.HTTP.send(request, HttpResponse.BodyHandlers.ofString());
    assertThat(answer.statusCode()).as(answer.body()).isEqualTo(402);
    JsonNode required =
        X402.decode(answer.headers().firstValue(X402.REQUIRED).orElseThrow()).orElseThrow();
    assertThat(required.at("/resource/url").asText()).isEqualTo(request.uri().toString());
    return required.at("/accepts/0/extra");
  }

  private String pay(JsonNode offer) {
    return proof(
        TestNode.succeeded(alice.call("pay_send", "invoice", offer.get("invoice")))
            .get("preImage")
            .asText(),
        offer);
  }

  private static String proof(String preImage, JsonNode offer) {
    return X402.encode(
        X402.message()
            .set(
                "payload",
                Json.object().put("preImage", preImage).set("ticket", offer.get("ticket"))));
  }

  private static HttpRequest proven(HttpRequest request, String proof) {
    return HttpRequest.newBuilder(request, (name, value) -> true)
        .header(X402.SIGNATURE, proof)
        .build();
  }

  private static HttpResponse<String> send(HttpRequest request, String proof) throws Exception {
    return Shop.HTTP.send(proven(request, proof), HttpResponse.BodyHandlers.ofString());
  }

  private static JsonNode outcomeOf(HttpResponse<?> answer) {
    return X402.decode(answer.headers().firstValue(X402.RESPONSE).orElseThrow()).orElseThrow();
  }

  private void assertTurnedAway(String reason, String target, String proof) throws Exception {
    HttpResponse<String> answer = send(shop.get(target), proof);
    assertThat(answer.statusCode()).as(answer.body()).isEqualTo(402);
    assertThat(outcomeOf(answer).get("errorReason").asText()).isEqualTo(reason);
  }

  private void assertNotPaid(String reason, PayingClient client, String target) {
    assertThatThrownBy(() -> client.send(shop.get(target), HttpResponse.BodyHandlers.discarding()))
        .isInstanceOf(IOException.class)
        .cause()
        .isInstanceOfSatisfying(
            RpcException.class, error -> assertThat(error.reason()).isEqualTo(reason));
  }

  private record Fetched(int status, String body, String errors) {}

  private Fetched fetch(String target, String... options) throws IOException {
    Path body = scratch.resolve("body");
    StringWriter errors = new StringWriter();
    int status =
        Main.execute(
            new PrintWriter(Writer.nullWriter()),
            new PrintWriter(errors, true),
            Stream.concat(
                    Stream.of(
                        "--home",
                        alice.directory.toString(),
                        "fetch",
                        shop.url(target).toString(),
                        "-o",
                        body.toString()),
                    Stream.of(options))
                .toArray(String[]::new));
    return new Fetched(status, Files.readString(body), errors.toString());
  }

  private static String units(long count) {
    return BigDecimal.valueOf(count, 18).toPlainString() + " TST";
  }
}

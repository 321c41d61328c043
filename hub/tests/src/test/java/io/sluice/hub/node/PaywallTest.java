package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertAll;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.x402.X402;
import io.sluice.persistence.database.Database;
import io.sluice.protocol.failure.Reason;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigInteger;
import java.net.Socket;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Which requests a paywall lets through. */
class PaywallTest extends PaywallFixture {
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
    for (String malformed : List.of("not Base64", "e30=", proof("0x12", offer))) {
      HttpResponse<String> answer = send(shop.get("/page?q=1"), malformed);
      assertThat(answer.statusCode()).isEqualTo(400);
      assertThat(outcomeOf(answer).get("errorReason").asText()).isEqualTo("invalid_payload");
    }
    assertThat(outcomeOf(send(shop.get("/dear"), proof)).get("transaction").textValue()).isEmpty();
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
        .containsEntry("cache-control", List.of("private, max-age=600"))
        .containsEntry("location", List.of("/next"));
    assertThat(shop.served).containsExactly("GET /app/page?q=1");
    assertThat(bob.metrics(true).body())
        .contains("sluice_paywall_requests_total{outcome=\"charged\"} ")
        .doesNotContainPattern("outcome=\"(offered|charged|refused)\"} 0");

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

    assertAll(this::aProofOutlivesAMoveOfTheService, this::noSpellingReachesTheUpstreamUnpaid);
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

  private void aProofOutlivesAMoveOfTheService() throws Exception {
    String proof = pay(offerFor(shop.get("/moving")));
    shop.close();
    shop = new Shop(bob, network.token);
    assertThat(send(shop.get("/moving"), proof).statusCode()).isEqualTo(200);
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

  private static long rowsOf(TestNode stopped) {
    try (Database database = Database.open(stopped.directory.resolve("database"))) {
      return database
          .read(
              handle ->
                  Stream.of("issued_invoice", "ticket", "ended_payment", "income")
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
}

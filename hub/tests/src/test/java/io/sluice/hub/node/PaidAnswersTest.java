package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertAll;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.cli.Main;
import io.sluice.hub.x402.X402;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Which answers spend a payment. */
class PaidAnswersTest extends PaywallFixture {
  @TempDir Path scratch;

  @Test
  void onlyADeliveredSuccessSpendsAPayment() {
    assertAll(
        this::aFailedUpstreamLeavesTheProofGood,
        this::anErrorIsNotCharged,
        this::provokedErrorsBuyNoEndlessWork,
        this::aServiceThatIsDownUsesUpNoReturns,
        this::aRedirectLeadsToThePageForOnePayment,
        this::aRedirectOpensNoOtherResource,
        this::bodiesAreStreamedBothWays,
        this::aBuyerWhoHangsUpOnASuccessHasSpentItsProof,
        this::aStopKeepsNoProofOfAnAnswerThatItCuts,
        this::aKilledPaywallKeepsNoProof);
  }

  private void aFailedUpstreamLeavesTheProofGood() throws Exception {
    String proof = pay(offerFor(shop.get("/shaky")));
    shop.status = 500;
    assertThat(outcomeOf(send(shop.get("/shaky"), proof)).get("errorReason").asText())
        .isEqualTo("upstream_failed");
    shop.status = 200;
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

  private void anErrorIsNotCharged() throws Exception {
    String proof = pay(offerFor(shop.get("/page")));
    for (int status : List.of(404, 401, 402, 300)) {
      shop.status = status;
      HttpResponse<String> answer = send(shop.get("/page"), proof);
      shop.status = 200;
      assertThat(answer.statusCode()).isEqualTo(status);
      assertThat(outcomeOf(answer).path("errorReason").asText()).isEqualTo("upstream_failed");
    }
    assertThat(send(shop.get("/page"), proof).statusCode()).isEqualTo(200);
    assertTurnedAway("proof_spent", "/page", proof);
  }

  private void provokedErrorsBuyNoEndlessWork() throws Exception {
    String proof = pay(offerFor(shop.get("/page")));
    shop.status = 500;
    try {
      for (int use = 1; use <= 11; use++) {
        assertThat(outcomeOf(send(shop.get("/page"), proof)).get("success").asBoolean())
            .isEqualTo(use == 11);
      }
    } finally {
      shop.status = 200;
    }
    assertTurnedAway("proof_spent", "/page", proof);
  }

  private void aServiceThatIsDownUsesUpNoReturns() throws Exception {
    try (Shop down = new Shop(bob, network.token)) {
      String proof = pay(offerFor(down.get("/page")));
      down.stopService();
      for (int i = 0; i < 12; i++) {
        assertThat(send(down.get("/page"), proof).statusCode()).isEqualTo(502);
      }
      shop.status = 500;
      assertThat(send(shop.get("/page"), proof).statusCode()).isEqualTo(500);
      assertThat(send(shop.get("/page"), proof).statusCode()).isEqualTo(500);
    } finally {
      shop.status = 200;
    }
  }

  private void aRedirectLeadsToThePageForOnePayment() throws Exception {
    shop.redirect("/dir", 301, "dir/");
    shop.redirect("/form", 303, "/app/dir");
    shop.redirect("/home", 302, shop.service() + "/app");
    assertThat(follow(shop.get("/dir")).body()).endsWith("/app/dir/");
    assertThat(
            follow(
                    HttpRequest.newBuilder(shop.url("/form"))
                        .POST(HttpRequest.BodyPublishers.noBody())
                        .build())
                .body())
        .endsWith("/app/dir/");
    assertThat(follow(shop.get("/home")).uri()).isEqualTo(shop.url("/"));
  }

  private HttpResponse<String> follow(HttpRequest request) throws Exception {
    HttpRequest proven = proven(request, pay(offerFor(request)));
    HttpResponse<String> page = Shop.FOLLOWING.send(proven, HttpResponse.BodyHandlers.ofString());
    assertThat(page.statusCode()).isEqualTo(200);
    assertThat(Shop.HTTP.send(proven, HttpResponse.BodyHandlers.discarding()).statusCode())
        .isEqualTo(402);
    return page;
  }

  private void aRedirectOpensNoOtherResource() throws Exception {
    JsonNode offer = offerFor(shop.get("/old"));
    String proof = pay(offer);
    shop.redirect("/old", 302, "/app/dear");
    assertThat(send(shop.get("/old"), proof).statusCode()).isEqualTo(302);
    assertTurnedAway("invalid_proof", "/dear", proof);

    shop.redirect("/old", 302, "/app/new");
    assertThat(send(shop.get("/old"), proof).statusCode()).isEqualTo(302);
    assertTurnedAway("invalid_proof", "/other", proof);
    String preImage = X402.decode(proof).orElseThrow().at("/payload/preImage").asText();
    // A hub has seen the pre-image.
    assertTurnedAway("invalid_proof", "/new", proof(preImage, offerFor(shop.get("/new"))));
    assertThat(send(shop.get("/new"), proof).statusCode()).isEqualTo(200);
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

  private void aBuyerWhoHangsUpOnASuccessHasSpentItsProof() throws Exception {
    String proof = pay(offerFor(shop.get("/endless")));
    begin(shop.url("/endless"), proof).close();
    assertTurnedAway("proof_spent", "/endless", proof);
  }

  /** A stop gives a buyer who does not read one second. */
  private void aStopKeepsNoProofOfAnAnswerThatItCuts() throws Exception {
    String proof = pay(offerFor(shop.get("/endless")));
    Socket unread = begin(shop.url("/endless"), proof);
    shop.restartPaywall();
    unread.close();
    begin(shop.url("/endless"), proof).close();
  }

  private void aKilledPaywallKeepsNoProof() throws Exception {
    Path log = scratch.resolve("paywall.log");
    Process paywall =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName(),
                "--home=" + bob.directory,
                "paywall",
                "--listen=127.0.0.1:0",
                "--upstream=" + shop.service() + "/app",
                "--also-charge=302,303",
                "--price",
                units(100))
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    String cut = pay(offerFor(shop.get("/endless")));
    String delivered = pay(offerFor(shop.get("/download")));
    shop.redirect("/download", 302, "https://files.invalid/signed");
    try {
      Matcher ready = Pattern.compile("connect to (http://[0-9.:]+),").matcher("");
      Network.eventually()
          .until(() -> ready.reset(Files.readString(log)).find() || !paywall.isAlive());
      assertThat(paywall.isAlive()).as(Files.readString(log)).isTrue();
      URI url = URI.create(ready.group(1));
      assertThat(
              send(HttpRequest.newBuilder(url.resolve("/download")).build(), delivered)
                  .statusCode())
          .isEqualTo(302);
      assertTurnedAway("proof_spent", "/download", delivered);
      Socket unread = begin(url.resolve("/endless"), cut);
      paywall.destroyForcibly().waitFor();
      unread.close();
    } finally {
      paywall.destroyForcibly();
    }

    // The buyer is back before the loan has run out.
    CompletableFuture<HttpResponse<InputStream>> again =
        Shop.HTTP.sendAsync(
            proven(shop.get("/endless"), cut), HttpResponse.BodyHandlers.ofInputStream());
    assertTurnedAway("proof_spent", "/download", delivered);
    network.advance(Duration.ofSeconds(15));
    again.join().body().close();
    assertThat(again.join().statusCode()).isEqualTo(200);
    assertTurnedAway("proof_spent", "/download", delivered);
  }

  /** Reads no more than the start of a successful answer. */
  private static Socket begin(URI url, String proof) throws IOException {
    Socket socket = new Socket(url.getHost(), url.getPort());
    socket.setSoTimeout(120_000);
    socket
        .getOutputStream()
        .write(
            "GET %s HTTP/1.0\r\n%s: %s\r\n\r\n"
                .formatted(url.getPath(), X402.SIGNATURE, proof)
                .getBytes(StandardCharsets.UTF_8));
    assertThat(socket.getInputStream().readNBytes(12)).asString().endsWith(" 200");
    return socket;
  }
}

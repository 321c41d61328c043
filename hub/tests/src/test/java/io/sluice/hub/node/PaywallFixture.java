package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.json.Json;
import io.sluice.hub.x402.X402;
import java.io.IOException;
import java.math.BigDecimal;
import java.net.Socket;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;

/** Bob sells through a paywall, and Alice buys. */
abstract class PaywallFixture extends HubAndPeersFixture {
  Shop shop;

  @BeforeEach
  void openShop() throws IOException {
    shop = new Shop(bob, network.token);
  }

  @AfterEach
  void closeShop() {
    shop.close();
  }

  Socket connect() throws IOException {
    Socket socket = new Socket(shop.url("/").getHost(), shop.url("/").getPort());
    socket.setSoTimeout(120_000);
    return socket;
  }

  JsonNode offerFor(HttpRequest request) throws Exception {
    HttpResponse<String> answer = Shop.HTTP.send(request, HttpResponse.BodyHandlers.ofString());
    assertThat(answer.statusCode()).as(answer.body()).isEqualTo(402);
    JsonNode required =
        X402.decode(answer.headers().firstValue(X402.REQUIRED).orElseThrow()).orElseThrow();
    assertThat(required.at("/resource/url").asText()).isEqualTo(request.uri().toString());
    return required.at("/accepts/0/extra");
  }

  String pay(JsonNode offer) {
    return proof(
        TestNode.succeeded(alice.call("pay_send", "invoice", offer.get("invoice")))
            .get("preImage")
            .asText(),
        offer);
  }

  static String proof(String preImage, JsonNode offer) {
    return X402.encode(
        Json.object()
            .put("x402Version", X402.VERSION)
            .set(
                "payload",
                Json.object().put("preImage", preImage).set("ticket", offer.get("ticket"))));
  }

  static HttpRequest proven(HttpRequest request, String proof) {
    return HttpRequest.newBuilder(request, (name, value) -> true)
        .header(X402.SIGNATURE, proof)
        .build();
  }

  static HttpResponse<String> send(HttpRequest request, String proof) throws Exception {
    return Shop.HTTP.send(proven(request, proof), HttpResponse.BodyHandlers.ofString());
  }

  static JsonNode outcomeOf(HttpResponse<?> answer) {
    return X402.decode(answer.headers().firstValue(X402.RESPONSE).orElseThrow()).orElseThrow();
  }

  void assertTurnedAway(String reason, String target, String proof) throws Exception {
    HttpResponse<String> answer = send(shop.get(target), proof);
    assertThat(answer.statusCode()).as(answer.body()).isEqualTo(402);
    assertThat(outcomeOf(answer).get("errorReason").asText()).isEqualTo(reason);
  }

  static String units(long count) {
    return BigDecimal.valueOf(count, 18).toPlainString() + " TST";
  }
}

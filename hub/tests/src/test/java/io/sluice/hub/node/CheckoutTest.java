package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.config.CheckoutConfig;
import io.sluice.hub.home.RunningNode;
import io.sluice.hub.webhook.WebhookReceiver;
import io.sluice.wire.tcp.Endpoint;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What a shop's node shows to the outside: its checkout port, and its webhooks. */
class CheckoutTest extends NetworkFixture {
  private static final String BASE = "https://shop.invalid/pay";

  private final HttpClient http = HttpClient.newHttpClient();
  private TestNode shop;

  @Test
  void aLinkAndAWebhookOutliveARestoreAndThePortReachesNothingElse() throws Exception {
    shop = network.peer();
    assertThat(invoice().has("checkoutUrl")).isFalse();
    assertThatThrownBy(() -> invoice("returnUrl", BASE)).hasMessageContaining("checkout.listen");
    CheckoutConfig checkout = new CheckoutConfig(Endpoint.ANY_LOOPBACK_PORT, BASE, List.of());
    shop.configured(config -> config.withCheckout(checkout)).restart();

    JsonNode made = invoice("memo", "tea", "reference", "private", "returnUrl", BASE + "?a=b");
    String path = URI.create(made.get("checkoutUrl").asText()).getPath();
    assertThat(made.get("checkoutUrl").asText()).startsWith(BASE + "/");
    assertThat(shop.call("invoice_list", "reference", "private").get(0)).isEqualTo(made);
    assertThat(get(path).body()).contains("<title>Checkout");
    assertThat(get(path + ".json").body())
        .contains(made.get("invoice").asText(), "\"tea\"", BASE + "?a=b", "\"open\"")
        .doesNotContain("private");
    nothingElseIsServed(path, made.get("lockHash").asText());
    badInputIsRefused();

    try (WebhookReceiver receiver = new WebhookReceiver()) {
      String told = shop.command("webhook", "create", receiver.url(), "--type", "invoice,node");
      String secret = told.substring(told.indexOf("whsec_")).strip();
      Path backup = Path.of(shop.call("backup_create").get("file").asText());
      shop.call("invoice_cancel", "lockHash", made.get("lockHash"));
      Network.eventually().until(() -> receiver.taken().size() == 1);
      assertThat(receiver.taken().get(0).verified(secret))
          .isEqualTo(shop.call("events_list", "types", List.of("invoice")).at("/events/0"));
      assertThat(shop.command("webhook", "list")).contains(receiver.url()).doesNotContain(secret);

      shop.stop();
      shop.restore(backup, true);
      shop.start();

      Network.eventually().until(() -> receiver.taken().size() == 2);
      assertThat(receiver.taken().get(1).verified(secret).get("type").asText())
          .isEqualTo("node.restored");
      assertThat(receiver.taken()).map(WebhookReceiver.Post::id).doesNotHaveDuplicates();
      assertThat(get(path + ".json").body()).contains("\"unknown\"");
      String id = shop.call("webhook_list").at("/0/webhookId").asText();
      assertThat(shop.command("webhook", "list")).contains("disabled", "may have been deleted");
      assertThat(shop.command("webhook", "resume", "<" + id + ">")).contains("Resumed " + id);
      assertThat(shop.call("webhook_list").get(0).has("disabledAt")).isFalse();
      assertThat(shop.metrics(true).body()).contains("sluice_webhook_backlog{webhook=\"" + id);
      assertThat(shop.command("webhook", "delete", id, "--yes")).contains("Deleted");
      assertThat(shop.call("webhook_list")).isEmpty();
    }
  }

  private void nothingElseIsServed(String path, String hash) throws Exception {
    String forged = path.substring(0, path.length() - 1) + (path.endsWith("A") ? "B" : "A");
    for (String other :
        List.of(
            forged,
            forged + ".json",
            "/" + hash,
            "/" + hash + ".json",
            "/",
            "/rpc",
            "/ws",
            "/health",
            "/metrics",
            "/console/",
            "/.json")) {
      assertThat(get(other).statusCode()).as(other).isEqualTo(404);
    }
  }

  private void badInputIsRefused() {
    for (String url :
        List.of("javascript:alert(1)", "//shop.invalid", "https://a:b@shop.invalid")) {
      assertThatThrownBy(() -> invoice("returnUrl", url)).hasMessageContaining("returnUrl");
      assertThatThrownBy(() -> shop.call("webhook_create", "url", url)).hasMessageContaining("url");
    }
    assertThat(shop.command("webhook", "create", BASE, "--type", "invoice.payed"))
        .contains("the nearest is invoice.paid");
    String token = shop.token("till", "invoice", 0);
    assertThatThrownBy(() -> shop.callAs(token, "webhook_create", "url", BASE))
        .hasMessageContaining("admin");
  }

  private JsonNode invoice(Object... more) {
    return shop.call(
        "invoice_create",
        Stream.concat(Stream.of("assetId", network.token, "amount", "5"), Stream.of(more))
            .toArray());
  }

  private HttpResponse<String> get(String path) throws Exception {
    Endpoint port = RunningNode.in(shop.directory).orElseThrow().checkout();
    return http.send(
        HttpRequest.newBuilder(URI.create("http://" + port + path)).build(),
        HttpResponse.BodyHandlers.ofString());
  }
}

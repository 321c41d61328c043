package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.hub.config.PolicyConfig;
import io.sluice.hub.config.WebConfig;
import io.sluice.hub.home.RunningNode;
import io.sluice.protocol.join.JoinLinkText;
import io.sluice.wire.bus.WebEndpoint;
import io.sluice.wire.tcp.Endpoint;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A hub's web listener, as peers and the wallet page meet it. */
class WebPeersTest extends NetworkFixture {
  @Test
  void aPeerComesByTheUrlAlsoAfterARestartAndTheListenerShowsOnlyTheLink() throws Exception {
    TestNode hub =
        network
            .stopped(true, PolicyConfig.DEFAULT)
            .configured(config -> config.withWeb(WebConfig.at(Endpoint.ANY_LOOPBACK_PORT)))
            .start();
    String url = hub.call("node_info").get("web").asText();
    TestNode peer = network.peer();

    peer.call("peer_connect", "peer", hub.address + "@" + url);
    peer.restart();

    Network.eventually()
        .untilAsserted(
            () ->
                assertThat(peer.call("peer_list").toString()).contains(url, "\"connected\":true"));
    assertThat(url).isEqualTo("ws://" + listenerOf(hub) + "/");
    assertThat(JoinLinkText.parse(linkOf(hub)).endpoints()).hasSize(2).endsWith(url);
    // The chain is local, but this is no devnet, so its provider stays secret.
    assertThat(get(hub, "/hub.json").body())
        .isEqualTo("{\"joinLink\":\"" + linkOf(hub) + "\",\"rpcUrls\":{}}");
    for (String path : List.of("/rpc", "/health", "/metrics", "/console", "/../console/main.js")) {
      assertThat(get(hub, path).statusCode()).as(path).isEqualTo(404);
    }

    WebEndpoint behindProxy = WebEndpoint.parse("wss://hub.invalid/");
    hub.configured(
            config ->
                config.withWeb(new WebConfig(Endpoint.ANY_LOOPBACK_PORT, behindProxy, List.of())))
        .restart();
    assertThat(JoinLinkText.parse(linkOf(hub)).endpoints()).endsWith("wss://hub.invalid/");
  }

  static HttpResponse<String> get(TestNode node, String path)
      throws IOException, InterruptedException {
    return HttpClient.newHttpClient()
        .send(
            HttpRequest.newBuilder(URI.create("http://" + listenerOf(node) + path)).build(),
            HttpResponse.BodyHandlers.ofString());
  }

  static Endpoint listenerOf(TestNode node) {
    return RunningNode.in(node.directory).orElseThrow().web();
  }

  private static String linkOf(TestNode hub) {
    return hub.call("node_info").get("joinLink").asText();
  }
}

package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import io.sluice.hub.config.NodeConfig;
import io.sluice.hub.config.PolicyConfig;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The run-time settings for a node's providers and backups. */
@InProcess
class UpkeepSettingsTest extends NetworkFixture {
  private static final String KEY = "s3cretKey";

  @Test
  void anotherProviderTakesOverAndItsKeyIsNeverShown() throws IOException {
    URI anvil = network.chain.rpcUrls().get(0);
    HttpServer first = proxyTo(anvil);
    URI firstUrl = URI.create("http://127.0.0.1:" + first.getAddress().getPort());
    TestNode peer = peerAt(firstUrl);
    try {
      peer.start();
      assertThat(peer.command("settings", "preferredRpcUrls=ftp://127.0.0.1/" + KEY))
          .contains("expected a URL")
          .doesNotContain(KEY);
      assertThat(peer.command("settings", "preferredRpcUrls=" + peer.apiUrl() + "?key=" + KEY))
          .contains("provider")
          .doesNotContain(KEY);
      assertThat(peer.call("settings_list")).isEmpty();
      for (String key : List.of(KEY + 1, KEY + 2)) {
        assertThat(peer.command("settings", "preferredRpcUrls=" + anvil + "?key=" + key))
            .contains(anvil.getPort() + "/*")
            .doesNotContain(KEY);
      }
    } finally {
      first.stop(0);
    }

    network.catchUp();
    peer.restart();
    network.catchUp();

    assertThat(peer.call("events_list", "after", "0", "types", List.of("setting")).get("events"))
        .hasSize(2);
    for (String method : List.of("settings_get", "settings_list", "events_list", "node_info")) {
      assertThat(peer.call(method).toString()).doesNotContain(KEY);
    }
  }

  @Test
  void backupsFollowTheirSettings() {
    TestNode peer = network.peer();
    Path directory = peer.directory.resolve("backups");
    peer.call("settings_set", "values", Map.of("backupEverySeconds", 60, "backupKeep", 1));

    List<Path> first =
        Network.eventually().until(() -> backupsIn(directory), files -> files.size() == 1);
    Network.eventually()
        .until(
            () -> {
              network.advanceClock(Duration.ofMinutes(1));
              return backupsIn(directory);
            },
            files -> files.size() == 1 && !files.equals(first));
  }

  private static List<Path> backupsIn(Path directory) throws IOException {
    if (!Files.isDirectory(directory)) {
      return List.of();
    }
    try (Stream<Path> files = Files.list(directory)) {
      return files.filter(file -> file.toString().endsWith(".backup")).toList();
    }
  }

  private TestNode peerAt(URI provider) {
    return network
        .stopped(false, PolicyConfig.DEFAULT)
        .configured(
            old ->
                NodeConfig.withDefaults(
                    false,
                    null,
                    old.apiListen(),
                    old.clusterListen(),
                    null,
                    old.policy(),
                    List.of(network.chain.withRpcUrls(List.of(provider)))));
  }

  private static HttpServer proxyTo(URI target) throws IOException {
    HttpServer server =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          HttpURLConnection http = (HttpURLConnection) target.toURL().openConnection();
          http.setRequestProperty("Content-Type", "application/json");
          http.setDoOutput(true);
          exchange.getRequestBody().transferTo(http.getOutputStream());
          try (exchange;
              InputStream answer = http.getInputStream()) {
            byte[] body = answer.readAllBytes();
            exchange.sendResponseHeaders(200, body.length);
            exchange.getResponseBody().write(body);
          }
        });
    server.start();
    return server;
  }
}

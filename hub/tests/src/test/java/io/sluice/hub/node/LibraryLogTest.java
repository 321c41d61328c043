package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.Peer;
import io.sluice.hub.config.PolicyConfig;
import io.sluice.hub.home.Home;
import io.sluice.hub.home.RunningNode;
import io.sluice.hub.http.LogCapture;
import io.sluice.hub.json.Json;
import io.sluice.hub.rpc.TestSocket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Isolated;

/** It takes over the log of the whole JVM, so no other test runs beside it. */
@Isolated
class LibraryLogTest extends NetworkFixture {
  @Test
  void anApplicationThatLogsEverythingLogsNoTokenOrKey() throws Exception {
    TestNode unused = network.stopped(false, PolicyConfig.DEFAULT);
    String owners = Home.apiTokenIn(unused.directory);
    List<String> secrets = new ArrayList<>(List.of(owners, unused.key.export().toString()));
    try (LogCapture log = new LogCapture()) {
      try (Peer peer = Peer.at(unused.directory).password("password").start()) {
        URI url = RunningNode.in(unused.directory).orElseThrow().apiUrl();
        String reader = "{'name': '%s', 'scopes': ['read']}";
        secrets.add(call(url, owners, "token_create", reader.formatted("a")).get("token").asText());
        try (TestSocket socket = new TestSocket(url, owners)) {
          secrets.add(
              socket.call("token_create", reader.formatted("b")).at("/result/token").asText());
        }
        for (String token : secrets.subList(2, 4)) {
          assertThat(call(url, token, "node_info", "{}").get("address").asText())
              .isEqualTo(peer.address());
        }
      }
      assertThat(log.lines()).anyMatch(line -> line.startsWith("org.eclipse.jetty"));
      assertThat(log.linesWithPartOf(secrets)).isEmpty();
    }
  }

  /** With the JDK's client, so that all that Jetty logs is the node's. */
  private static JsonNode call(URI url, String token, String method, String params)
      throws Exception {
    String body =
        "{'jsonrpc': '2.0', 'id': 1, 'method': '%s', 'params': %s}".formatted(method, params);
    HttpRequest request =
        HttpRequest.newBuilder(url)
            .header("Authorization", "Bearer " + token)
            .header("Content-Type", "application/json")
            .POST(HttpRequest.BodyPublishers.ofString(body.replace('\'', '"')))
            .build();
    return Json.reread(
            HttpClient.newHttpClient().send(request, HttpResponse.BodyHandlers.ofString()).body())
        .get("result");
  }
}

package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.Peer;
import io.sluice.hub.client.RpcClient;
import io.sluice.hub.config.PolicyConfig;
import io.sluice.hub.home.Home;
import io.sluice.hub.home.RunningNode;
import io.sluice.hub.http.LogCapture;
import io.sluice.hub.json.Json;
import io.sluice.hub.rpc.TestSocket;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Isolated;

/** It takes over the log of the whole JVM, so no other test runs beside it. */
@Isolated
class LibraryLogTest extends NetworkFixture {
  @Test
  void anApplicationThatLogsEverythingLogsNoTokenOrKey() {
    TestNode unused = network.stopped(false, PolicyConfig.DEFAULT);
    String owners = Home.apiTokenIn(unused.directory);
    List<String> secrets = new ArrayList<>(List.of(owners, unused.key.export().toString()));
    try (LogCapture log = new LogCapture()) {
      try (Peer peer = Peer.at(unused.directory).password("password").start()) {
        URI url = RunningNode.in(unused.directory).orElseThrow().apiUrl();
        String reader = "{'name': '%s', 'scopes': ['read']}";
        secrets.add(
            new RpcClient(url, owners)
                .call("token_create", Json.reread(reader.formatted("a").replace('\'', '"')))
                .get("token")
                .asText());
        try (TestSocket socket = new TestSocket(url, owners)) {
          secrets.add(
              socket.call("token_create", reader.formatted("b")).at("/result/token").asText());
        }
        for (String token : secrets.subList(2, 4)) {
          assertThat(new RpcClient(url, token).call("node_info").get("address").asText())
              .isEqualTo(peer.address());
        }
      }
      assertThat(log.lines()).anyMatch(line -> line.startsWith("org.eclipse.jetty"));
      assertThat(log.linesWithPartOf(secrets)).isEmpty();
    }
  }
}

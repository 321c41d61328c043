package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.http.RpcClient;
import io.sluice.hub.json.Json;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Streams that an API token has opened. */
class StreamTokenTest extends StreamFixture {
  @Test
  void aStreamPaysNothingOnceItsTokenHasEnded() {
    String lasting = paidOnce(token("lasting", "pay", 9_000, 3_600));
    List<String> expiring =
        List.of(
            paidOnce(token("app", "pay", 9_000, 120)),
            paidOnce(token("operator", "admin", 0, 120)));
    String expiringWhileStopped = paidOnce(token("night", "pay", 9_000, 200));

    network.advanceClock(Duration.ofSeconds(121));
    expiring.forEach(this::assertPaysNoMore);

    String revoked = paidOnce(token("renewed", "pay", 9_000, 3_600));
    alice.call("token_revoke", "name", "renewed");
    token("renewed", "pay", 9_000, 3_600);
    assertPaysNoMore(revoked);

    String idle = openWith(token("idle", "admin", 0, 3_600));
    alice.call("token_revoke", "name", "idle");
    settled(bob, idle, "budget");

    report(alice, expiringWhileStopped, 10 * MIB);
    alice.stop();
    network.advanceClock(Duration.ofSeconds(80));
    report(bob, expiringWhileStopped, 10 * MIB);
    alice.start().connect(hub);
    assertPaysNoMore(expiringWhileStopped);

    use(lasting, 10 * MIB);
    await(bob, lasting, stream -> stream.get("paid").asLong() == 1_000);
    assertThat(alice.call("token_list"))
        .map(token -> token.get("name").asText() + " " + token.at("/budgets/0/spent").asText())
        .containsExactly("lasting 1002", "renewed 0");
  }

  private RpcClient token(String name, String scope, long budget, long seconds) {
    return alice.client(alice.token(name, scope, budget, "expirySeconds", seconds));
  }

  private String openWith(RpcClient token) {
    return token
        .call("stream_open", Json.object().put("offer", offer(0)).put("budget", "9000"))
        .get("streamId")
        .asText();
  }

  private String paidOnce(RpcClient token) {
    String id = openWith(token);
    use(id, 5 * MIB);
    List.of(alice, bob).forEach(side -> await(side, id, now -> now.get("paid").asLong() == 500));
    return id;
  }

  private void assertPaysNoMore(String id) {
    use(id, 10 * MIB);
    for (TestNode side : List.of(alice, bob)) {
      JsonNode stream =
          await(side, id, now -> now.get("settled").asBoolean() || now.get("paid").asLong() > 500);
      assertThat(stream.get("paid").asLong()).isEqualTo(500);
      assertThat(stream.get("closeReason").asText()).isEqualTo("budget");
    }
  }
}

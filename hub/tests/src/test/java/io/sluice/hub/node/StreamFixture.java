package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.protocol.value.Amount;
import java.util.function.Predicate;

/** Bob provides at 100 a MiB, with a limit of 1,000 unpaid. Alice consumes. */
abstract class StreamFixture extends HubAndPeersFixture {
  static final long MIB = 1 << 20;

  String offer(long perHour) {
    return bob.call(
            "stream_offer",
            "assetId",
            network.token,
            "pricePerHour",
            Amount.of(perHour),
            "pricePerGiB",
            "102400",
            "maxUnpaid",
            "1000",
            "periodSeconds",
            3_600)
        .get("offer")
        .asText();
  }

  String open(long budget) {
    return alice
        .call("stream_open", "offer", offer(0), "budget", Amount.of(budget))
        .get("streamId")
        .asText();
  }

  static JsonNode report(TestNode side, String id, long bytes) {
    return side.call("stream_report", "streamId", id, "bytes", bytes);
  }

  static JsonNode await(TestNode side, String id, Predicate<JsonNode> condition) {
    return Network.eventually().until(() -> side.call("stream_get", "streamId", id), condition);
  }

  static JsonNode settled(TestNode side, String id, String reason) {
    JsonNode stream = await(side, id, now -> now.get("settled").asBoolean());
    assertThat(stream.get("closeReason").asText()).isEqualTo(reason);
    return stream;
  }

  /** Has both sides count this many bytes. */
  void use(String id, long bytes) {
    report(alice, id, bytes);
    report(bob, id, bytes);
  }
}

package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.time.Scheduler;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Streams whose consumer, provider or hub is away for a while. */
class StreamRestartTest extends StreamFixture {
  @Test
  void eitherSideRestartsInTheMiddleAndNothingIsPaidTwice() {
    String id = open(50_000);
    long bytes = 0;
    for (int round = 0; round < (SOAK ? 24 : 4); round++) {
      bytes += 6 * MIB;
      report(alice, id, bytes);
      report(bob, id, bytes);
      // Later rounds stop it later in the bill's payment.
      new Scheduler(network.time).delay(Duration.ofMillis(round * 7L)).join();
      TestNode restarted = round % 2 == 0 ? alice : bob;
      restarted.restart().connect(hub);
      long total = bytes / MIB * 100;
      await(bob, id, stream -> stream.get("paid").asLong() == total);
    }
    report(alice, id, bytes + 1);
    report(bob, id, bytes + 1);
    bob.call("stream_close", "streamId", id);

    long total = bytes / MIB * 100 + 1;
    for (TestNode side : List.of(alice, bob)) {
      assertThat(settled(side, id, "provider").get("paid").asLong()).isEqualTo(total);
      side.awaitEvents("stream", "opened", "closed", "settled");
    }
    long fees = alice.call("stream_get", "streamId", id).get("fee").asLong();
    hub.awaitBalances(bobChannel, total, 50_000 - total);
    hub.awaitBalances(aliceChannel, 100_000 - total - fees, total + fees);
  }

  @Test
  void aConsumerThatClosesWhileTheHubIsDownPaysForTheTimeThatItUsed() {
    // At 10 a second. The provider bills the first in vain and gives up, and goes on with the
    // second.
    List<String> ids = List.of(openForTime(3), openForTime(3_600));
    hub.stop();
    network.advanceClock(Duration.ofSeconds(1));
    ids.forEach(id -> alice.call("stream_close", "streamId", id, "waitSeconds", 0));
    AtomicLong bytes = new AtomicLong();
    List<Long> used = ids.stream().map(this::secondsOpen).toList();
    Network.eventually()
        .until(
            () -> {
              // A provider counts at most a second at a time, and each report makes it count.
              network.advanceClock(Duration.ofSeconds(3));
              report(bob, ids.get(1), bytes.incrementAndGet());
              return report(bob, ids.get(0), bytes.get()).path("closeReason").asText();
            },
            "late"::equals);

    hub.start();
    List.of(alice, bob).forEach(side -> side.connect(hub));
    for (int i = 0; i < ids.size(); i++) {
      JsonNode consumed = settled(alice, ids.get(i), "consumer");
      JsonNode provided = settled(bob, ids.get(i), "consumer");
      long seconds = provided.get("seconds").asLong();
      assertThat(seconds).isBetween(1L, used.get(i) + 2);
      assertThat(consumed.get("seconds").asLong()).isEqualTo(seconds);
      assertThat(Stream.of(consumed, provided))
          .flatMap(side -> List.of(side.get("billed").asLong(), side.get("paid").asLong()))
          .containsOnly(10 * seconds);
    }
  }

  private String openForTime(long periodSeconds) {
    JsonNode offer =
        bob.call(
            "stream_offer",
            "assetId",
            network.token,
            "pricePerHour",
            "36000",
            "pricePerGiB",
            "0",
            "maxUnpaid",
            "5000",
            "periodSeconds",
            periodSeconds);
    return alice
        .call("stream_open", "offer", offer.get("offer"), "budget", "9000")
        .get("streamId")
        .asText();
  }

  private long secondsOpen(String id) {
    JsonNode stream = alice.call("stream_get", "streamId", id);
    return Duration.between(
            Instant.parse(stream.get("openedAt").asText()),
            Instant.parse(stream.get("closedAt").asText()))
        .toSeconds();
  }
}

package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.http.RpcClient;
import io.sluice.hub.json.Json;
import io.sluice.persistence.database.Database;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.stream.Usage;
import io.sluice.protocol.value.Bytes32;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** What limits the loss of each side of a stream. */
class StreamLimitsTest extends StreamFixture {

  @Test
  void eachSideStopsTheOtherAtItsLimit() {
    aReaderThatPausesPaysForWhatItHasAndTheProviderWaits();
    aProviderThatClosesIsPaidForWhatIsReadAfterwards();
    aProviderThatOverstatesGainsNoMoreThanTheLeeway();
    theBudgetEndsAStreamWithAllOfItPaid();
    aCancelledDownloadPaysForWhatArrived();
    aHubFeeAboveTheLimitEndsIt();
    mistakesAreNamed();
    aConsumerThatStopsPayingGainsNoMoreThanTheUnpaidLimit();
  }

  /** Nine MiB lie in the sockets' buffers. */
  private void aReaderThatPausesPaysForWhatItHasAndTheProviderWaits() {
    String id = open(50_000);
    report(bob, id, 10 * MIB);
    report(alice, id, 6 * MIB);
    List.of(alice, bob).forEach(side -> assertPaidWhileOpen(side, id, 600));
    assertThat(report(bob, id, 15 * MIB).get("allowedBytes").asLong()).isEqualTo(16 * MIB);
    network.advance(Duration.ofMinutes(2));

    List.of(alice, bob).forEach(side -> assertPaidWhileOpen(side, id, 600));
    report(alice, id, 15 * MIB);
    assertPaidWhileOpen(bob, id, 1_500);
    alice.call("stream_close", "streamId", id);
    settled(bob, id, "consumer");
  }

  private static void assertPaidWhileOpen(TestNode side, String id, long paid) {
    JsonNode stream =
        await(side, id, now -> now.has("closeReason") || now.get("paid").asLong() >= paid);
    assertThat(stream.path("closeReason").asText()).isEmpty();
    assertThat(stream.get("paid").asLong()).isEqualTo(paid);
  }

  private void aProviderThatClosesIsPaidForWhatIsReadAfterwards() {
    String read = open(50_000);
    String abandoned = open(50_000);
    for (String id : List.of(read, abandoned)) {
      report(bob, id, 4 * MIB);
      bob.call("stream_close", "streamId", id, "waitSeconds", 0);
      await(alice, id, stream -> stream.has("closeReason"));
      report(alice, id, MIB);
    }
    report(alice, read, 4 * MIB);
    alice.call("stream_close", "streamId", abandoned);
    for (TestNode side : List.of(alice, bob)) {
      assertThat(settled(side, read, "provider").get("paid").asLong()).isEqualTo(400);
      assertThat(settled(side, abandoned, "provider").get("paid").asLong()).isEqualTo(100);
    }
  }

  private void aProviderThatOverstatesGainsNoMoreThanTheLeeway() {
    String id = open(50_000);
    report(alice, id, 4 * MIB);
    report(bob, id, 5 * MIB);
    await(bob, id, stream -> stream.get("paid").asLong() == 500);
    // As a provider would that ignores the consumer's count.
    bob.stop();
    try (Database database = Database.connect(bob.directory.resolve("database"), null)) {
      database
          .write(sql -> sql.execute("UPDATE metered_stream SET consumer_leeway = ?", Usage.MAX))
          .join();
    }
    bob.start().connect(hub);
    report(alice, id, 9 * MIB);
    report(bob, id, 10 * MIB + 1);
    Network.eventually()
        .until(
            () -> {
              network.advanceClock(Duration.ofSeconds(1));
              return alice.call("stream_get", "streamId", id).has("closeReason");
            });

    assertThat(settled(alice, id, "overcharge").get("paid").asLong()).isEqualTo(500);
    assertThat(settled(bob, id, "overcharge").get("paid").asLong()).isEqualTo(500);
  }

  private void theBudgetEndsAStreamWithAllOfItPaid() {
    String id = open(303);
    long allowed = bob.call("stream_get", "streamId", id).get("allowedBytes").asLong();
    assertThat(allowed).isEqualTo(3 * MIB);
    report(alice, id, allowed);

    assertThat(report(bob, id, allowed).get("status").asText()).isEqualTo("closed");
    assertThat(settled(bob, id, "budget").get("paid").asLong()).isEqualTo(300);
    assertThat(settled(alice, id, "budget").get("fee").asLong()).isEqualTo(1);
  }

  private void aCancelledDownloadPaysForWhatArrived() {
    String id = open(50_000);
    report(bob, id, 4 * MIB);
    report(alice, id, MIB);
    alice.call("stream_close", "streamId", id);

    assertThat(settled(alice, id, "consumer").get("paid").asLong()).isEqualTo(100);
  }

  private void aHubFeeAboveTheLimitEndsIt() {
    String id =
        alice
            .call("stream_open", "offer", offer(0), "budget", "9000", "maxFee", "0")
            .get("streamId")
            .asText();
    report(alice, id, 5 * MIB);
    report(bob, id, 5 * MIB);

    assertThat(settled(alice, id, "fee").get("paid").asLong()).isZero();
    assertThat(settled(bob, id, "fee").get("billed").asLong()).isEqualTo(500);
  }

  private void mistakesAreNamed() {
    RpcClient payer = alice.client(alice.token("small", "pay", 100));
    String id = open(50_000);
    report(alice, id, 10);

    assertThatThrownBy(() -> report(alice, id, 9))
        .hasMessageContaining("bytes: must be the total so far");
    assertThatThrownBy(() -> offer(3_600_000))
        .hasMessageContaining("maxUnpaid: must be at least 4000");
    assertRefused(
        Reason.INVALID_OFFER,
        "own",
        () -> bob.call("stream_open", "offer", offer(0), "budget", "1"));
    assertRefused(
        Reason.UNKNOWN_STREAM,
        "no stream",
        () -> alice.call("stream_get", "streamId", Bytes32.ZERO));
    RpcClient outsider = bob.client(bob.token("buyer", "pay", 1));
    assertRefused(
        Reason.FORBIDDEN,
        "scope invoice",
        () -> outsider.call("stream_close", Json.object().put("streamId", id)));
    assertRefused(
        Reason.FORBIDDEN,
        "another token",
        () -> payer.call("stream_close", Json.object().put("streamId", id)));
    assertThatThrownBy(
            () ->
                alice.call(
                    "message_send",
                    "recipient",
                    hub.address,
                    "type",
                    "sluice.stream",
                    "payload",
                    ""))
        .hasMessageContaining("the node's own");
    assertThat(
            alice
                .call("stream_list", "status", "open", "role", "consumer")
                .findValuesAsText("streamId"))
        .containsExactly(id);
    alice.call("stream_close", "streamId", id);

    String small =
        payer
            .call("stream_open", Json.object().put("offer", offer(0)).put("budget", "9000"))
            .get("streamId")
            .asText();
    report(alice, small, 5 * MIB);
    report(bob, small, 5 * MIB);
    assertThat(settled(alice, small, "budget").get("paid").asLong())
        .as("past its token's budget")
        .isZero();
  }

  private void aConsumerThatStopsPayingGainsNoMoreThanTheUnpaidLimit() {
    String byBytes = open(50_000);
    report(alice, byBytes, 10 * MIB);
    String byTime =
        alice
            .call("stream_open", "offer", offer(900_000), "budget", "50000")
            .get("streamId")
            .asText();
    alice.stop();
    long allowed = report(bob, byBytes, 1).get("allowedBytes").asLong();
    assertThat(report(bob, byBytes, allowed).get("billed").asLong()).isEqualTo(1_000);
    CompletableFuture<JsonNode> more =
        bob.callAsync("stream_report", "streamId", byBytes, "bytes", allowed);

    await(bob, byTime, stream -> stream.has("closeReason"));
    JsonNode timed =
        bob.call("events_list", "types", List.of("stream.closed")).findValues("data").stream()
            .filter(data -> data.get("streamId").asText().equals(byTime))
            .findFirst()
            .orElseThrow();
    network.advanceClock(Duration.ofSeconds(61));
    assertThat(more.join().get("closeReason").asText()).isEqualTo("late");
    assertThat(more.join().get("allowedBytes").asLong()).isEqualTo(10 * MIB);

    // Back again, it pays what it owes.
    alice.start().connect(hub);
    assertThat(settled(bob, byBytes, "late").get("paid").asLong()).isEqualTo(1_000);
    assertThat(settled(bob, byTime, "late").get("paid").asLong() - timed.get("paid").asLong())
        .isBetween(750L, 1_000L);
  }
}

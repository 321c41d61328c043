package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.client.RpcClient;
import io.sluice.hub.json.Json;
import io.sluice.hub.time.Polling;
import io.sluice.persistence.database.Database;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.stream.Usage;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Bob provides at 100 a MiB, with a limit of 1,000. */
class StreamTest extends ThroughHub {
  private static final long MIB = 1 << 20;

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

  @Test
  void eitherSideRestartsInTheMiddleAndNothingIsPaidTwice() {
    String id = open(50_000);
    long bytes = 0;
    for (int round = 0; round < (SOAK ? 24 : 4); round++) {
      bytes += 6 * MIB;
      report(alice, id, bytes);
      report(bob, id, bytes);
      // Later rounds stop it later in the bill's payment.
      Polling.pause(Duration.ofMillis(round * 7L));
      TestNode restarted = round % 2 == 0 ? alice : bob;
      restarted.stop();
      restarted.start().connect(hub);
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

  @Test
  void aStreamPaysNothingOnceItsTokenHasEnded() {
    String lasting = paidOnce(token("lasting", "pay", 3_600));
    List<String> expiring =
        List.of(paidOnce(token("app", "pay", 120)), paidOnce(token("operator", "admin", 120)));
    String expiringWhileStopped = paidOnce(token("night", "pay", 200));

    network.advanceClock(Duration.ofSeconds(121));
    expiring.forEach(this::assertPaysNoMore);

    String revoked = paidOnce(token("renewed", "pay", 3_600));
    alice.call("token_revoke", "name", "renewed");
    token("renewed", "pay", 3_600);
    assertPaysNoMore(revoked);

    String idle = openWith(token("idle", "admin", 3_600));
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

  private RpcClient token(String name, String scope, long seconds) {
    List<?> budgets =
        scope.equals("pay")
            ? List.of(Map.of("assetId", network.token.toString(), "amount", "9000"))
            : List.of();
    return alice.client(
        alice
            .call(
                "token_create",
                "name",
                name,
                "scopes",
                List.of(scope),
                "budgets",
                budgets,
                "expirySeconds",
                seconds)
            .get("token")
            .asText());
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

  private void use(String id, long bytes) {
    report(alice, id, bytes);
    report(bob, id, bytes);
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
    RpcClient payer =
        alice.client(
            alice
                .call(
                    "token_create",
                    "name",
                    "small",
                    "scopes",
                    List.of("pay"),
                    "budgets",
                    List.of(Map.of("assetId", network.token.toString(), "amount", "100")))
                .get("token")
                .asText());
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
    RpcClient outsider =
        bob.client(
            bob.call(
                    "token_create",
                    "name",
                    "buyer",
                    "scopes",
                    List.of("pay"),
                    "budgets",
                    List.of(Map.of("assetId", network.token.toString(), "amount", "1")))
                .get("token")
                .asText());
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

  private String offer(long perHour) {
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

  private String open(long budget) {
    return alice
        .call("stream_open", "offer", offer(0), "budget", Amount.of(budget))
        .get("streamId")
        .asText();
  }

  private static JsonNode report(TestNode side, String id, long bytes) {
    return side.call("stream_report", "streamId", id, "bytes", bytes);
  }

  private static JsonNode await(TestNode side, String id, Predicate<JsonNode> condition) {
    return Network.eventually().until(() -> side.call("stream_get", "streamId", id), condition);
  }

  private static JsonNode settled(TestNode side, String id, String reason) {
    JsonNode stream = await(side, id, now -> now.get("settled").asBoolean());
    assertThat(stream.get("closeReason").asText()).isEqualTo(reason);
    return stream;
  }
}

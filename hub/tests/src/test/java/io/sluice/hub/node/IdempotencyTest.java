package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Address;
import java.math.BigInteger;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

/** A call that moves funds does so once for each id. */
class IdempotencyTest extends HubFixture {
  private static final String ONE_UNIT = "0.000000000000000001";

  private final Address recipient = newAddress();

  @Test
  void aRepeatMovesNothingWhileTheFirstWaitsOrAfterARestartOrAClose() {
    TestNode alice = network.peer();
    String channel = alice.open(hub, 0, 0);
    Object[] deposit = {
      "channelAddress", channel, "assetId", network.token, "amount", "900", "paymentId", "in"
    };
    List<List<String>> commands =
        List.of(
            List.of("deposit", channel, ONE_UNIT, "TST", "--id", "a"),
            List.of("wallet", "send", recipient.toString(), ONE_UNIT, "TST", "--id", "b"),
            List.of(
                "withdraw", channel, ONE_UNIT, "TST", "--to", recipient.toString(), "--id", "c"));

    CompletableFuture.allOf(
            alice.callAsync("chan_deposit", deposit), alice.callAsync("chan_deposit", deposit))
        .join();
    JsonNode sent = send(alice, 50, "out");
    network.catchUp();
    commands.forEach(words -> alice.command(words.toArray(String[]::new)));
    alice.close(channel);
    alice.awaitStatus(channel, "closed");
    long transactions = network.transactionsOf(alice.address);
    alice.restart();

    assertThat(alice.call("chan_deposit", deposit).get("status").asText()).isEqualTo("closed");
    assertThat(send(alice, 50, "out")).isEqualTo(sent);
    commands.forEach(
        words -> assertThat(alice.command(words.toArray(String[]::new))).doesNotContain("sluice:"));
    assertRefused(Reason.PAYMENT_ID_REUSED, "out", () -> send(alice, 51, "out"));
    assertRefused(Reason.PAYMENT_ID_REUSED, "in", () -> send(alice, 900, "in"));
    assertThat(network.transactionsOf(alice.address)).isEqualTo(transactions);
    assertThat(network.tokens(recipient)).isEqualTo(52);
    assertThat(network.tokens(alice.address)).isEqualTo(Network.TOKENS - 52);
    alice.awaitEvents("deposit", "started 900", "confirmed 900", "started 1", "confirmed 1");
  }

  @Test
  void aRestoredNodeDoesNotTakeAnUnconfirmedCallForOneThatWasNeverMade() {
    TestNode alice = network.peer();
    JsonNode early = send(alice, 1, "early");
    network.setCoins(alice.address, BigInteger.ZERO);
    assertRefused(Reason.NO_GAS, "gas", () -> send(alice, 50, "late"));
    String directory = network.newDirectory().toString();
    Path backup = Path.of(alice.call("backup_create", "directory", directory).get("file").asText());
    network.setCoins(alice.address, Network.GAS);
    network.catchUp();
    send(alice, 50, "late");

    alice.stop();
    alice.restore(backup, true);
    alice.start();

    assertThat(send(alice, 1, "early")).isEqualTo(early);
    assertRefused(Reason.HISTORY_LOST, "late", () -> send(alice, 50, "late"));
    assertThat(network.tokens(recipient)).isEqualTo(51);
  }

  @Test
  void aRepeatGivesTheSameStreamAndTheSameTransferThoughNoRouteIsLeft() {
    TestNode alice = network.peer();
    String channel = alice.open(hub, 1_000, 0);
    JsonNode offer =
        hub.call(
                "stream_offer",
                "assetId",
                network.token,
                "pricePerHour",
                "0",
                "pricePerGiB",
                "1",
                "maxUnpaid",
                "10")
            .get("offer");
    Supplier<JsonNode> open =
        () ->
            alice
                .call("stream_open", "offer", offer, "budget", "50", "paymentId", "film")
                .get("streamId");
    Map<String, String> details = Map.of("lockHash", newSecret().hash().toString());
    Supplier<JsonNode> lock =
        () ->
            alice
                .call(
                    "chan_createTransfer",
                    "channelAddress",
                    channel,
                    "type",
                    "HashlockTransfer",
                    "assetId",
                    network.token,
                    "amount",
                    "1000",
                    "details",
                    details,
                    "paymentId",
                    "all")
                .get("transferId");

    assertThat(lock.get()).isEqualTo(lock.get());
    assertThat(open.get()).isEqualTo(open.get());
    assertThat(alice.call("stream_list")).hasSize(1);
  }

  private JsonNode send(TestNode node, long amount, String id) {
    return node.call(
        "wallet_send",
        "assetId",
        network.token,
        "amount",
        Long.toString(amount),
        "recipient",
        recipient,
        "paymentId",
        id);
  }
}

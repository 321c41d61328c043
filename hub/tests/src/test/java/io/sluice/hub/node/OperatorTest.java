package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.protocol.failure.Reason;
import java.io.StringWriter;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What a hub's operator sees. One network serves all of it, to save time. */
@InProcess
class OperatorTest extends HubAndPeersFixture {
  private TestNode shop;
  private String shopChannel;

  @Test
  void anOperatorSeesWhatTheHubRefusesAndHolds() throws Exception {
    shop = network.peer();
    shopChannel = shop.open(hub, 0, 0);
    aRefusedQuoteCountsOnceAndAsksForABudget();
    aRefusedForwardShowsItsFeeEverywhere();
    itAllOutlastsARestart();
    aLimitRaisesAnAlarmOnlyForAPayerWithAHistory();
    fundsAndActivityShow();
    manyChannelsCloseByAFilter();
  }

  private void aRefusedQuoteCountsOnceAndAsksForABudget() {
    assertThat(hub.command("refusals")).contains("No forward or quote was refused");
    String invoice = shop.invoice(100);
    for (int i = 0; i < 2; i++) {
      assertRefused(
          Reason.NO_CAPACITY, "liquidityBudget", () -> alice.call("pay_quote", "invoice", invoice));
    }

    assertThat(refusals())
        .containsExactly("quote NO_CAPACITY " + aliceChannel + " " + shopChannel + " 1 0 0");
    hub.awaitAlarm("Set liquidityBudget");
  }

  private void aRefusedForwardShowsItsFeeEverywhere() throws Exception {
    for (int i = 0; i < 2; i++) {
      assertFailed(Reason.NO_CAPACITY, alice.call("pay_send", "invoice", bob.invoice(60_000)));
      assertThat(refusals().get(0))
          .startsWith("forward NO_CAPACITY " + aliceChannel + " " + bobChannel);
    }

    JsonNode sum = hub.call("refusals_get", "channelAddress", bobChannel);
    assertThat(sum).map(row -> words(row, "amount", "fees")).containsExactly("120000 120");
    hub.awaitAlarm("in fees");
    assertThat(hub.command("refusals"))
        .contains("NO_CAPACITY", bobChannel.substring(0, 12), "too little");
    assertThat(hub.command("refusals", "--csv", "--asset", "TST").lines()).hasSize(3);
    assertThat(metric("sluice_refusals_total", "kind=\"forward\""))
        .isEqualTo(sum.at("/0/count").asDouble());
    assertThat(metric("sluice_refused_fees_total", "TST", "NO_CAPACITY")).isEqualTo(120e-18);
    assertThat(eventKinds()).as("the second waits ten minutes").containsExactly("quote", "forward");
    assertThat(hub.command("events", "--type", "forward")).contains("NO_CAPACITY, fees");
  }

  private void itAllOutlastsARestart() {
    List<String> before = refusals();
    alice.connect(hub.restart());
    bob.connect(hub);

    assertThat(refusals()).isEqualTo(before);
    assertThat(eventKinds()).containsExactly("quote", "forward", "forward");
    hub.awaitAlarm("in fees");
  }

  private void aLimitRaisesAnAlarmOnlyForAPayerWithAHistory() {
    hub.set(Map.of("minForward", "5000", "liquidityBudget", "1000"));
    assertFailed(Reason.LIMIT_EXCEEDED, alice.call("pay_send", "invoice", bob.invoice(4_000)));
    assertThat(refusals()).anyMatch(row -> row.contains("LIMIT_EXCEEDED"));
    assertThat(hub.alarms()).isEmpty();

    alice.pay(bob, 10_000);
    assertFailed(Reason.LIMIT_EXCEEDED, alice.call("pay_send", "invoice", bob.invoice(4_000)));
    hub.awaitAlarm("Lower minForward");
  }

  private void fundsAndActivityShow() {
    Network.eventually()
        .untilAsserted(
            () -> {
              assertThat(metric("sluice_fees_total", "TST")).isEqualTo(10e-18);

              assertThat(metric("sluice_channel_funds", "TST", "ours")).isEqualTo(50_010e-18);
              assertThat(metric("sluice_channel_funds", "TST", "theirs")).isEqualTo(99_990e-18);
              assertThat(metric("sluice_liquidity_budget", "TST")).isEqualTo(1_000e-18);
              assertThat(metric("sluice_wallet_balance", "TST")).isPositive();
              assertThat(metric("sluice_streams", "provider")).isZero();
            });
    // A round of the hub's own brings the times up to date, and may come between two reads.
    Network.eventually().untilAsserted(this::assertActivityShowsAlike);
  }

  private void assertActivityShowsAlike() {
    String today = hub.call("chan_list", "prefix", bobChannel).at("/channels/0/activeAt").asText();
    assertThat(hub.call("peer_list").findValuesAsText("activeAt")).hasSize(2).contains(today);
    assertThat(List.of(hub.command("channels"), hub.command("peers")))
        .allMatch(table -> table.contains("LAST ACTIVE") && table.contains(today.substring(0, 19)));
  }

  private void manyChannelsCloseByAFilter() {
    shop.stop();
    assertThat(hub.command("close", "--idle", "1d")).contains("No channel fits");
    assertThat(hub.command("close", "--offline"))
        .contains(shop.address.toString(), "give --yes")
        .doesNotContain(bob.address.toString());
    assertThat(hub.status(shopChannel)).isEqualTo("open");
    bob.stop();

    StringWriter output = new StringWriter();
    int status =
        hub.execute(
            output,
            "close",
            "--yes",
            "--peer",
            bob.address.toString(),
            "--peer",
            alice.address.toString());

    assertThat(status).isEqualTo(1);
    assertThat(output.toString().replaceAll(" +", " "))
        .contains(alice.address + " closed", bob.address + " open failed:", "1 of 2 channels");
    assertThat(hub.command("close", "--offline", "--force", "--yes").replaceAll(" +", " "))
        .contains(bob.address + " disputed", shop.address + " closed");
  }

  private List<String> refusals() {
    return hub.call("refusals_get")
        .valueStream()
        .map(
            row ->
                words(
                    row,
                    "kind",
                    "reason",
                    "channelAddress",
                    "nextChannelAddress",
                    "count",
                    "amount",
                    "fees"))
        .toList();
  }

  private List<String> eventKinds() {
    return hub.call("events_list", "after", "0", "types", List.of("forward.refused"))
        .findValuesAsText("kind");
  }

  private double metric(String name, String... labels) throws Exception {
    return hub.metrics(true)
        .body()
        .lines()
        .filter(line -> line.startsWith(name + "{") && Stream.of(labels).allMatch(line::contains))
        .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' '))))
        .findFirst()
        .orElse(Double.NaN);
  }

  private static String words(JsonNode object, String... fields) {
    return Stream.of(fields)
        .map(field -> object.path(field).asText())
        .collect(Collectors.joining(" "));
  }
}

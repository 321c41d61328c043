package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.config.PolicyConfig;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Bytes32;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

@InProcess
class SettingsTest extends HubAndPeersFixture {
  @Test
  void theNearestScopeWinsAndSaysSoAlsoAfterARestart() {
    long chainId = network.chain.ledger().chainId();
    assertThat(feeForBob()).isEqualTo("1000 from default");
    hub.call("settings_set", "values", Map.of("feePpm", 1));
    assertThat(feeForBob()).isEqualTo("1 from node");
    hub.set(Map.of("feePpm", 3));
    hub.call("settings_set", "chainId", chainId, "values", Map.of("feePpm", 2));
    assertThat(feeForBob()).isEqualTo("3 from asset");
    hub.call(
        "settings_set",
        "channelAddresses",
        List.of(bobChannel),
        "values",
        Map.of("feePpm", 4_000, "feeFlat", "7"));

    hub.stop();
    alice.connect(hub.start());
    bob.connect(hub);
    assertThat(feeForBob()).isEqualTo("4000 from channel");
    assertThat(alice.pay(bob, 10_000).get("fee").asText()).isEqualTo("47");

    hub.call(
        "settings_set",
        "channelAddresses",
        List.of(bobChannel),
        "values",
        Collections.singletonMap("feePpm", null));
    hub.set(Collections.singletonMap("feePpm", null));
    assertThat(feeForBob()).isEqualTo("2 from chain");
  }

  @Test
  void oneCallChangesManyChannelsOrNone() {
    int count = SOAK ? 504 : 16;
    List<String> channels =
        Stream.generate(this::eightNewChannels).limit(count / 8).flatMap(List::stream).toList();
    List<String> withUnknown =
        Stream.concat(channels.stream(), Stream.of(Bytes32.ZERO.toString())).toList();

    assertRefused(
        Reason.UNKNOWN_CHANNEL,
        "no channel",
        () ->
            hub.call(
                "settings_set", "channelAddresses", withUnknown, "values", Map.of("feePpm", 5)));
    Map.of(
            "values.imbalancePpm: expected a whole number",
            Map.of("feePpm", 5, "imbalancePpm", -1),
            "values.feePPM: no such setting",
            Map.of("feePpm", 5, "feePPM", 5),
            "values.advertise: can be set only",
            Map.of("feePpm", 5, "advertise", false))
        .forEach(
            (words, values) ->
                assertThatThrownBy(
                        () ->
                            hub.call(
                                "settings_set", "channelAddresses", channels, "values", values))
                    .hasMessageContaining(words));
    assertThat(feesOf(channels)).containsOnly(1_000);

    hub.call("settings_set", "channelAddresses", channels, "values", Map.of("feePpm", 5));
    assertThat(feesOf(channels)).hasSize(count).containsOnly(5);
    assertThat(feeForBob()).isEqualTo("1000 from default");
  }

  @Test
  void aQuoteOutlivesARiseOfTheFeeAndEarningsShowWhatWasPaid() {
    assertThat(alice.call("pay_quote", "invoice", bob.invoice(10_000)).get("fee").asText())
        .isEqualTo("10");
    hub.set(Map.of("feePpm", 2_000, "imbalancePpm", 10_000));
    assertThat(alice.pay(bob, 37_500).get("fee").asText()).isEqualTo("38");
    bob.awaitBalances(bobChannel, 37_500, 12_500);

    Network.eventually().until(() -> !hub.call("earnings_get").isEmpty());
    network.advance(Duration.ofHours(1));
    assertThat(alice.pay(bob, 1_000).get("fee").asText())
        .as("with half of the surcharge")
        .isEqualTo("7");

    hub.awaitBalances(aliceChannel, 61_455, 38_545);
    Network.eventually()
        .untilAsserted(
            () ->
                assertThat(hub.call("earnings_get", "period", "hour").findValuesAsText("fee"))
                    .containsExactly("38", "7"));
    JsonNode all =
        hub.call("earnings_get", "channelAddress", aliceChannel, "assetId", network.token);
    assertThat(all).hasSize(1);
    assertThat(all.at("/0/fee").asLong()).isEqualTo(45);
    assertThat(all.at("/0/forwards").asLong()).isEqualTo(2);
    assertThat(hub.call("earnings_get", "until", "2020-01-01")).isEmpty();
    assertThat(hub.call("earnings_get", "channelAddress", bobChannel)).isEmpty();
  }

  @Test
  void aHubExchangesAtItsRateWithinWhatThePayerAccepted() {
    alice.deposit(aliceChannel, Network.ETH, 9_000).join();
    network.catchUp();
    String invoice = bob.invoice(1_000);
    Function<String, JsonNode> pay =
        most ->
            alice.call(
                "pay_send", "invoice", invoice, "fromAssetId", Network.ETH, "maxAmount", most);
    assertRefused(Reason.NO_ROUTE, "does not exchange", () -> pay.apply("9000"));
    hub.set(
        Map.of(
            "exchange",
            List.of(
                Map.of(
                    "fromChainId",
                    network.chain.ledger().chainId(),
                    "fromAssetId",
                    Network.ETH.toString(),
                    "rate",
                    "2.5"))));

    assertThatThrownBy(() -> alice.call("pay_send", "invoice", invoice, "fromAssetId", Network.ETH))
        .hasMessageContaining("maxAmount: required");
    assertRefused(Reason.FEE_TOO_HIGH, "price", () -> pay.apply("2502"));
    assertThat(pay.apply("2503").get("fromAmount").asText()).isEqualTo("2503");

    bob.awaitBalances(bobChannel, 1_000, 49_000);
    Network.eventually().until(() -> hub.call("earnings_get").at("/0/received").asLong() == 2_503);
    List.of(hub, alice).forEach(BookChecks::awaitBalanced);
    assertThat(BookChecks.entries(hub, "exchange"))
        .containsExactly("exchanged>channels 2503", "channels>exchanged 1000");
  }

  @Test
  void channelsGoToTheWatchtowerThatTheSettingsName() {
    TestNode tower =
        network
            .stopped(true, PolicyConfig.DEFAULT)
            .configured(config -> config.withTowerClients(Set.of(bob.address)))
            .start();

    bob.call("settings_set", "values", Map.of("watchtower", tower.endpoint()));
    Network.eventually().until(() -> bob.call("watchtower_list").at("/0/upToDate").asBoolean());

    bob.call("settings_set", "values", Map.of("watchtower", hub.endpoint()));
    bob.awaitAlarm("cannot be its watchtower");
    assertThat(bob.call("watchtower_list").at("/0/watchtower").asText())
        .isEqualTo(tower.address.toString());
  }

  /** As many as one peer may leave unfunded. */
  private List<String> eightNewChannels() {
    TestNode peer =
        network.withKey(PrivateKey.random(new SecureRandom()), false, PolicyConfig.DEFAULT).start();
    List<String> channels =
        Stream.generate(
                () ->
                    peer.call("chan_setup", "counterpartyIdentifier", hub.endpoint())
                        .get("channelAddress")
                        .asText())
            .limit(8)
            .toList();
    peer.stop();
    return channels;
  }

  private String feeForBob() {
    JsonNode settings =
        hub.call("settings_get", "channelAddresses", List.of(bobChannel), "assetId", network.token);
    return settings.at("/values/feePpm") + " from " + settings.at("/sources/feePpm").asText();
  }

  private List<Integer> feesOf(List<String> channels) {
    return hub.call("settings_get", "channelAddresses", channels)
        .get("channels")
        .valueStream()
        .map(channel -> channel.at("/values/feePpm").asInt())
        .toList();
  }
}

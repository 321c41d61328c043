package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.config.NodeConfig;
import io.sluice.hub.config.PolicyConfig;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Secret;
import io.sluice.wire.tcp.Endpoint;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

@InProcess
class WatchtowerTest extends HubAndPeersFixture {
  private TestNode tower;

  @BeforeEach
  void startTower() {
    tower =
        network
            .stopped(false, PolicyConfig.DEFAULT)
            .configured(
                config ->
                    NodeConfig.withDefaults(
                            false,
                            Endpoint.ANY_LOOPBACK_PORT,
                            config.apiListen(),
                            config.clusterListen(),
                            null,
                            config.policy(),
                            config.chains())
                        .withTowerClients(Set.of(bob.address)))
            .start();
    assertThat(guard(bob, bobChannel).get("upToDate").asBoolean()).isTrue();
  }

  @Test
  void itAnswersAStaleDisputeAndSettlesWhileItsClientIsOff() throws IOException {
    hub.stop();
    Path beforePaying = hub.copyDatabase();
    bob.connect(hub.start());
    hub.pay(bob, 10_000);
    bob.awaitBalances(bobChannel, 10_000, 40_000);
    awaitBriefed();
    bob.stop();
    tower.stop();
    hub.stop();
    hub.replaceDatabase(beforePaying);
    hub.start().dispute(bobChannel);
    Instant deadline = hub.awaitDispute(bobChannel);
    hub.stop();

    Runnable reorg = network.fork();
    tower.start();
    Network.eventually().until(() -> network.transactionsOf(tower.address) == 1);
    // An answer that was confirmed, and then dropped, is made again.
    network.catchUp();
    reorg.run();
    Network.eventually().until(() -> network.transactionsOf(tower.address) == 1);
    network.catchUp();
    network.advanceTo(deadline.minusSeconds(30));
    reorg = network.fork();
    network.advancePast(deadline);

    bob.awaitGain(10_000);
    tower.awaitGain(0);
    Network.eventually().until(() -> guardedByTower() == 0);
    Network.eventually().until(() -> tower.call("watchtower_listActions").size() == 2);
    assertThat(tower.call("watchtower_listActions").findValuesAsText("kind"))
        .containsExactly("settle", "answer");
    assertThat(tower.command("guard")).contains("answer", "settle", bob.address.toString());
    assertThat(tower.command("events", "--type", "tower"))
        .containsOnlyOnce("tower.guarding")
        .contains("tower.acted");

    // So is the payout.
    reorg.run();
    network.catchUp();
    bob.awaitGain(10_000);
  }

  @Test
  void itRevealsASecretInTimeWhileItsClientIsOff() {
    Secret secret = newSecret();
    JsonNode transfer = alice.lock(aliceChannel, bob, bobChannel, 10_000, secret);
    hub.stop();
    Network.eventually().until(() -> !bob.isConnectedTo(hub));
    bob.resolve(transfer, secret.value());
    awaitBriefed();
    bob.stop();

    network.advancePast(expiryOf(transfer).minus(Network.TIMING.margin()));
    network.awaitReveal(secret);
    network.advance(Network.LOCK_TIME);

    bob.start().connect(hub.start());
    bob.awaitBalances(bobChannel, 10_000, 40_000);
    assertThat(network.transactionsOf(bob.address)).isZero();
  }

  @Test
  void itDisputesForAClientThatHasNoGas() {
    alice.pay(bob, 10_000);
    bob.awaitBalances(bobChannel, 10_000, 40_000);
    hub.stop();
    network.setCoins(bob.address, BigInteger.ZERO);

    bob.dispute(bobChannel);
    network.advancePast(bob.awaitDispute(bobChannel));

    bob.awaitStatus(bobChannel, "closed");
    bob.awaitGain(10_000);
    assertThat(network.transactionsOf(bob.address)).isZero();
    Network.eventually().until(() -> bob.call("watchtower_list").isEmpty());
  }

  @Test
  void itServesOnlyItsClientsAndTheyKnowWhenItCannot() {
    assertRefused(
        Reason.COUNTERPARTY_REFUSED, "watchtower.clients", () -> guard(alice, aliceChannel));
    assertThat(alice.call("watchtower_list")).isEmpty();
    String next = bob.open(hub, 5, 0);
    Network.eventually().until(() -> guardedByTower() == 2);
    JsonNode first = tower.call("watchtower_listWatched", "limit", 1).get(0);
    JsonNode rest = tower.call("watchtower_listWatched", "after", first.get("channelAddress"));
    assertThat(List.of(first.get("channelAddress").asText(), rest.at("/0/channelAddress").asText()))
        .containsExactlyInAnyOrder(bobChannel, next);
    assertThat(tower.command("guard"))
        .contains(bob.address.toString(), next.substring(0, 12), "has not had to act");
    bob.call("watchtower_release", "channelAddress", next);
    Network.eventually().until(() -> guardedByTower() == 1);
    Network.eventually()
        .until(
            () ->
                tower
                    .command("events", "--type", "tower.released")
                    .contains(next.substring(0, 12)));

    tower.stop();
    assertThat(bob.call("watchtower_list", "check", true).at("/0/upToDate").asBoolean()).isFalse();
    alice.pay(bob, 10);
    bob.restart();
    assertThat(bob.alarms())
        .anyMatch(alarm -> alarm.contains("watchtower") && alarm.contains("not connected"));
    assertThat(bob.call("watchtower_list").at("/0/upToDate").asBoolean()).isFalse();

    bob.connect(tower.start());
    awaitBriefed();
    assertThat(bob.alarms()).isEmpty();
    bob.call("watchtower_release", "channelAddress", bobChannel);
    Network.eventually().until(() -> guardedByTower() == 0);
  }

  @Test
  void itGivesARestoredClientTheHalvesThatItsHubKeepsBack() {
    Path backups = network.newDirectory();
    bob.call("backup_create", "directory", backups);
    alice.pay(bob, 10_000);
    bob.awaitBalances(bobChannel, 10_000, 40_000);
    awaitBriefed();
    hub.stop();
    tower.stop();
    bob.stop();
    bob.restore(backups, true);
    bob.start();
    assertRefused(
        Reason.PEER_OFFLINE,
        "watchtower",
        () -> bob.call("chan_resume", "channelAddress", bobChannel));

    bob.connect(tower.start());
    bob.call("chan_resume", "channelAddress", bobChannel);

    bob.awaitBalances(bobChannel, 10_000, 40_000);
    bob.dispute(bobChannel);
    network.advancePast(bob.awaitDispute(bobChannel));
    bob.awaitGain(10_000);
  }

  private JsonNode guard(TestNode client, String channel) {
    return client.call(
        "watchtower_guard", "channelAddress", channel, "watchtower", tower.endpoint());
  }

  private void awaitBriefed() {
    Network.eventually().until(() -> bob.call("watchtower_list").at("/0/upToDate").asBoolean());
  }

  private int guardedByTower() {
    return tower.call("node_info").get("channelsGuardedForOthers").asInt();
  }
}

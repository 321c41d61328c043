package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Secret;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** What an operator changes in a running hub. One network serves all of it, to save time. */
@InProcess
class ControlTest extends HubAndPeersFixture {
  @Test
  void anOperatorControlsARunningHub() {
    eachChangeIsAnEventAndIsListed();
    aPausedChannelIsPassedBy();
    thePolicyAndTheTowersClientsChange();
    aBannedPeerOnlyLeaves();
  }

  private void eachChangeIsAnEventAndIsListed() {
    assertThat(hub.command("settings", "--changed")).contains("Every setting has its default");
    String token = hub.token("ops", "admin", 0);
    Object[] change = {
      "assetId", network.token, "values", Map.of("revealCost", "9", "feePpm", 1_000)
    };
    hub.callAs(token, "settings_set", change);
    hub.callAs(token, "settings_set", change);
    assertThat(hub.call("settings_list"))
        .map(row -> words(row, "name", "assetId", "value", "defaultValue"))
        .containsExactly("revealCost " + network.token + " 9 1");

    hub.command("settings", "--asset", "TST", "revealCost=");
    assertThat(
            hub.call("events_list", "after", "0", "types", List.of("setting.changed"))
                .get("events"))
        .map(event -> words(event.get("data"), "name", "by", "oldValue", "newValue"))
        .containsExactlyInAnyOrder(
            "revealCost ops 1 9", "feePpm ops 1000 1000", "revealCost owner 9 1");
    assertThat(hub.command("events", "--type", "setting"))
        .contains("feePpm for TST on chain", "by ops");
    assertThat(hub.call("settings_list")).isEmpty();
  }

  private void aPausedChannelIsPassedBy() {
    assertThat(hub.command("pause", bobChannel)).contains("is paused");
    assertThat(hub.command("channels")).contains("may be paused");
    assertRefused(
        Reason.NO_ROUTE,
        "forwards nothing",
        () -> alice.call("pay_quote", "invoice", bob.invoice(100)));

    String smaller = bob.open(hub, 0, 1_000);
    alice.pay(bob, 100);
    bob.awaitBalances(smaller, 100, 900);
    assertFailed(Reason.CHANNEL_NOT_OPEN, hubIsAskedToTake(smaller));

    assertThat(hub.command("pause", "--undo", bobChannel, smaller)).contains("not paused any more");
    alice.pay(bob, 2_000);
    bob.awaitBalances(bobChannel, 2_000, 48_000);
  }

  private JsonNode hubIsAskedToTake(String channel) {
    hub.command("pause", channel);
    return bob.sendDirectly(channel, 1).join();
  }

  private void thePolicyAndTheTowersClientsChange() {
    Runnable propose = () -> alice.call("chan_setup", "counterpartyIdentifier", hub.address);
    long timeout = Network.DISPUTE_TIMEOUT.toSeconds();
    assertThat(hub.command("settings", "maxDisputeTimeoutSeconds=" + (timeout - 1)))
        .contains("must be at least");

    hub.command("settings", "minDisputeTimeoutSeconds=" + (timeout + 1));
    assertRefused(Reason.TIMEOUT_REFUSED, "at least " + (timeout + 1), propose);
    hub.command(
        "settings", "minDisputeTimeoutSeconds=", "allow=" + bob.address + "," + newAddress());
    assertRefused(Reason.COUNTERPARTY_REFUSED, "refused", propose);
    hub.command("settings", "allow=", "deny=" + alice.address);
    assertRefused(Reason.COUNTERPARTY_REFUSED, "refused", propose);
    assertFailed(Reason.COUNTERPARTY_REFUSED, alice.sendDirectly(aliceChannel, 1).join());
    assertThat(hub.command("ban", "--undo", alice.address.toString())).contains("the setting deny");
    hub.command("settings", "deny=");
    propose.run();

    TestNode tower = network.hub();
    Runnable guard =
        () ->
            alice.call(
                "watchtower_guard", "channelAddress", aliceChannel, "watchtower", tower.endpoint());
    assertRefused(Reason.COUNTERPARTY_REFUSED, "watchtowerClients", guard);
    tower.command("settings", "watchtowerClients=" + alice.address);
    guard.run();
  }

  private void aBannedPeerOnlyLeaves() {
    Secret secret = newSecret();
    JsonNode open = alice.lock(aliceChannel, bob, bobChannel, 3_000, secret);

    assertThat(hub.command("ban", bob.address.toString())).contains("Banned");
    alice.connect(hub.restart());
    bob.connect(hub);

    assertRefused(
        Reason.NO_ROUTE,
        "forwards nothing",
        () -> alice.call("pay_quote", "invoice", bob.invoice(100)));
    assertFailed(Reason.COUNTERPARTY_REFUSED, bob.call("pay_send", "invoice", alice.invoice(100)));
    assertRefused(
        Reason.COUNTERPARTY_REFUSED,
        "refused",
        () -> bob.call("chan_setup", "counterpartyIdentifier", hub.address));
    assertRefused(
        Reason.COUNTERPARTY_REFUSED,
        "banned",
        () -> hub.call("chan_setup", "counterpartyIdentifier", bob.address));

    bob.resolve(open, secret.value());
    bob.awaitBalances(bobChannel, 5_000, 45_000);
    bob.withdraw(bobChannel, network.token, 1_000, bob.address);
    bob.close(bobChannel);
    bob.awaitGain(5_000);
    assertThat(hub.call("peer_unban", "address", bob.address).get("banned")).isEmpty();
  }

  private static String words(JsonNode object, String... fields) {
    return String.join(
        " ", List.of(fields).stream().map(field -> object.path(field).asText()).toList());
  }
}

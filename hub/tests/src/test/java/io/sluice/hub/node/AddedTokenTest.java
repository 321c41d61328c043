package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.Peer;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.config.ConfigFile;
import io.sluice.hub.config.PolicyConfig;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Address;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

@InProcess
class AddedTokenTest extends NetworkFixture {
  @Test
  void aTokenWorksAtOnceInChannelsThatWereOpenAndOutlivesARestart() {
    TestNode hub = withoutToken(true).start();
    TestNode alice = network.peer();
    TestNode bob = withoutToken(false).start();
    String bobChannel = bob.open(hub, 0, 0);
    // The hub drops this deposit, as it does not carry the token yet.
    String aliceChannel = alice.open(hub, 10_000, 0);
    assertRefused(Reason.UNKNOWN_ASSET, "does not carry", () -> bob.invoice(1));

    assertThat(hub.command("asset", "add", network.token.toString()))
        .contains("Carrying TST, with 18 decimals");
    bob.call("asset_add", "assetId", network.token);

    hub.awaitBalances(aliceChannel, 10_000, 0);
    hub.deposit(bobChannel, network.token, 5_000).join();
    network.catchUp();
    assertThat(alice.pay(bob, 1_000).get("fee").asLong()).isEqualTo(1);
    assertThat(hub.call("wallet_get").findValuesAsText("assetId"))
        .contains(network.token.toString());
    assertThat(hub.command("asset", "remove", "TST")).contains("was deposited in channel");
    itsCostsAreTunedAtRunTime(hub, alice, aliceChannel);
    itIsAdvertised(hub);

    alice.connect(hub.restart());
    bob.connect(hub);
    assertThat(symbolsOf(hub)).containsExactly("ETH", "TST");
    alice.pay(bob, 1_000);
    itsBackingIsChecked(hub, bobChannel);
  }

  @Test
  void aTokenIsCheckedAndNeverTakesAnothersSymbol() {
    TestNode hub = network.hub();
    Address twin = network.newToken(hub.address);

    for (Address other : List.of(newAddress(), network.chain.ledger().contract())) {
      assertRefused(
          Reason.UNKNOWN_ASSET,
          "does not answer as an ERC-20 token",
          () -> hub.call("asset_add", "assetId", other));
    }
    assertThatThrownBy(() -> hub.call("asset_add", "assetId", twin))
        .hasMessageContaining("TST is taken by " + network.token);
    assertThatThrownBy(() -> hub.call("asset_add", "assetId", twin, "symbol", "eth"))
        .hasMessageContaining("ETH is taken");
    assertThatThrownBy(() -> hub.call("asset_add", "assetId", twin, "symbol", "<b>"))
        .hasMessageStartingWith("symbol: ");
    assertThat(hub.command("asset", "remove", "TST")).contains("is listed in sluice.conf");
    assertThat(hub.command("settings", "--asset", "TST", "addedToken=1"))
        .contains("no such setting");
    assertRefused(
        Reason.FORBIDDEN,
        "admin",
        () -> hub.callAs(hub.token("reader", "read", 0), "asset_add", "assetId", twin));
    assertThat(symbolsOf(hub)).containsExactly("ETH", "TST");

    hub.call("asset_add", "assetId", twin, "symbol", "TST.e");
    assertThat(hub.call("asset_add", "assetId", twin).get("symbol").asText()).isEqualTo("TST.e");
    assertThat(hub.command("settings", "--changed")).contains("addedToken", "TST.e on chain");

    hub.command("asset", "remove", "TST.e");
    assertThat(symbolsOf(hub)).containsExactly("ETH", "TST");
    assertThat(hub.call("events_list", "after", "0", "types", List.of("setting")).get("events"))
        .map(event -> event.at("/data/newValue/symbol").asText())
        .containsExactly("TST.e", "");
  }

  @Test
  void anApplicationNamesAmountsOfATokenThatItHasAdded() {
    TestNode unused = withoutToken(false);
    try (Peer peer =
        Peer.at(network.newDirectory())
            .wallet(LibraryTest.walletOf(unused.key, unused.address))
            .settings(ConfigFile.of(unused.config()).text())
            .start()) {
      assertThatThrownBy(() -> peer.money("1 TST")).hasMessageContaining("no asset called TST");
      assertThat(peer.addToken(network.token.toString()).join()).isEqualTo("TST");
      assertThat(peer.money("1.5 TST")).hasToString("1.5 TST");
    }
  }

  private void itsCostsAreTunedAtRunTime(TestNode hub, TestNode alice, String channel) {
    Runnable delegated =
        () -> alice.withdraw(channel, network.token, 100, newAddress(), "fee", "20");
    assertThat(hub.command("settings", "--asset", "TST", "withdrawalFee=never"))
        .containsPattern("withdrawalFee +asset +never");
    assertThatThrownBy(delegated::run).isInstanceOf(RuntimeException.class);
    hub.set(Map.of("withdrawalFee", "20", "revealCost", "1"));
    delegated.run();
    hub.awaitGain(20 - 5_000);
  }

  private void itIsAdvertised(TestNode hub) {
    TestNode other = network.hub();
    hub.open(other, 700, 0);
    Network.eventually()
        .until(() -> other.call("advert_list").toString().contains(network.token.toString()));
    other.stop();
  }

  private void itsBackingIsChecked(TestNode hub, String channel) {
    // No contract, so no balance.
    network.ask("anvil_setCode", network.token.toString(), "0x");
    network.catchUp();
    assertThatThrownBy(hub.deposit(channel, network.token, 1)::join)
        .hasMessageContaining("less TST than it owes");
  }

  private TestNode withoutToken(boolean hub) {
    List<AssetConfig> coin = network.chain.assets().subList(0, 1);
    return network.stopped(hub, PolicyConfig.DEFAULT).carrying(coin);
  }

  private static List<String> symbolsOf(TestNode node) {
    return node.call("node_info").at("/chains/0/assets").findValuesAsText("symbol");
  }
}

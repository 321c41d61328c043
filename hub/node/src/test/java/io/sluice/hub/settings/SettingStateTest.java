package io.sluice.hub.settings;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.config.NodeConfig;
import io.sluice.hub.config.PolicyConfig;
import io.sluice.persistence.node.SettingTable.Row;
import io.sluice.persistence.node.SettingTable.Scope;
import io.sluice.protocol.rules.Restriction;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.Denomination;
import io.sluice.protocol.value.LedgerId;
import io.sluice.wire.tcp.Endpoint;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingStateTest {
  private static final long CHAIN = 77;
  private static final Address USDC = address("11");
  private static final Address ADDED = address("22");
  private static final Address DENIED = address("33");
  private static final Address PEER = address("44");
  private static final ChannelId CHANNEL = new ChannelId(Bytes32.ZERO);

  private final SettingState unset = new SettingState(file());

  @Test
  void anAddedTokenHasDefaultsInItsOwnUnitsAndItsCostsAreSetOnTheChain() {
    SettingState state =
        unset.with(
            List.of(
                added(ADDED, "EURC"),
                Setting.COIN_PRICE.rowAt(scope(ADDED), Amount.of(3)),
                Setting.REVEAL_COST.rowAt(scope(ADDED), Amount.of(4)),
                Setting.WITHDRAWAL_FEE.rowAt(scope(ADDED), Setting.WithdrawalFee.parse("5"))));

    assertThat(state.get(Setting.MAX_UNSECURED, scope(ADDED))).isEqualTo(Amount.of(100_000_000));
    assertThat(state.get(Setting.PAYOUT_FEE, scope(ADDED))).isEqualTo(Amount.of(5));
    assertThat(state.chains().get(0).asset(ADDED))
        .contains(
            new AssetConfig(
                ADDED,
                "EURC",
                6,
                AssetConfig.DEFAULT_FEE,
                Amount.of(4),
                Amount.of(5),
                Amount.of(3)));
    assertThat(state.untuned().get(Setting.WITHDRAWAL_FEE, scope(ADDED))).hasToString("auto");
  }

  @Test
  void anUnsetTargetShowsAsTheHundredthOfTheBudgetThatIsInForce() {
    SettingState state =
        unset.with(List.of(Setting.LIQUIDITY_BUDGET.rowAt(scope(USDC), Amount.of(5_000))));
    SettingState.Found shown = state.explain(Setting.LIQUIDITY_TARGET, scope(USDC));

    assertThat(shown.value()).hasToString("\"50\"");
    assertThat(shown.source()).isEqualTo("default");
    assertThat(state.get(Setting.LIQUIDITY_TARGET, new Scope(CHAIN, USDC, CHANNEL)))
        .isEqualTo(Amount.of(50));
  }

  @Test
  void theFileWinsOverATokenThatWasAddedBeforeItChanged() {
    SettingState state = unset.with(List.of(added(USDC, "OLD"), added(ADDED, "usdc")));

    assertThat(state.chains().get(0).assets())
        .extracting(AssetConfig::symbol)
        .containsExactly("USDC", "token-2222222222");
  }

  @Test
  void aBanAddsToTheFilesListAndAPauseHoldsInItsScope() {
    SettingState banning =
        unset.with(List.of(Setting.BANNED.rowAt(Scope.NODE, new Setting.PeerList(Set.of(PEER)))));
    assertThat(List.of(DENIED, PEER)).allMatch(banning::refuses);

    SettingState pausing = unset.with(List.of(Setting.PAUSED.rowAt(scope(USDC), true)));
    assertThat(pausing.restrictionOf(PEER, CHAIN, USDC, CHANNEL)).isEqualTo(Restriction.PAUSED);
    assertThat(pausing.restrictionOf(PEER, CHAIN, ADDED, CHANNEL)).isEqualTo(Restriction.NONE);
    assertThat(pausing.restrictionOf(DENIED, CHAIN, ADDED, CHANNEL)).isEqualTo(Restriction.BANNED);
  }

  @ParameterizedTest
  @CsvSource({
    "https://base.provider.example/v2/KEY, https://*.provider.example/*",
    "https://KEY.eth.provider.example, https://*.provider.example/*",
    "https://me:KEY@provider.example:8443?key=KEY, https://provider.example:8443/*",
    "http://10.0.0.7:8545, http://10.0.0.7:8545/*"
  })
  void aProvidersKeyIsHiddenWhereverItStands(URI url, String shown) {
    SettingState state =
        unset.with(
            List.of(Setting.PREFERRED_RPC_URLS.rowAt(Scope.NODE, new RpcUrls(List.of(url)))));

    assertThat(state.explain(Setting.PREFERRED_RPC_URLS, Scope.NODE).value())
        .hasToString("[\"" + shown + "\"]");
    assertThat(state.chains().get(0).rpcUrls()).hasSize(2).startsWith(url);
  }

  private static Row added(Address token, String symbol) {
    return Setting.ADDED_TOKEN.rowAt(scope(token), new Denomination(symbol, 6));
  }

  private static Scope scope(Address token) {
    return new Scope(CHAIN, token, null);
  }

  private static Address address(String pair) {
    return Address.parse("0x" + pair.repeat(Address.LENGTH));
  }

  private static NodeConfig file() {
    ChainConfig chain =
        ChainConfig.withDefaults(
            new LedgerId(CHAIN, address("55")),
            List.of(URI.create("https://first.example")),
            0,
            List.of(new AssetConfig(USDC, "USDC", 6, AssetConfig.DEFAULT_FEE)));
    PolicyConfig policy = new PolicyConfig(null, Duration.ofDays(14), Set.of(), Set.of(DENIED));
    Endpoint any = Endpoint.ANY_LOOPBACK_PORT;
    return NodeConfig.withDefaults(false, null, any, any, null, policy, List.of(chain));
  }
}

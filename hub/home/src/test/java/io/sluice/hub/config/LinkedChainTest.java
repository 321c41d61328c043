package io.sluice.hub.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.protocol.chain.Timing;
import io.sluice.protocol.join.JoinLink;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Denomination;
import io.sluice.protocol.value.LedgerId;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LinkedChainTest {
  private static final URI PROVIDER = URI.create("https://rpc.example");
  private static final Address LEDGER = new Address(1, 2, 3);
  private static final Address OTHER = new Address(4, 5, 6);
  private static final long BASE = ChainPreset.BASE.chainId();
  private static final Duration SECOND = Duration.ofSeconds(1);
  private static final JoinLink.Token COIN = token(Address.ZERO, "ETH");
  private static final JoinLink.Token USDC = token(ChainPreset.BASE.usdc().token(), "USDC");
  private static final JoinLink.LocalTimes RECKLESS =
      new JoinLink.LocalTimes("0", SECOND, new Timing(SECOND, SECOND, SECOND, SECOND), SECOND);

  @ParameterizedTest
  @ValueSource(longs = {1, 10, 137, 8_453, 42_161, 84_532, 11_155_111, 56, 999_999})
  void onAPublicChainTheTimesAndTheCoinAreTheNodesOwn(long chainId) {
    JoinLink.Chain link = chain(chainId, SECOND, token(Address.ZERO, "USDC"));

    assertThat(read(link, "none").config())
        .isEqualTo(
            ChainConfig.withDefaults(
                link.ledger(), List.of(PROVIDER), 7, List.of(Coins.of(chainId))));
  }

  @Test
  void aHubMayAskForALongerDisputeTimeoutUpToTheNodesLimit() {
    assertThat(read(chain(BASE, Duration.ofDays(14), COIN), "none").config().disputeTimeout())
        .isEqualTo(Duration.ofDays(14));
    assertThatThrownBy(() -> read(chain(BASE, Duration.ofDays(15), COIN), "none"))
        .hasMessageContaining("asks for a dispute timeout of 15d");
  }

  @Test
  void onALocalChainAPeerGetsItsHubsSettings() {
    ChainConfig hub =
        new ChainConfig(
            new LedgerId(31_337, LEDGER),
            List.of(PROVIDER),
            3,
            Finality.depth(1),
            Duration.ofMillis(200),
            RECKLESS.timing(),
            Duration.ofSeconds(120),
            Duration.ofSeconds(90),
            List.of(
                new AssetConfig(OTHER, "USDC", 6, AssetConfig.DEFAULT_FEE, Amount.of(9), null)));

    assertThat(read(LinkedChain.describe(hub, SECOND), "none").config()).isEqualTo(hub);
    assertThat(LinkedChain.describe(hub, Duration.ofHours(1)).disputeTimeout()).hasHours(1);
  }

  @Test
  void aStandInForUsdcIsRefusedUnderEitherName() {
    assertThatThrownBy(() -> read(chain(BASE, SECOND, COIN, token(OTHER, "USDC")), "FOO"))
        .hasMessageContainingAll("do not join", USDC.address().toString());
    assertThatThrownBy(() -> read(chain(BASE, SECOND, COIN, token(OTHER, "FOO")), "usdc"))
        .hasMessageContaining("do not join");
  }

  @ParameterizedTest
  @ValueSource(strings = {"USDC", "USDC.e", "U5DC", "U-S-D-C", "USDT", "U\u0405D\u0421", "WETH"})
  void aNameThatCouldDeceiveIsLeftOut(String name) {
    LinkedChain onBase = read(chain(BASE, SECOND, COIN, USDC, token(OTHER, name)), name);
    LinkedChain elsewhere = read(chain(999_999, SECOND, COIN, token(OTHER, name)), name);

    assertThat(onBase.config().assets()).isEqualTo(ChainPreset.BASE.assets());
    assertThat(elsewhere.config().assets()).containsExactly(AssetConfig.ETHER);
    assertThat(elsewhere.leftOut()).containsExactly(token(OTHER, name));
  }

  @Test
  void anyOtherTokenIsTakenAsItDescribesItselfAndWithNoCostOfTheHubs() {
    JoinLink.Chain link = chain(999_999, SECOND, token(OTHER, "USDC"));
    assertThatThrownBy(() -> read(link, "USDC")).hasMessageContaining("name it with --token");

    assertThat(
            LinkedChain.of(link, PROVIDER, Set.of(OTHER), token -> new Denomination("USDC", 6))
                .config()
                .assets())
        .containsExactly(new AssetConfig(OTHER, "USDC", 6, AssetConfig.DEFAULT_FEE));
    assertThat(read(chain(BASE, SECOND, token(OTHER, "gold")), "GOLD").config().assets())
        .containsExactly(new AssetConfig(OTHER, "GOLD", 6, AssetConfig.DEFAULT_FEE));
    assertThatThrownBy(
            () -> LinkedChain.of(link, PROVIDER, Set.of(), token -> new Denomination("USDC", 18)))
        .hasMessageContaining("6 decimals, but it has 18");
  }

  private static LinkedChain read(JoinLink.Chain link, String reportedSymbol) {
    return LinkedChain.of(link, PROVIDER, Set.of(), token -> new Denomination(reportedSymbol, 6));
  }

  private static JoinLink.Chain chain(long chainId, Duration timeout, JoinLink.Token... assets) {
    return new JoinLink.Chain(new LedgerId(chainId, LEDGER), 7, timeout, List.of(assets), RECKLESS);
  }

  private static JoinLink.Token token(Address address, String symbol) {
    return new JoinLink.Token(address, new Denomination(symbol, 6), Amount.MAX);
  }
}

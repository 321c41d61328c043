package io.sluice.hub.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.protocol.chain.Timing;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.LedgerId;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class ChainPresetTest {
  private static final Address LEDGER = new Address(1, 2, 3);

  @ParameterizedTest
  @CsvSource({
    "ethereum,     1,        ETH, finalized, 43m",
    "sepolia,      11155111, ETH, finalized, 43m",
    "base,         8453,     ETH, safe,      100m",
    "base-sepolia, 84532,    ETH, safe,      100m",
    "optimism,     10,       ETH, safe,      100m",
    "arbitrum,     42161,    ETH, safe,      100m",
    "polygon,      137,      POL, finalized, 100m"
  })
  void aPresetIsWrittenWithItsOutageAndReadsBack(
      String name, long id, String coin, String finality, String outage) {
    ChainPreset preset = ChainPreset.named(name);
    ChainConfig chain =
        ChainConfig.withDefaults(
            new LedgerId(id, LEDGER), List.of(URI.create("http://localhost")), 7, preset.assets());
    ConfigFile file = new ConfigFile("file", "version = 2\nrole = peer").withChain(chain);

    assertThat(ChainPreset.of(id)).contains(preset);
    assertThat(file.settings().chains()).containsExactly(chain);
    assertThat(chain.assets()).extracting(AssetConfig::symbol).containsExactly(coin, "USDC");
    assertThat(file.text())
        .contains("confirmations = " + finality, "that is " + outage, preset.explorer())
        .contains(preset.outages().lines().toList());
  }

  @ParameterizedTest
  @EnumSource
  void itsTimesLeaveRoomForRoutesAndForAForcedTransaction(ChainPreset preset) {
    ChainTimes times = preset.times();
    Timing timing = times.timing();

    assertThat(timing.hopGap().multipliedBy(4).plus(timing.margin())).isLessThan(times.lockTime());
    assertThat(timing.hopGap().plus(timing.margin())).isLessThan(ChainTimes.GENERAL.lockTime());
    assertThat(times.disputeTimeout().minus(timing.minDisputeTimeout()))
        .isGreaterThan(Duration.ofHours(47));
  }

  @Test
  void whatABlockLeavesOutComesFromItsPreset() {
    ChainConfig base = read(8453, "");

    assertThat(timesOf(base)).isEqualTo(ChainPreset.BASE.times());
    assertThat(base.assets()).containsExactly(ChainPreset.BASE.usdc());
    assertThat(base.assets().get(0).coinPrice().isZero()).isFalse();
    assertThat(timesOf(read(5, ""))).isEqualTo(ChainTimes.GENERAL);
    assertThat(read(5, "").assets().get(0).coinPrice().isZero()).isTrue();
    assertThat(read(8453, "dispute-timeout = 8h").lockTime()).isEqualTo(Duration.ofHours(6));
  }

  @Test
  void theConfirmationTimeAndTheFinalityThatAreLeftOutFitEachOther() {
    assertThat(read(8453, "confirmations = finalized").timing().confirmation())
        .isEqualTo(Duration.ofMinutes(35));
    assertThat(read(5, "confirmations = safe").timing().confirmation())
        .isEqualTo(Duration.ofMinutes(18));
    assertThat(read(1, "confirmation-time = 3m").finality()).isEqualTo(Finality.depth(12));
  }

  @ParameterizedTest
  @CsvSource({
    "5, 1, 180",
    "5, 12, 180",
    "5, 200, 3000",
    "1, 200, 3000",
    "137, 200, 500",
    "8453, 200, 900",
    "8453, 1000, 2500",
    "42161, 8000, 2500"
  })
  void aConfirmationTimeThatIsLeftOutFollowsFromTheDepth(long id, int depth, long seconds) {
    assertThat(read(id, "confirmations = " + depth).timing().confirmation()).hasSeconds(seconds);
  }

  @Test
  void timesThatAreTooShortForTheDepthAreRefusedButAFileOfTheFirstFormatOpens() {
    String deep = "confirmations = 200, lock-time = 90m";

    assertThatThrownBy(file(5, deep, "version = 2")::settings)
        .hasMessageContaining("lock-time: must be above 110m");
    assertThat(read(5, deep).timing()).isEqualTo(ChainTimes.GENERAL.timing());
    assertThat(read(1, "confirmations = 200, lock-time = 2h").timing().confirmation())
        .hasMinutes(50);
    assertThat(read(5, "confirmations = 200, confirmation-time = 1m").timing().confirmation())
        .hasMinutes(1);
  }

  @Test
  void aFileOfTheFirstFormatKeepsTheGeneralTimesWhereThePresetsDoNotFitItsOwn() {
    assertThat(read(8453, "lock-time = 2h").timing()).isEqualTo(ChainTimes.GENERAL.timing());

    assertThatThrownBy(file(8453, "lock-time = 2h", "version = 2")::settings)
        .hasMessageContaining("lock-time: must be above 235m");
    assertThatThrownBy(() -> read(8453, "lock-time = 10m"))
        .hasMessageContaining("lock-time: must be above");
  }

  @Test
  void anUnknownNameIsAnsweredWithTheKnownOnes() {
    assertThatThrownBy(() -> ChainPreset.named("bsae")).hasMessageContaining("base, base-sepolia");
  }

  private static ChainTimes timesOf(ChainConfig chain) {
    return new ChainTimes(
        chain.finality(), chain.timing(), chain.disputeTimeout(), chain.lockTime());
  }

  private static ChainConfig read(long id, String setting) {
    return file(id, setting, "").settings().chains().get(0);
  }

  private static ConfigFile file(long id, String setting, String version) {
    return new ConfigFile(
        "file",
        """
        %s
        role = peer
        chains.%d {
          rpc-urls = ["http://localhost"]
          ledger = "%s"
          assets = [{symbol = USDC, token = "%s", decimals = 6}]
          %s
        }
        """
            .formatted(version, id, LEDGER, ChainPreset.BASE.usdc().token(), setting));
  }
}

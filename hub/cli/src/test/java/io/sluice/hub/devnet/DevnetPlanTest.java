package io.sluice.hub.devnet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.config.ConfigFile;
import io.sluice.hub.config.NodeConfig;
import io.sluice.protocol.value.Address;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DevnetPlanTest {
  private static final Description.Chain CHAIN =
      new Description.Chain(
          31_337,
          URI.create("http://127.0.0.1:1"),
          Address.parse("0x" + "11".repeat(20)),
          Address.parse("0x" + "22".repeat(20)));

  @ParameterizedTest
  @CsvSource({
    ",,120,15",
    "24,,24,5",
    "60,,60,7",
    "86400,,86400,15",
    ",5,120,5",
    ",60,480,60",
    "51,15,51,15"
  })
  void aTimeThatIsLeftOutFitsTheOtherAndANodeAcceptsBoth(
      Long timeout, Long margin, long expectedTimeout, long expectedMargin) {
    NodeConfig planned =
        DevnetPlan.timed(seconds(timeout), seconds(margin)).nodeConfig(true, List.of(CHAIN));

    ChainConfig read = ConfigFile.of(planned).settings().chains().get(0);

    assertThat(read.disputeTimeout()).hasSeconds(expectedTimeout);
    assertThat(read.timing().margin()).hasSeconds(expectedMargin);
  }

  @ParameterizedTest
  @CsvSource({
    "50,15,at least 51s",
    "0,,at least 24s",
    ",4,at least 5s",
    "-1,-1,at least 5s",
    "9999999,,at most 14d"
  })
  void timesThatCannotWorkAreRefused(Long timeout, Long margin, String cause) {
    assertThatThrownBy(() -> DevnetPlan.timed(seconds(timeout), seconds(margin)))
        .hasMessageContaining(cause);
  }

  private static Duration seconds(Long count) {
    return count == null ? null : Duration.ofSeconds(count);
  }
}

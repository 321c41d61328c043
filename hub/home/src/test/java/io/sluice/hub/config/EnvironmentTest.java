package io.sluice.hub.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.URI;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EnvironmentTest {
  private static final String FILE =
      "role = peer\napi.listen = \"127.0.0.1:1\"\npayout = \"0x" + "1".repeat(40) + "\"";

  @Test
  void variablesWinOverTheFileAndNeedNoQuotes() {
    NodeConfig config =
        new ConfigFile(
                "sluice.conf",
                FILE,
                Map.of(
                    "SLUICE_CONF_API_LISTEN",
                    "127.0.0.1:2",
                    "SLUICE_CONF_PAYOUT",
                    "",
                    "SLUICE_PORT",
                    "another program's",
                    "SLUICE_CONF_CHAINS_5_RPC_URLS",
                    "https://a.example/x?k=1, https://b.example",
                    "SLUICE_CONF_CHAINS_5_LEDGER",
                    "0x" + "2".repeat(40),
                    "SLUICE_CONF_CHAINS_5_ASSETS",
                    "[{symbol = ETH, token = native, decimals = 18}]"))
            .settings();

    assertThat(config.apiListen().port()).isEqualTo(2);
    assertThat(config.payout()).isNull();
    assertThat(config.chains().get(0).rpcUrls())
        .map(URI::toString)
        .containsExactly("https://a.example/x?k=1", "https://b.example");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "API_LISTN | x | SLUICE_CONF_API_LISTN: no such setting; the nearest is SLUICE_CONF_API_LISTEN",
        "CHAIN_10_MARGIN | 1h | SLUICE_CONF_CHAIN_10_MARGIN: no such setting; the nearest is SLUICE_CONF_CHAINS_10_MARGIN",
        "BACKUP_KEEP | many | SLUICE_CONF_BACKUP_KEEP: backup.keep: expected a whole number",
        "POLICY_DENY | 0x1 | SLUICE_CONF_POLICY_DENY: policy.deny:"
      })
  void aMistakeNamesItsVariable(String name, String value, String message) {
    assertThatThrownBy(
            new ConfigFile("sluice.conf", FILE, Map.of(Environment.PREFIX + name, value))::draft)
        .hasMessageStartingWith(message);
  }
}

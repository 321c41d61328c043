package io.sluice.hub.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.persistence.database.DatabaseUrl;
import io.sluice.protocol.chain.Timing;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.route.FeeTerms;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.LedgerId;
import io.sluice.wire.bus.WebEndpoint;
import io.sluice.wire.limit.Subnet;
import io.sluice.wire.tcp.Endpoint;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConfigFileTest {
  private static final Address LEDGER = new Address(1, 2, 3);
  private static final Address TOKEN = new Address(4, 5, 6);
  private static final List<URI> URLS = List.of(URI.create("https://rpc.example/v1/s3cr3t?a=b"));
  private static final String SMALL =
      """
      role = peer
      chains.5 {
        rpc-urls = ["https://rpc.example/v1/s3cr3t?a=b"]
        ledger = %s
        assets = [{symbol = ETH, token = native, decimals = 18}]
      }
      """
          .formatted(LEDGER);

  @Test
  void dustLimitOfTheFirstFormatIsDroppedAndIsUnknownInTheSecond() {
    String old = SMALL.replace("decimals = 18", "decimals = 18, dust-limit = 0.05");

    assertThat(new ConfigFile("old", old + "version = 1").settings())
        .isEqualTo(new ConfigFile("new", SMALL).settings());
    assertThatThrownBy(new ConfigFile("new", old + "version = 2")::settings)
        .hasMessageContaining("dust-limit: no such setting");
  }

  @Test
  void everySettingReadsBackAsItWasWritten() {
    ChainConfig chain =
        new ChainConfig(
            new LedgerId(31_337, LEDGER),
            URLS,
            77,
            Finality.Tag.FINALIZED,
            Duration.ofMillis(250),
            new Timing(seconds(20), seconds(2), seconds(8), seconds(5)),
            seconds(3_600),
            seconds(120),
            List.of(
                AssetConfig.ETHER,
                new AssetConfig(TOKEN, "USDC.e", 6, new FeeTerms(Amount.of(1), 7))));
    NodeConfig config =
        new NodeConfig(
            true,
            new Endpoint("::1", 1),
            new Endpoint("localhost", 2),
            new Endpoint("127.0.0.1", 3),
            new Address(7, 8, 9),
            new PolicyConfig(
                Duration.ofHours(5), Duration.ofDays(3), Set.of(LEDGER, TOKEN), Set.of(TOKEN)),
            List.of(chain, defaults(LEDGER)),
            new BackupConfig(Path.of("my \"backups\" ${HOME}"), seconds(90), 3),
            Set.of(LEDGER, TOKEN),
            null,
            null,
            TrustedProxies.NONE,
            new CheckoutConfig(
                new Endpoint("0.0.0.0", 7),
                "https://shop.invalid/pay",
                List.of(Subnet.parse("::1"))),
            new WebConfig(
                new Endpoint("0.0.0.0", 8),
                WebEndpoint.parse("wss://hub.invalid/a/"),
                List.of(Subnet.parse("10.0.0.1"))));

    NodeConfig machine =
        config
            .withBackup(BackupConfig.NONE)
            .withProxies(
                new TrustedProxies(
                    List.of(Subnet.parse("10.0.0.0/8")),
                    List.of(Subnet.parse("::1"), Subnet.parse("2001:db8::/32")),
                    true))
            .withDatabase(DatabaseUrl.parse("jdbc:postgresql://a.invalid/b"))
            .withMachine(
                new Endpoint("0.0.0.0", 4),
                new MachineConfig(new Endpoint("c.invalid", 5), new Endpoint("::2", 6)));

    assertThat(ConfigFile.of(config).settings()).isEqualTo(config);
    assertThat(ConfigFile.of(machine).settings()).isEqualTo(machine);
  }

  @ParameterizedTest
  @CsvSource({
    "https://hub.invalid, wss://hub.invalid/",
    "wss://hub.invalid/wire, wss://hub.invalid/",
    "http://hub.invalid:8/a//, ws://hub.invalid:8/a/"
  })
  void theWebUrlMayBeThatOfThePageOrOfTheWire(String given, String root) {
    String web = "wire {listen-web = \"a:1\", web-url = \"" + given + "\"}";

    assertThat(file(SMALL + web).settings().web().url()).hasToString(root);
  }

  @Test
  void aDatabaseCanBeAddedToAFileThatNamesNone() {
    DatabaseUrl url = DatabaseUrl.parse("jdbc:postgresql://a.invalid,b.invalid/c?password=${d}");
    ConfigFile file = new ConfigFile(ConfigFile.NAME, SMALL);

    assertThat(file.withDatabase(url).settings()).isEqualTo(file.settings().withDatabase(url));
  }

  @Test
  void theFileGivesTheOutageThatItsOwnValuesAllow() {
    assertThat(ConfigFile.of(file(SMALL).settings()).text())
        .contains("margin - staleness - inclusion-time", "that is 13m.");
  }

  @Test
  void noChannelPaysOutToATokensOwnContract() {
    String token = "[{symbol = TST, token = \"" + TOKEN + "\", decimals = 6}, ";

    assertThatThrownBy(file(SMALL.replace("[{", token + "{") + "payout = " + TOKEN)::settings)
        .hasMessageContaining("payout: funds sent to the ledger or to a token's own contract");
  }

  @Test
  void omittedSettingsTakeSafeDefaults() {
    NodeConfig config = file(SMALL).settings();

    assertThat(config.wireListen()).isNull();
    assertThat(config.apiListen().host()).isEqualTo("127.0.0.1");
    assertThat(config.clusterListen().host()).isEqualTo("127.0.0.1");
    assertThat(config.chains()).containsExactly(defaults(LEDGER));
    assertThat(config.chains().get(0).disputeTimeout()).isGreaterThanOrEqualTo(Duration.ofDays(1));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "chains.5.margn = 1h | chains.5.margn: no such setting; the nearest is chains.5.margin",
        "chains.5.lockTime = 1h | the nearest is chains.5.lock-time",
        "rol = hub | the nearest is role",
        "version = 3 | version: this release reads up to version 2",
        "policy.min-dispute-timeout = 15d | min-dispute-timeout: must not be above policy.max-dispute-timeout",
        "policy.min-dispute-timeout = 3600 | min-dispute-timeout: expected a duration with its unit",
        "role = hub | a hub needs wire.listen",
        "api = 80 | api: expected a block",
        "cluster.enabled = true | cluster.enabled: only a hub can be a cluster",
        "cluster.enabled = maybe | cluster.enabled: expected true or false",
        "role = hub, wire.listen = \"a:1\", cluster.enabled = true | a cluster needs PostgreSQL",
        "cluster {enabled = true, listen = \"0.0.0.0:1\"} | cluster.announce: name one address",
        "cluster {enabled = true, announce = \"a:1\"} | cluster.listen: needs a fixed port",
        "cluster.enabled = true, wire.listen = \"0.0.0.0:1\" | cluster.announce-wire: name one",
        "cluster.announce = \"a:0\" | cluster.announce: expected a host and a port",
        "backup.every = 10m | backup.every: needs backup.directory",
        "backup.keep = 0 | backup.keep: expected a whole number",
        "watchtower.clients = [alice] | watchtower.clients: expected 0x",
        "api.listen = \"localhost:70000\" | api.listen: a port must be",
        "api.listen = \"0.0.0.0:7421\" | api.listen: is not on loopback",
        "api.listen = \"[::]:7421\" | api.listen: is not on loopback",
        "api {listen = \"10.0.0.1:1\", trusted-proxies = [\"::1\"]} | set api.behind-tls = true",
        "api.listen = \"127.0.0.1.example:1\" | api.listen: is not on loopback",
        "api {listen = \"10.0.0.1:1\", behind-tls = False} | set api.behind-tls = true",
        "api.behind-tls = yes | api.behind-tls: expected true or false",
        "checkout.listen = \"0.0.0.0:7422\" | checkout.url: name the URL that customers reach",
        "role = hub, wire {listen = \"a:1\", listen-web = \"0.0.0.0:2\"} | wire.web-url: name the URL",
        "wire.web-url = \"wss://hub.invalid\" | wire.web-url: needs wire.listen-web",
        "wire.web-url = \"hub.invalid\" | wire.web-url: expected a WebSocket URL",
        "checkout.url = \"https://shop.invalid\" | checkout.url: needs checkout.listen",
        "checkout.url = \"shop.invalid/pay\" | checkout.url: expected a URL with no query",
        "checkout.url = \"https://shop.invalid/?a\" | checkout.url: expected a URL with no query",
        "payout = 0x0000000000000000000000000000000000000000 | payout: funds sent to address zero",
        "policy.deny = [nobody] | policy.deny: expected 0x",
        "chains.main {} | chains.main: a chain is named by its id",
        "chains.5.confirmations = 1.5 | confirmations: expected a whole number",
        "chains.5.confirmations = latest | from 0 to 100000, or safe, or finalized",
        "chains.5.margin = 1800 | margin: expected a duration with its unit",
        "chains.5.margin = 16m | margin: must be at least 17m",
        "chains.5.staleness = 1500ms | staleness: must be a whole number of seconds",
        "chains.5.poll-interval = 2m | poll-interval: must be above zero and below staleness",
        "chains.5.dispute-timeout = 19m | dispute-timeout: must be at least 20m",
        "chains.5.dispute-timeout = 15d | must be at most policy.max-dispute-timeout",
        "chains.5.lock-time = 63m | lock-time: must be above 63m",
        "chains.5.lock-time = 37h | lock-time: must be at most 36h",
        "chains.5.rpc-urls = [\"wss://rpc.example/s3cr3t\"] | rpc-urls: expected a URL",
        "chains.5.assets = [{symbol=A, token=native}] | assets[0].decimals: this setting is required",
        "chains.5.assets = [{symbol=A, token=native, decimals=1, fee-flat=0.01}] | only 1 decimal",
        "chains.5.assets = [{symbol=A, token=native, decimals=1}, {symbol=a, token=native, decimals=1}] | assets[1].symbol: another asset",
        "chains.5.assets = [{symbol=A, token=native, decimals=1}, {symbol=B, token=native, decimals=1}] | assets[1].token: already listed as A",
        "\"https://rpc.example/s3cr3t\" oops ] | this ] closes nothing"
      })
  void aBadSettingIsNamedWithItsLine(String line, String expected) {
    assertThatThrownBy(() -> file(SMALL + line).settings())
        .isInstanceOf(RefusedException.class)
        .hasMessageStartingWith("sluice.conf, line 7: ")
        .hasMessageContaining(expected)
        .hasMessageNotContaining("s3cr3t");
  }

  @Test
  void noFormOfIncludeIsFollowed(@TempDir Path directory) throws IOException {
    Path other = Files.writeString(directory.resolve("other.conf"), "role = peer");
    for (String form :
        List.of(
            "\"" + other + "\"",
            "file(\"" + other + "\")",
            "url(\"" + other.toUri() + "\")",
            "classpath(\"reference.conf\")")) {
      assertThatThrownBy(() -> file(SMALL + "include " + form).draft())
          .hasMessageContaining("include is not supported");
    }
  }

  @Test
  void aNodeCannotRunUntilItsChainAndLedgerAreRecorded() {
    ConfigFile bare = file("role = peer # mine");
    assertThatThrownBy(bare::settings).hasMessageContaining("no chain is set");

    ConfigFile undeployed = bare.withChain(defaults(Address.ZERO));
    assertThatThrownBy(undeployed::settings).hasMessageContaining("chains.5.ledger: not set");

    ConfigFile deployed = undeployed.withLedger(new LedgerId(5, LEDGER), 9);
    assertThat(deployed.settings().chains().get(0).ledger().contract()).isEqualTo(LEDGER);
    assertThat(deployed.settings().chains().get(0).startBlock()).isEqualTo(9);
    assertThat(deployed.text())
        .contains("# mine")
        .hasLineCount((int) undeployed.text().lines().count());
  }

  private static ChainConfig defaults(Address ledger) {
    return ChainConfig.withDefaults(new LedgerId(5, ledger), URLS, 0, List.of(AssetConfig.ETHER));
  }

  private static ConfigFile file(String text) {
    return new ConfigFile(ConfigFile.NAME, text);
  }

  private static Duration seconds(long seconds) {
    return Duration.ofSeconds(seconds);
  }
}

package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.hub.chain.ChainProxy;
import io.sluice.hub.chain.Ledgers;
import io.sluice.hub.chain.ledger.Create2;
import io.sluice.hub.cli.Main;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.config.ChainPreset;
import io.sluice.hub.config.ConfigFile;
import io.sluice.hub.config.NodeConfig;
import io.sluice.hub.config.PolicyConfig;
import io.sluice.hub.devnet.Anvil;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.LedgerId;
import io.sluice.wire.tcp.Endpoint;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.web3j.crypto.Hash;

/** {@code init} and {@code deploy}, on a chain with Polygon's id. */
class DeployTest {
  private static final long OFFSET = 70_000_000;
  private static final String REVEAL = Hash.sha3String("reveal(bytes32[])").substring(0, 10);
  private static final Address OPERATOR = Anvil.devKey(1).address();

  @TempDir Path directory;
  private Network network;
  private ChainProxy provider;
  private URI url;
  private Path password;

  @BeforeEach
  void startChain() throws IOException {
    network = new Network(directory, true, ChainPreset.POLYGON.chainId());
    provider = new ChainProxy(network.chain.rpcUrls().get(0)).offsetNumbers(OFFSET).keepStates(8);
    url = provider.url();
    password = Files.writeString(directory.resolve("password"), TestHomes.PASSWORD);
  }

  @AfterEach
  void stopChain() {
    provider.close();
    network.close();
  }

  @Test
  void theLedgerIsDeployedOnceAndThenFoundWithItsFirstLog() {
    Path first = homeWith(List.of());
    assertThat(run(0, first, "deploy", "--rpc-url", url)).contains("Deployed", "left out");
    ChainConfig deployed = chainIn(first);
    assertThat(deployed.ledger().contract())
        .hasToString("0x0fF0f16549BF5e63c8b6dBD54e36bBa0Dd108297");
    assertThat(deployed.assets()).containsExactly(ChainPreset.POLYGON.coin());
    assertThat(deployed.timing()).isEqualTo(ChainPreset.POLYGON.times().timing());

    assertThat(run(0, first, "deploy", "--json")).doesNotContain("transactionHash\": \"");
    assertThat(chainIn(first)).isEqualTo(deployed);
    long firstLog = writeLog(1);
    writeLog(2);
    network.ask("anvil_mine", 20);

    Path second = homeWith(List.of(waitingForProvider(ChainPreset.POLYGON)));
    assertThat(run(2, second, "deploy")).contains("give --rpc-url");
    assertThat(run(0, second, "deploy", "--rpc-url", url)).contains("nothing was sent");
    assertThat(chainIn(second).rpcUrls()).containsExactly(url);
    assertThat(chainIn(second).startBlock()).isEqualTo(firstLog);
    assertThat(network.transactionsOf(OPERATOR)).as("the ledger and its factory").isEqualTo(2);
    assertThat(run(0, homeWith(List.of(network.chain)), "deploy"))
        .as("a ledger from before deposit addresses")
        .contains("is there already", "Deployed its deposit factory");

    List<Long> scannedFrom = new CopyOnWriteArrayList<>();
    provider.override(
        (method, params) -> {
          if (method.equals("eth_getLogs")) {
            scannedFrom.add(Long.decode(params.at("/0/fromBlock").asText()));
          }
          return TokenLabels.answer("USD₮0", params);
        });
    Path third = network.newDirectory();
    run(0, third, "init", "--chain", "polygon", "--rpc-url", url, "--token", network.token);
    assertThat(chainIn(third).ledger()).isEqualTo(deployed.ledger());
    assertThat(chainIn(third).startBlock()).isEqualTo(firstLog);
    assertThat(chainIn(third).assets())
        .extracting(AssetConfig::symbol)
        .containsExactly("POL", "USDC", "USD₮0");
    assertThat(scannedFrom).singleElement().matches(block -> block > OFFSET - 10_000);

    assertThat(init(1, "--ledger", Ledgers.STANDARD, "--start-block", firstLog + 1))
        .contains("is after the ledger's first log");
    try (Ledgers archive = Ledgers.connect(network.chain.rpcUrls().get(0));
        Ledgers forgetful = Ledgers.connect(url)) {
      assertThat(archive.startBlock(Ledgers.STANDARD)).hasValue(firstLog - OFFSET);
      provider.override(
          (method, params) ->
              Optional.of(ChainProxy.error(4444, "pruned history unavailable"))
                  .filter(error -> method.equals("eth_getLogs")));
      assertThat(forgetful.startBlock(Ledgers.STANDARD)).isEmpty();
    }
  }

  @Test
  void aChainWithNoStandardDeployerGetsALedgerOfItsOwnAndMistakesAreNamed() {
    network.ask("anvil_setCode", Create2.DEPLOYER.toString(), "0x");
    network.ask("evm_mine");
    String mismatch = "serves chain 137 (polygon), not chain 8453 (base)";
    assertThat(init(1, "--chain", "base")).contains(mismatch);
    assertThat(
            run(
                1,
                homeWith(List.of(waitingForProvider(ChainPreset.BASE))),
                "deploy",
                "--rpc-url",
                url))
        .contains(mismatch);
    assertThat(init(2, "--chain", "matic")).contains("expected one of ethereum, sepolia");
    assertThat(init(1, "--ledger", network.token)).contains("is not this release's ledger");

    Path home = homeWith(List.of());
    assertThat(run(0, home, "deploy", "--rpc-url", url)).contains("no standard CREATE2 deployer");
    assertThat(chainIn(home).ledger().contract()).isNotEqualTo(Ledgers.STANDARD);
    assertThat(run(0, home, "deploy")).contains("nothing was sent");
  }

  /** Reveals a secret on the standard ledger, and gives the block in the provider's numbers. */
  private long writeLog(int secret) {
    String hash =
        network
            .ask(
                "eth_sendTransaction",
                Map.of(
                    "from", Anvil.devKey(0).address().toString(),
                    "to", Ledgers.STANDARD.toString(),
                    "data", REVEAL + "%064x%064x%064x".formatted(32, 1, secret)))
            .asText();
    return OFFSET
        + Long.decode(
            Network.eventually()
                .until(
                    () -> network.ask("eth_getTransactionReceipt", hash),
                    receipt -> receipt.isObject())
                .get("blockNumber")
                .asText());
  }

  private static ChainConfig waitingForProvider(ChainPreset preset) {
    return ChainConfig.withDefaults(
        new LedgerId(preset.chainId(), Address.ZERO), List.of(), 0, preset.assets());
  }

  private Path homeWith(List<ChainConfig> chains) {
    Path home = network.newDirectory();
    Endpoint any = Endpoint.ANY_LOOPBACK_PORT;
    TestHomes.create(
        home,
        NodeConfig.withDefaults(false, null, any, any, null, PolicyConfig.DEFAULT, chains),
        Anvil.devKey(1));
    return home;
  }

  private static ChainConfig chainIn(Path home) {
    return ConfigFile.read(home.resolve(ConfigFile.NAME)).settings().chains().get(0);
  }

  /** An {@code init} that is to fail, and to leave nothing. */
  private String init(int status, Object... options) {
    Path home = network.newDirectory();
    String output =
        run(
            status,
            home,
            Stream.concat(Stream.of("init", "--rpc-url", url), Stream.of(options)).toArray());
    assertThat(home).doesNotExist();
    return output;
  }

  private String run(int status, Path home, Object... words) {
    StringWriter output = new StringWriter();
    PrintWriter both = new PrintWriter(output, true);
    String[] arguments =
        Stream.concat(Stream.of(words), Stream.of("--home", home, "--password-file", password))
            .map(Object::toString)
            .toArray(String[]::new);
    assertThat(Main.execute(both, both, arguments)).as("%s", output).isEqualTo(status);
    return output.toString();
  }
}

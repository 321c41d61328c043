package io.sluice.it.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.chain.Deployer;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.config.ConfigFile;
import io.sluice.hub.devnet.Anvil;
import io.sluice.hub.home.Home;
import io.sluice.hub.home.PrivateFiles;
import io.sluice.hub.home.RunningNode;
import io.sluice.hub.json.Json;
import io.sluice.hub.key.Keystore;
import io.sluice.protocol.value.Address;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** An operator's way, on a chain with nothing on it: init, deploy, run and stop. */
@EnabledOnOs(OS.LINUX)
class OwnNodeIT {
  private static final String PASSWORD = "correct horse battery";
  private static final String PROVIDER_KEY = "0123456789abcdef-provider-key";

  @TempDir static Path scratch;
  private static Anvil anvil;
  private static Path home;
  private static Path password;
  private static Path settings;
  private static String deployed;
  private static Address address;

  @BeforeAll
  static void initAndDeploy() throws IOException {
    anvil =
        Anvil.start(
            Anvil.Options.loggingTo(scratch.resolve("anvil.log"))
                .withBlockTime(Duration.ofSeconds(1)));
    home = scratch.resolve("my node");
    settings = home.resolve(ConfigFile.NAME);
    password = Files.writeString(scratch.resolve("password"), PASSWORD + "\n");
    address =
        Address.parse(
            Result.at(home, "init", "--password-file", password, "--json")
                .json()
                .path("address")
                .asText());
    String fresh = Files.readString(settings);
    withPassword("run").failedWith("no chain is set");
    withPassword("deploy", "--rpc-url", anvil.rpcUrl()).failedWith(" ETH and has 0 ETH");
    withPassword("deploy", "--rpc-url", anvil.rpcUrl(), "--token", address)
        .failedWith("does not answer as an ERC-20 token");
    assertThat(settings).hasContent(fresh);

    Address token;
    try (Deployer friend = Deployer.connect(anvil.rpcUrl(), Anvil.devKey(0))) {
      token = friend.deployTestToken().address();
      friend.sendCoin(AssetConfig.ETHER.denomination().parse("5"), address);
      friend.awaitAll();
    }
    JsonNode ledger =
        withPassword("deploy", "--rpc-url", anvil.rpcUrl(), "--token", token, "--json").json();
    deployed = Files.readString(settings);
    assertThat(deployed)
        .startsWith(fresh.strip())
        .contains(ledger.path("ledger").asText(), "start-block = " + ledger.path("startBlock"));

    // The commands above have opened the key as init stores it, which takes a second each time.
    Path key = home.resolve("key.json");
    PrivateFiles.write(
        key,
        Keystore.encrypt(Keystore.read(key).decrypt(PASSWORD), PASSWORD, Keystore.Strength.LIGHT)
            .toJson());
  }

  @AfterAll
  static void stopChain() {
    anvil.close();
  }

  @AfterEach
  void restoreSettings() throws IOException {
    Files.writeString(settings, deployed);
  }

  @Test
  void runsHoldsItsHomeAndStopsCleanlyOnSigterm() throws Exception {
    try (Launch node = run()) {
      node.awaitLine("Ready");
      assertThat(Result.at(home, "info").text())
          .contains("Address " + address, "Listens on no port", "Asset TST");
      Launch.run(scratch, "run", "--home", home, "--password-file", password)
          .failedWith("is in use by process " + node.handle().pid());
      withPassword("deploy").failedWith("HOME_IN_USE");
      assertThat(Result.at(home, "invoice", "1", "TST").err()).contains("has no channel");

      node.terminate();
      Result result = node.finish();

      assertThat(result.status()).as(result.err()).isZero();
      assertThat(result.err())
          .endsWith("Stopped\n")
          .doesNotContain("ERROR", PASSWORD, Home.apiTokenIn(home));
    }
    Result.at(home, "info").failedWith("is not running");
  }

  @Test
  void aDatabaseThatCannotBeWrittenEndsTheNodeWithTheReason() throws Exception {
    try (Launch node =
        new Launch(
            scratch, "run", "--home", home, "--password-file", password, "--log-format", "json")) {
      node.awaitLine("Ready");
      Launch.tool("prlimit", "--fsize=0", "--pid", Long.toString(node.handle().pid()));

      assertThat(Result.at(home, "invoice", "1", "TST").status()).isEqualTo(1);
      Result result = node.finish();

      assertThat(result.status()).as(result.err()).isEqualTo(1);
      assertThat(
              result.err().lines().map(line -> Json.reread(line).get("message").asText()).toList())
          .last()
          .asString()
          .contains("File too large", "STORAGE_FAILED");
    }
  }

  @Test
  void aWrongPasswordIsNamed() throws IOException {
    Path wrong = Files.writeString(scratch.resolve("wrong"), "incorrect horse");

    Result.at(home, "run", "--password-file", wrong)
        .failedWith("wrong password for " + home.resolve("key.json"));

    assertThat(RunningNode.in(home)).isEmpty();
  }

  @Test
  void aPortInUseIsNamed() throws Exception {
    try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      String endpoint = "127.0.0.1:" + taken.getLocalPort();
      Files.writeString(settings, deployed + "api.listen = \"" + endpoint + "\"\n");

      try (Launch node = run()) {
        node.finish().failedWith("cannot listen on " + endpoint, "PORT_IN_USE");
      }
    }
    assertThat(RunningNode.in(home)).isEmpty();
  }

  @Test
  void anUnreachableChainIsNamedButNotTheKeyInItsUrl() throws Exception {
    // Bound but not listening: the port is ours, and refuses every connection.
    try (Socket deaf = new Socket()) {
      deaf.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
      String provider = "127.0.0.1:" + deaf.getLocalPort();
      String url = "http://" + provider + "/v3/" + PROVIDER_KEY;
      Files.writeString(settings, deployed.replace(anvil.rpcUrl().toString(), url));
      Path other = scratch.resolve("other");

      try (Launch node = run()) {
        for (Result result :
            List.of(
                Result.at(other, "init", "--password-file", password, "--rpc-url", url),
                node.finish())) {
          result.failedWith(provider, "CHAIN_UNREACHABLE");
          assertThat(result.err()).doesNotContain(PROVIDER_KEY);
        }
      }
      assertThat(other).doesNotExist();
    }
  }

  @Test
  void aSecondDeployChangesNothing() {
    assertThat(withPassword("deploy").text()).contains("nothing was sent");

    assertThat(settings).hasContent(deployed);
  }

  private static Launch run() throws IOException {
    return new Launch(scratch, "run", "--home", home, "--password-file", password);
  }

  private static Result withPassword(Object... words) {
    return Result.at(
        home, Stream.concat(Stream.of(words), Stream.of("--password-file", password)).toArray());
  }
}

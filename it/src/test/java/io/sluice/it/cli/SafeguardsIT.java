package io.sluice.it.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.sluice.hub.chain.Wallets;
import io.sluice.hub.devnet.Description;
import io.sluice.hub.devnet.Devnet;
import io.sluice.hub.home.PrivateFiles;
import io.sluice.hub.home.RunningNode;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** The commands for backups and watchtowers, as the manual gives them, on one devnet. */
@EnabledOnOs(OS.LINUX)
class SafeguardsIT {
  @TempDir static Path scratch;
  private static Path directory;
  private static Description devnet;

  @BeforeAll
  static void up() throws Exception {
    directory = scratch.resolve("devnet");
    Launch.run(
            scratch, "devnet", "up", "--dir", directory, "--dispute-timeout", 1200, "--margin", 60)
        .text();
    devnet = Devnet.in(directory).description();
  }

  @AfterAll
  static void down() {
    Devnet.in(directory).close();
  }

  @Test
  void theDrillGetsExactSumsBackFromABackupACopiedHomeAndTheKeyAlone() throws Exception {
    Path home = devnet.node("alice").home();
    Path password = directory.resolve("password");
    BigInteger before = alicesTokens();

    // From a backup, where she makes them by herself.
    await()
        .atMost(Launch.PATIENCE)
        .until(() -> Files.exists(home.resolve("backups/sluice-000000000001.backup")));
    Path backups = scratch.resolve("my backups");
    assertThat(at("alice", "backup", backups).text()).startsWith("Wrote " + backups);
    assertThat(at("alice", "backup").text()).endsWith("2.backup");
    at("alice", "pay", "100", "TST").text();
    at("alice", "restore", "--password-file", password).failedWith("HOME_IN_USE");
    Devnet.in(directory).killNode("alice");
    at("alice", "restore", password, "--password-file", password, "--force")
        .failedWith("INVALID_BACKUP");
    at("alice", "restore", backups, "--password-file", password).failedWith("--force");
    assertThat(at("alice", "restore", "--password-file", password, "--force").text())
        .endsWith("2.backup");
    Devnet.in(directory).startNode("alice");
    resume("frozen 900 TST");
    awaitTokens(before, 900);

    // From a copy of the home.
    at("alice", "deposit", "50", "TST").text();
    Devnet.in(directory).killNode("alice");
    PrivateFiles.copyTree(home.resolve("database"), scratch.resolve("copy"));
    Devnet.in(directory).startNode("alice");
    at("alice", "pay", "7", "TST").text();
    Devnet.in(directory).killNode("alice");
    PrivateFiles.deleteTree(home.resolve("database"));
    PrivateFiles.copyTree(scratch.resolve("copy"), home.resolve("database"));
    Devnet.in(directory).startNode("alice");
    resume("frozen 43 TST");
    awaitTokens(before, 893);

    // From the key alone.
    at("alice", "deposit", "20", "TST").text();
    at("alice", "pay", "2", "TST").text();
    Devnet.in(directory).killNode("alice");
    Path lost = Files.move(home, scratch.resolve("lost"));
    at("alice", "init", "--keystore", lost.resolve("key.json"), "--password-file", password).text();
    Files.copy(
        lost.resolve("sluice.conf"),
        home.resolve("sluice.conf"),
        StandardCopyOption.REPLACE_EXISTING);
    Devnet.in(directory).startNode("alice");
    at(
            "alice",
            "connect",
            devnet.node("hub").address()
                + "@"
                + RunningNode.in(devnet.node("hub").home()).orElseThrow().wire())
        .text();
    resume("frozen 18 TST");
    awaitTokens(before, 891);
  }

  @Test
  void aTowerGuardsTheChannelsOfItsClientsAlone() throws Exception {
    Path home = scratch.resolve("tower");
    Path password = Files.writeString(scratch.resolve("tower-password"), "a long password");
    String tower =
        Result.at(
                home,
                "init",
                "--password-file",
                password,
                "--listen",
                "127.0.0.1:0",
                "--rpc-url",
                devnet.chain().rpcUrl(),
                "--ledger",
                devnet.chain().ledger(),
                "--json")
            .json()
            .path("address")
            .asText();
    at("hub", "wallet", "send", tower, "1", "ETH").text();
    assertThat(Result.at(home, "watchtower", "--password-file", password).err())
        .contains("give --client");

    try (Launch running =
        new Launch(
            scratch,
            "watchtower",
            "--home",
            home,
            "--password-file",
            password,
            "--client",
            devnet.node("bob").address())) {
      running.awaitLine("Ready");
      String endpoint = tower + "@" + RunningNode.in(home).orElseThrow().wire();
      assertThat(at("bob", "guard").text()).isEqualTo("No channel is guarded.");

      assertThat(at("bob", "guard", "--watchtower", endpoint).text()).contains("guards channel");
      at("hub", "guard", devnet.node("bob").address(), "--watchtower", endpoint)
          .failedWith("client");

      await().atMost(Launch.PATIENCE).until(() -> at("bob", "guard").text().endsWith("up to date"));
      assertThat(guardedBy(home)).isEqualTo(1);
      at("bob", "guard", "--release").text();
      await().atMost(Launch.PATIENCE).until(() -> guardedBy(home) == 0);
      at("bob", "guard", "--watchtower", endpoint).text();
    }
    Result dead = at("bob", "guard");
    dead.failedWith("cannot be counted on");
    assertThat(dead.out()).contains("not guarded").doesNotContain("up to date");
  }

  @Test
  void aClaimWithNoCreditSaysSo() {
    at("bob", "wallet", "claim", "TST")
        .failedWith("no credit in this asset for " + devnet.node("bob").address());
  }

  private static void resume(String shown) {
    await().atMost(Launch.PATIENCE).until(() -> at("alice", "channels").text().contains(shown));
    at("alice", "pay", "1", "TST").failedWith("frozen");
    assertThat(at("alice", "resume", "--yes").text()).contains("is closing");
    await()
        .atMost(Launch.PATIENCE)
        .until(() -> at("alice", "channels").text().matches("(?s)(?!.*closing).* open .*"));
  }

  private static void awaitTokens(BigInteger before, long more) {
    BigInteger expected = before.add(BigInteger.TEN.pow(18).multiply(BigInteger.valueOf(more)));
    await()
        .atMost(Launch.PATIENCE)
        .untilAsserted(() -> assertThat(alicesTokens()).isEqualTo(expected));
  }

  private static BigInteger alicesTokens() {
    try (Wallets wallets = Wallets.connect(devnet.chain().rpcUrl())) {
      return wallets.balance(devnet.chain().token(), devnet.node("alice").address());
    }
  }

  private static int guardedBy(Path tower) {
    return Result.at(tower, "info", "--json").json().path("channelsGuardedForOthers").asInt(-1);
  }

  private static Result at(String node, Object... words) {
    return Result.at(devnet.node(node).home(), words);
  }
}

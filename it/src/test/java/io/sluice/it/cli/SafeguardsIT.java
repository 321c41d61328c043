package io.sluice.it.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.sluice.hub.devnet.Description;
import io.sluice.hub.devnet.Devnet;
import io.sluice.hub.home.RunningNode;
import java.nio.file.Files;
import java.nio.file.Path;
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
  void aRestoredNodeIsFrozenUntilItIsResumed() throws Exception {
    Path backups = scratch.resolve("my backups");
    Path password = directory.resolve("password");
    at("alice", "backup").failedWith("backup.directory");
    assertThat(at("alice", "backup", backups).text()).startsWith("Wrote " + backups);
    at("alice", "pay", "100", "TST").text();
    at("alice", "restore", backups, "--password-file", password).failedWith("HOME_IN_USE");
    Devnet.in(directory).killNode("alice");
    at("alice", "restore", password, "--password-file", password, "--force")
        .failedWith("INVALID_BACKUP");
    at("alice", "restore", backups, "--password-file", password).failedWith("--force");

    assertThat(at("alice", "restore", backups, "--password-file", password, "--force").text())
        .startsWith("Restored " + backups);
    Launch.run(scratch, "devnet", "start", "alice", "--dir", directory).text();

    await()
        .atMost(Launch.PATIENCE)
        .until(() -> at("alice", "channels").text().contains("frozen 900 TST"));
    at("alice", "pay", "1", "TST").failedWith("frozen");
    at("alice", "resume", "--yes").text();
    assertThat(at("alice", "pay", "1", "TST").text()).contains("succeeded");
    assertThat(at("alice", "channels").text()).contains("open 899 TST");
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
    }
  }

  @Test
  void aClaimWithNoCreditSaysSo() {
    at("bob", "wallet", "claim", "TST")
        .failedWith("no credit in this asset for " + devnet.node("bob").address());
  }

  private static int guardedBy(Path tower) {
    return Result.at(tower, "info", "--json").json().path("channelsGuardedForOthers").asInt(-1);
  }

  private static Result at(String node, Object... words) {
    return Result.at(devnet.node(node).home(), words);
  }
}

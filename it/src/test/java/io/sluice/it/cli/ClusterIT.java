package io.sluice.it.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.hub.devnet.Devnet;
import io.sluice.persistence.TestPostgres;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** A devnet whose hub is a cluster, through the commands. */
@EnabledOnOs(OS.LINUX)
class ClusterIT {
  @TempDir(cleanup = CleanupMode.ON_SUCCESS)
  Path scratch;

  @Test
  void aClusterWithoutPostgresIsRefused() {
    Result refused = Result.of("devnet", "up", "--dir", scratch, "--hub-nodes", 3);

    assertThat(refused.status()).isEqualTo(2);
    assertThat(refused.err()).contains("a cluster needs PostgreSQL", "--database");
  }

  @Test
  @EnabledIfSystemProperty(named = "sluice.soak", matches = "true")
  void peersPayOnWhenEachMachineIsKilledInTurn() throws Exception {
    Path directory = scratch.resolve("devnet");
    String database = TestPostgres.own().newDatabase().withPassword();
    Launch.run(
            scratch,
            "devnet",
            "up",
            "--dir",
            directory,
            "--hub-nodes",
            3,
            "--database",
            database,
            "--margin",
            120)
        .text();
    try (Devnet devnet = Devnet.in(directory)) {
      assertThat(Result.at(directory.resolve("hub-3"), "cluster").text())
          .contains("(this one) up", "up lead")
          .hasLineCount(4);

      for (String machine : List.of("hub", "hub-2", "hub-3")) {
        String invoice = Result.at(directory.resolve("bob"), "invoice", "10 TST").text();
        devnet.killNode(machine);
        assertThat(Result.at(directory.resolve("alice"), "pay", invoice).text())
            .contains("Status succeeded");
        Result.of("devnet", "start", machine, "--dir", directory).text();
      }

      assertThat(Result.at(directory.resolve("hub"), "channels").text()).contains("1030.03", "970");

      Result.of("devnet", "snapshot", "--dir", directory).text();
      Result.at(directory.resolve("alice"), "pay", "1 TST").text();
      Result.of("devnet", "restore", "--dir", directory).text();
      Result.at(directory.resolve("alice"), "pay", "2 TST").text();
      assertThat(Result.at(directory.resolve("hub-2"), "channels").text())
          .contains("1032.03")
          .doesNotContain("frozen");
    }
  }
}

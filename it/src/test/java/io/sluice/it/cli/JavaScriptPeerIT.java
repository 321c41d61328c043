package io.sluice.it.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.sluice.hub.chain.contract.DepositFactoryCode;
import io.sluice.hub.chain.contract.LedgerCode;
import io.sluice.hub.config.Version;
import io.sluice.hub.devnet.Devnet;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;
import org.web3j.crypto.Hash;

/** Runs the tests of the npm package sluice-peer, which are in js/tests/peer. */
@EnabledOnOs(OS.LINUX)
class JavaScriptPeerIT {
  private static final Path CHECKOUT = Path.of(System.getProperty("sluice.checkout"));
  private static final boolean SOAK = Boolean.getBoolean("sluice.soak");

  @TempDir(cleanup = CleanupMode.ON_SUCCESS)
  Path scratch;

  @Test
  void itsRulesAgreeWithTheSimulatorsPeers() throws Exception {
    String classPath =
        System.getProperty("java.class.path")
            + File.pathSeparator
            + CHECKOUT.resolve("protocol/target/test-classes");
    ProcessBuilder simulator =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-cp",
                classPath,
                "io.sluice.protocol.simulation.Simulation",
                "--traces",
                SOAK ? "400" : "40")
            .redirectError(ProcessBuilder.Redirect.INHERIT);

    JsonNode replayed = new ObjectMapper().readTree(run(simulator, node("traces.js")));

    assertThat(replayed.get("plots")).hasSize(9);
    assertThat(replayed.get("agreed").fieldNames())
        .toIterable()
        .contains("Update", "Accept", "Reject", "Close", "secret", "refusal", "succeeded", "failed")
        .contains("withdraw", "close", "reveal", "dispute", "settle");
  }

  @Test
  void itsPartsWorkAndItInstallsFromTheRelease() throws Exception {
    String release = "sluice-" + Version.TEXT;
    Path archive = CHECKOUT.resolve("target/" + release + ".tar.gz");
    Launch.tool("tar", "-xzf", archive.toString(), "-C", scratch.toString(), release + "/peer");

    assertThat(run(node("units.js", scratch.resolve(release + "/peer")))).contains("gzipped");
  }

  @Test
  void itKnowsTheContractsOfThisBuild() throws Exception {
    JsonNode known =
        new ObjectMapper()
            .readTree(CHECKOUT.resolve("js/peer/src/chain/contract-code.json").toFile());

    assertThat(known.get("ledgerCreationHash").asText()).isEqualTo(Hash.sha3(LedgerCode.CREATION));
    assertThat(known.get("ledgerRuntimeHash").asText()).isEqualTo(Hash.sha3(LedgerCode.RUNTIME));
    assertThat(known.get("factoryCreation").asText()).isEqualTo(DepositFactoryCode.CREATION);
  }

  @Test
  void itKeepsItsFundsAndBuysPagesOnADevnet() throws Exception {
    Path directory = scratch.resolve("devnet");
    try {
      // No lock or dispute is to run out on a busy machine. The cases move the time of a copy.
      Launch.run(
              scratch, "devnet", "--dir", directory, "up", "--dispute-timeout=600", "--margin=15")
          .text();

      assertThat(
              run(
                  node(
                      "life.js",
                      directory.resolve("devnet.json"),
                      CHECKOUT.resolve("sluice"),
                      SOAK ? "full" : "quick",
                      Browser.find().orElse(""))))
          .contains(" kills, ");
      assertThat(
              run(
                  node(
                      "paywalls.js",
                      directory.resolve("devnet.json"),
                      CHECKOUT.resolve("sluice"),
                      Browser.find().orElse(""))))
          .contains("README");
    } finally {
      Devnet.in(directory).close();
    }
  }

  private static ProcessBuilder node(String script, Object... arguments) {
    List<String> command = new ArrayList<>();
    command.add("node");
    command.add(CHECKOUT.resolve("js/tests/peer/" + script).toString());
    Stream.of(arguments).map(Object::toString).forEach(command::add);
    return new ProcessBuilder(command);
  }

  /** Pipes each into the next, and gives what the last one printed. */
  private String run(ProcessBuilder... commands) throws Exception {
    Path output = scratch.resolve("output.txt");
    commands[commands.length - 1].redirectErrorStream(true).redirectOutput(output.toFile());
    List<Process> processes = ProcessBuilder.startPipeline(List.of(commands));
    try {
      for (Process process : processes) {
        boolean ended = process.waitFor(Launch.PATIENCE.toSeconds(), TimeUnit.SECONDS);
        assertThat(ended && process.exitValue() == 0).as("%s", Files.readString(output)).isTrue();
      }
      return Files.readString(output);
    } finally {
      for (Process process : processes) {
        process.descendants().forEach(ProcessHandle::destroyForcibly);
        process.destroyForcibly();
      }
    }
  }
}

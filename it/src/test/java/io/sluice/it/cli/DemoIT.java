package io.sluice.it.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

@EnabledOnOs(OS.LINUX)
class DemoIT {
  private static final int SIGINT_STATUS = 130;
  private static final int SIGTERM_STATUS = 143;

  @TempDir Path scratch;

  @Test
  void paysBobThroughTheHubAndPrintsWhatTheChainPaidOut() throws Exception {
    try (Launch demo = new Launch(scratch, "demo")) {
      demo.awaitLine("Opening a channel");
      assertThat(processesOfTheDemo()).as("anvil, the hub and two peers").hasSize(4);
      Result result = demo.finish();

      // Alice pays 32.5 TST and Bob 0.5 ETH, and a thousandth of each to the hub. She has no gas.
      assertThat(result.text())
          .contains(
              "alice 967.4675 TST 99000 TST 99967.4675 TST",
              "bob 1032.5 TST 99000 TST 100032.5 TST",
              "hub 2000.0325 TST 98000 TST 100000.0325 TST",
              "alice 0.5 ETH 0 ETH 0.5 ETH",
              "bob 9.4995 ETH",
              "hub 20.0005 ETH");
      assertThat(result.err().lines()).allMatch(line -> line.matches("\\[ *\\d+ s] .*"));
    }
    assertNothingIsLeft();
  }

  @Test
  @EnabledIfSystemProperty(named = "sluice.soak", matches = "true")
  void printsThePayoutsAsJson() throws Exception {
    JsonNode alice = Launch.run(scratch, "demo", "--json").json().at("/payouts/0");

    assertThat(alice.path("node").asText()).isEqualTo("alice");
    assertThat(alice.path("amount").asText()).isEqualTo("967467500000000000000");
  }

  /** A step of the demo, how many processes to wait for in it, and whether to press Ctrl-C. */
  static Stream<Arguments> interruptions() {
    Stream<Arguments> early =
        Stream.of(
            Arguments.of("Starting a local chain", 0, false),
            Arguments.of("Deploying", 1, true),
            Arguments.of("Starting hub", 2, true),
            Arguments.of("Starting hub", 4, false));
    Stream<Arguments> late =
        Stream.of(
            Arguments.of("Opening a channel", 4, true),
            Arguments.of("a book", 4, false),
            Arguments.of("Closing both", 4, true));
    return Boolean.getBoolean("sluice.soak") ? Stream.concat(early, late) : early;
  }

  @ParameterizedTest
  @MethodSource("interruptions")
  void leavesNothingBehindWhenInterrupted(String step, int processes, boolean ctrlC)
      throws Exception {
    try (Launch demo = new Launch(scratch, "demo")) {
      demo.awaitLine(step);
      await().atMost(Launch.PATIENCE).until(() -> processesOfTheDemo().size() >= processes);
      if (ctrlC) {
        demo.pressCtrlC();
      } else {
        demo.terminate();
      }
      Result result = demo.finish();

      assertThat(result.status())
          .as(result.err())
          .isEqualTo(ctrlC ? SIGINT_STATUS : SIGTERM_STATUS);
      assertThat(result.err()).doesNotContain("Exception");
    }
    assertNothingIsLeft();
  }

  private void assertNothingIsLeft() throws IOException {
    assertThat(processesOfTheDemo()).isEmpty();
    assertThat(scratch).isDirectoryNotContaining("glob:**/sluice-demo-*");
  }

  private List<ProcessHandle> processesOfTheDemo() throws IOException {
    String directory = scratch.toRealPath().resolve("sluice-demo-").toString();
    return ProcessHandle.allProcesses()
        .filter(process -> process.info().commandLine().orElse("").contains(directory))
        .toList();
  }
}

package io.sluice.it.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.hub.devnet.Devnet;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** Runs js/tests/wallet/hub-gone.js, on a devnet of its own since it kills the hub. */
@EnabledOnOs(OS.LINUX)
@EnabledIfSystemProperty(named = "sluice.soak", matches = "true")
class WalletWithoutHubIT {
  private static final Path CHECKOUT = Path.of(System.getProperty("sluice.checkout"));

  @TempDir(cleanup = CleanupMode.ON_SUCCESS)
  Path scratch;

  @Test
  void theWalletPageGetsItsFundsWithAWatchtowerOrWithGas() throws Exception {
    Path directory = scratch.resolve("devnet");
    Path output = scratch.resolve("output.txt");
    ProcessBuilder script =
        new ProcessBuilder(
                "node",
                CHECKOUT.resolve("js/tests/wallet/hub-gone.js").toString(),
                directory.resolve("devnet.json").toString(),
                Browser.path(),
                CHECKOUT.resolve("sluice").toString())
            .redirectErrorStream(true)
            .redirectOutput(output.toFile());
    try {
      // Longer than the test may run, so that no deadline passes before the script moves the time.
      Launch.run(scratch, "devnet", "--dir", directory, "up", "--dispute-timeout", 600).text();
      Process process = script.start();
      process.waitFor(Launch.PATIENCE.toSeconds(), TimeUnit.SECONDS);
      process.descendants().forEach(ProcessHandle::destroyForcibly);
      process.destroyForcibly();

      assertThat(Files.readString(output)).contains("The wallet works without its hub");
    } finally {
      Devnet.in(directory).close();
    }
  }
}

package io.sluice.hub.cli.devnet;

import io.sluice.hub.cli.command.CommandFailure;
import io.sluice.hub.cli.command.DataCommand;
import io.sluice.hub.config.TextFile;
import io.sluice.hub.devnet.Devnet;
import io.sluice.hub.devnet.DevnetPlan;
import io.sluice.hub.devnet.JavaOptions;
import io.sluice.hub.devnet.Lifetime;
import io.sluice.hub.home.PrivateFiles;
import io.sluice.hub.time.Scheduler;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import picocli.CommandLine.Command;

@Command(
    name = "demo",
    description = "Pay through a hub on a local chain, from deposit to payout, and clean up.")
public final class DemoCommand extends DataCommand {
  private final Scheduler scheduler = Scheduler.system();
  private final long began = scheduler.nanoTime();

  @Override
  public void run() {
    Interruptible.run(
        () -> {
          Path directory = makeDirectory();
          try {
            runIn(directory);
          } catch (RuntimeException e) {
            if (Interruptible.wasCutShort()) {
              remove(directory);
            } else {
              note("The demo's logs are kept in " + directory);
            }
            throw e;
          }
          remove(directory);
        });
  }

  private void runIn(Path directory) {
    DemoPayouts payouts;
    DevnetPlan plan =
        DevnetPlan.DEFAULT
            .withJavaOptions(JavaOptions.ofShortRun(System.getenv()))
            .withNoGasForAlice();
    try (Devnet devnet = Devnet.start(directory, plan, Lifetime.TIED, this::step)) {
      payouts = new Demo(devnet.description(), this::step).run();
      step("Stopping the nodes and the chain");
      // Their homes are about to be removed, so an orderly stop would only take time.
      Devnet.NODES.forEach(devnet::killNode);
    }
    report(payouts.summary(), () -> payouts.lines().forEach(this::print));
  }

  private void step(String what) {
    note("[%3d s] %s".formatted(scheduler.since(began).toSeconds(), what));
  }

  private static Path makeDirectory() {
    try {
      return Files.createTempDirectory("sluice-demo-");
    } catch (IOException e) {
      throw new CommandFailure("cannot make a temporary directory: " + TextFile.describe(e));
    }
  }

  private void remove(Path directory) {
    try {
      PrivateFiles.deleteTree(directory);
    } catch (IOException e) {
      note("Could not remove " + directory + ": " + TextFile.describe(e));
    }
  }
}

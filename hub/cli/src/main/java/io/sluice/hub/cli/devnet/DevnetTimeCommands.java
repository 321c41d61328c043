package io.sluice.hub.cli.devnet;

import io.sluice.hub.cli.command.Consent;
import io.sluice.hub.devnet.Devnet;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** The devnet's commands that move its time. */
final class DevnetTimeCommands {
  private DevnetTimeCommands() {}

  @Command(
      name = "snapshot",
      description = "Stop the chain and all nodes together, keep their state, and go on.")
  static final class Snapshot extends DevnetCommand.Action {
    @Override
    public void run() {
      Devnet devnet = Devnet.in(directory());
      note("Stopping everything, taking the snapshot, and starting again...");
      Interruptible.run(devnet::snapshot);
      describeOnceConnected(devnet);
    }
  }

  @Command(
      name = "restore",
      description = "Take the chain, all nodes and their clock back to the snapshot.")
  static final class Restore extends DevnetCommand.Action {
    @Mixin private final Consent consent = new Consent();

    @Override
    public void run() {
      Devnet devnet = Devnet.in(directory());
      consent.require(this, "Drop all that the devnet has done since its snapshot.");
      note("Stopping everything, going back, and starting again...");
      Interruptible.run(devnet::restore);
      describeOnceConnected(devnet);
    }
  }

  @Command(
      name = "advance",
      description = "Move the chain and the nodes' clock on, to see an expiry or a dispute end.")
  static final class Advance extends DevnetCommand.Action {
    @Parameters(paramLabel = "SECONDS", description = "How far, up to 30 days.")
    private long seconds;

    @Override
    public void run() {
      if (seconds < 1 || seconds > Duration.ofDays(30).toSeconds()) {
        throw wrongUsage("SECONDS must be from 1 to " + Duration.ofDays(30).toSeconds());
      }
      Instant now =
          Devnet.in(directory())
              .advance(Duration.ofSeconds(seconds))
              .truncatedTo(ChronoUnit.SECONDS);
      report(new DevnetCommand.Advanced(now), () -> print("It is now " + now + " on the devnet"));
    }
  }
}

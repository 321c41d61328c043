package io.sluice.hub.cli.devnet;

import io.sluice.hub.cli.command.CommandFailure;
import io.sluice.hub.cli.command.DataCommand;
import io.sluice.hub.cli.terminal.Table;
import io.sluice.hub.devnet.Devnet;
import io.sluice.hub.devnet.DevnetJson;
import io.sluice.hub.devnet.DevnetPlan;
import io.sluice.hub.devnet.Layout;
import io.sluice.hub.devnet.Lifetime;
import io.sluice.persistence.database.DatabaseUrl;
import io.sluice.protocol.value.Address;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;
import picocli.CommandLine.ScopeType;

@Command(
    name = "devnet",
    description = "Run a local chain, a hub and two funded peers, to try things out.",
    synopsisSubcommandLabel = "COMMAND",
    subcommands = {
      DevnetCommand.Up.class,
      DevnetCommand.Status.class,
      DevnetCommand.Start.class,
      DevnetCommand.MakeHome.class,
      DevnetFundCommand.class,
      DevnetTimeCommands.Snapshot.class,
      DevnetTimeCommands.Restore.class,
      DevnetTimeCommands.Advance.class,
      DevnetCommand.Down.class
    })
public final class DevnetCommand {
  /** What {@code devnet home --json} prints. */
  public record FundedHome(Address address, String home, String passwordFile, String hub) {}

  /** What {@code devnet down --json} prints. */
  public record Stopped(boolean wasRunning) {}

  /** What {@code devnet advance --json} prints. */
  public record Advanced(Instant time) {}

  @Option(
      names = "--dir",
      paramLabel = "DIR",
      scope = ScopeType.INHERIT,
      description = "The devnet's directory. Default: .devnet.")
  private Path directory = Path.of(".devnet");

  /** What the devnet's commands share. */
  abstract static class Action extends DataCommand {
    @ParentCommand private @Nullable DevnetCommand parent;

    final Path directory() {
      return Objects.requireNonNull(parent).directory;
    }

    final void describeOnceConnected(Devnet devnet) {
      if (!devnet.reconnect()) {
        note("A peer has not reached the hub yet, and keeps trying.");
      }
      describe(devnet);
    }

    final void describe(Devnet devnet) {
      report(DevnetJson.toTree(devnet.description()), () -> print(DevnetView.of(devnet)));
    }
  }

  @Command(name = "up", description = "Start a new devnet, and leave it running.")
  static final class Up extends Action {
    @Option(
        names = "--dispute-timeout",
        paramLabel = "SECONDS",
        description = "Of the channels. Default: 120, or what fits the margin.")
    private @Nullable Integer disputeTimeout;

    @Option(
        names = "--margin",
        paramLabel = "SECONDS",
        description =
            "How long before a lock expires a node goes to the chain. Default: 15, or what fits.")
    private @Nullable Integer margin;

    @Option(
        names = "--hubs",
        paramLabel = "COUNT",
        description = "Up to 3 hubs in a line, with Bob at the last. Default: 1.")
    private int hubs = 1;

    @Option(
        names = "--chains",
        paramLabel = "COUNT",
        description =
            "With 2, Bob is on a second chain, and his hub exchanges the two TSTs. Default: 1.")
    private int chains = 1;

    @Option(
        names = "--hub-nodes",
        paramLabel = "COUNT",
        description = "Make the hub a cluster of up to 5 machines, with --database. Default: 1.")
    private int machines = 1;

    @Option(
        names = "--database",
        paramLabel = "JDBC_URL",
        description = "An empty PostgreSQL database for the hub. Default: the embedded one.")
    private @Nullable String database;

    @Override
    public void run() {
      DevnetPlan plan = parseArgument(this::plan);
      Interruptible.run(
          () ->
              describe(
                  Devnet.start(directory(), plan, Lifetime.DETACHED, step -> note(step + "..."))));
      note("");
      note("Try it:  sluice --home " + directory().resolve(Devnet.ALICE) + " channels");
      note("Stop it: sluice devnet down --dir " + directory());
    }

    private DevnetPlan plan() {
      Layout layout = new Layout(hubs, chains, machines);
      if (machines > 1 && database == null) {
        throw new IllegalArgumentException(
            "a cluster needs PostgreSQL, as H2 serves one process: add --database JDBC_URL");
      }
      return DevnetPlan.timed(seconds(disputeTimeout), seconds(margin), layout)
          .withDatabase(database == null ? null : DatabaseUrl.parse(database));
    }

    private static @Nullable Duration seconds(@Nullable Integer count) {
      return count == null ? null : Duration.ofSeconds(count);
    }
  }

  @Command(name = "status", description = "Show the devnet's processes. Fails if it is down.")
  static final class Status extends Action {
    @Override
    public void run() {
      Devnet devnet = Devnet.in(directory());
      if (!devnet.isAnyRunning()) {
        throw new CommandFailure("the devnet in " + directory() + " is down");
      }
      report(DevnetJson.toTree(DevnetView.statusOf(devnet)), () -> print(DevnetView.of(devnet)));
    }
  }

  @Command(name = "start", description = "Start a node again after it was stopped or killed.")
  static final class Start extends Action {
    @Parameters(paramLabel = "NAME", description = "Such as hub, alice or bob.")
    private String name;

    @Override
    public void run() {
      Devnet devnet = Devnet.in(directory());
      Interruptible.run(() -> devnet.startNode(name));
      describeOnceConnected(devnet);
    }
  }

  @Command(
      name = "home",
      description = "Make a home with a funded wallet, for a peer that you run or embed.")
  static final class MakeHome extends Action {
    @Parameters(paramLabel = "DIR", description = "A new directory.")
    private Path home;

    @Override
    public void run() {
      Devnet devnet = Devnet.in(directory());
      FundedHome made =
          new FundedHome(
              devnet.makeHome(home),
              home.toAbsolutePath().normalize().toString(),
              devnet.passwordFile().toString(),
              devnet.description().node(Devnet.HUB).peerAddress().toString());
      Table table = new Table();
      table.row("Address", made.address().toString());
      table.row("Home", made.home());
      table.row("Password in", made.passwordFile());
      table.row("Hub", made.hub());
      report(made, () -> print(table));
    }
  }

  @Command(name = "down", description = "Stop the devnet. Its logs stay until the next `up`.")
  static final class Down extends Action {
    @Override
    public void run() {
      Devnet devnet = Devnet.in(directory());
      boolean wasRunning = devnet.isAnyRunning();
      devnet.close();
      report(
          new Stopped(wasRunning),
          () ->
              print(
                  "The devnet in "
                      + directory()
                      + (wasRunning ? " is down" : " was already down")));
    }
  }
}

package io.sluice.hub.cli.node;

import io.sluice.api.node.GetNodeInfo;
import io.sluice.api.node.NodeInfo;
import io.sluice.hub.cli.command.PasswordOption;
import io.sluice.hub.cli.command.StopSignals;
import io.sluice.hub.cli.command.Subcommand;
import io.sluice.hub.cli.terminal.StderrLog;
import io.sluice.hub.client.ApiClient;
import io.sluice.hub.config.Durations;
import io.sluice.hub.config.NodeConfig;
import io.sluice.hub.home.Home;
import io.sluice.hub.home.NativeLibraries;
import io.sluice.hub.home.RunningNode;
import io.sluice.hub.join.OwnLink;
import io.sluice.hub.node.Node;
import io.sluice.hub.time.Scheduler;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.value.Address;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "run", description = "Run the node until Ctrl-C or SIGTERM.")
public class RunCommand extends Subcommand {
  private static final Duration STOP_LIMIT = Duration.ofSeconds(60);

  @Mixin private final PasswordOption password = new PasswordOption();

  @Option(
      names = "--log-level",
      paramLabel = "LEVEL",
      defaultValue = "${env:SLUICE_LOG_LEVEL:-info}",
      description = "warn, info or debug. Default: $SLUICE_LOG_LEVEL, or else info.")
  private StderrLog.Detail detail = StderrLog.Detail.INFO;

  @Option(
      names = "--log-format",
      paramLabel = "FORMAT",
      defaultValue = "${env:SLUICE_LOG_FORMAT:-text}",
      description = "text or json. Default: $SLUICE_LOG_FORMAT, or else text.")
  private StderrLog.Format format = StderrLog.Format.TEXT;

  private boolean started;

  @Override
  public void run() {
    StderrLog.install(detail, format);
    started = true;
    Logger log = LoggerFactory.getLogger("io.sluice.Node");
    CompletableFuture<Optional<Failure>> end = new CompletableFuture<>();
    prepare(password);
    try (Home home = Home.open(home())) {
      NodeConfig config = checked(home.configFile().settings());
      PrivateKey key = password.unlock(home, this);
      NativeLibraries.loadTls();
      StopSignals.onAny(() -> end.complete(Optional.empty()));
      Scheduler scheduler = Scheduler.system();
      scheduler
          .background()
          .watch(
              "stopping",
              end.thenAccept(cause -> scheduler.after(STOP_LIMIT, () -> giveUp(cause))));
      log.info("Starting the {} {}", config.hub() ? "hub" : "peer", key.address());
      try (Node node = Node.start(home, config, key)) {
        node.failure().thenAccept(failure -> end.complete(Optional.of(failure)));
        RunningNode.in(home.directory())
            .ifPresent(running -> logReady(log, key.address(), running));
        if (config.hub()) {
          ApiClient api = node.api();
          scheduler
              .background()
              .watch(
                  "showing the join link",
                  api.callAsync(new GetNodeInfo()).thenAccept(info -> logLink(log, info)));
        }
        end.join();
        log.info("Stopping");
      }
    }
    end.join().ifPresent(Failure::raise);
    log.info("Stopped");
  }

  /** Whether the log is JSON, so that a final error must be a line of it too. */
  public final boolean logsJson() {
    return started && format == StderrLog.Format.JSON;
  }

  /** Lets a command make the home before it is opened. */
  protected void prepare(PasswordOption keyPassword) {}

  /** Lets a command that runs a node for one purpose refuse settings that do not serve it. */
  protected NodeConfig checked(NodeConfig config) {
    return config;
  }

  private static void logReady(Logger log, Address address, RunningNode node) {
    String wire =
        node.wire() == null
            ? "it has no port for peers"
            : "peers connect to " + address + "@" + node.wire();
    log.info("Ready. The API is at {}, and {}", node.apiUrl(), wire);
    if (node.web() != null) {
      log.info("Browsers, or their TLS proxy, connect to {}@ws://{}/", address, node.web());
    }
  }

  private static void logLink(Logger log, NodeInfo hub) {
    if (hub.joinLink() == null) {
      log.info("There is no join link yet: {}", OwnLink.HOW_TO_GET_ONE);
    } else {
      log.info("New peers join with the link {}", hub.joinLink());
    }
  }

  /** Halts the JVM. All that was confirmed is on disk already, so nothing is lost. */
  private void giveUp(Optional<Failure> cause) {
    note(
        "sluice: "
            + cause.map(failure -> failure.detail() + "; ").orElse("")
            + "the node did not stop within "
            + Durations.format(STOP_LIMIT));
    Runtime.getRuntime().halt(CommandLine.ExitCode.SOFTWARE);
  }
}

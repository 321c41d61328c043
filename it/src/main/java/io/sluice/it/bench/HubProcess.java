package io.sluice.it.bench;

import io.sluice.hub.channel.Polling;
import io.sluice.hub.home.Home;
import io.sluice.hub.home.RunningNode;
import io.sluice.hub.rpc.RpcClient;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** One process of the shipped hub, started as an operator starts it. */
final class HubProcess {
  private static final Duration PATIENCE = Duration.ofMinutes(3);

  private final Path home;
  private final Path password;
  private final List<String> javaOptions;
  private final long bytesAtStart;
  private volatile Process process;

  /** It is not ready yet. */
  HubProcess(Path home, Path password, List<String> javaOptions) throws IOException {
    this.home = home;
    this.password = password;
    this.javaOptions = javaOptions;
    this.bytesAtStart = databaseBytes();
    this.process = launch();
    Runtime.getRuntime().addShutdownHook(new Thread(() -> process.destroyForcibly()));
  }

  Process process() {
    return process;
  }

  Path home() {
    return home;
  }

  Path log() {
    return home.resolveSibling(home.getFileName() + ".log");
  }

  RunningNode awaitReady() {
    Polling.until(() -> announced().isPresent() || !process.isAlive(), PATIENCE);
    return announced()
        .orElseThrow(() -> new IllegalStateException("the hub is not running: see " + log()));
  }

  RpcClient client() {
    return new RpcClient(awaitReady().apiUrl(), Home.apiTokenIn(home));
  }

  /** Once it has ended. */
  void startAgain() throws IOException {
    process.onExit().join();
    process = launch();
    awaitReady();
  }

  void kill() {
    process.destroyForcibly().onExit().join();
  }

  void stop() {
    process.destroy();
    process.onExit().join();
  }

  /** By how much the embedded database's files have grown, once the hub has stopped cleanly. */
  long stopAndMeasureGrowth() throws IOException {
    stop();
    return databaseBytes() - bytesAtStart;
  }

  private long databaseBytes() throws IOException {
    try (Stream<Path> files = Files.walk(home.resolve("database"))) {
      return files.filter(Files::isRegularFile).mapToLong(file -> file.toFile().length()).sum();
    }
  }

  private Optional<RunningNode> announced() {
    return RunningNode.in(home).filter(node -> node.pid() == process.pid());
  }

  private static String launcher() {
    return Path.of(System.getProperty("sluice.checkout"), "sluice").toString();
  }

  private Process launch() throws IOException {
    ProcessBuilder builder =
        new ProcessBuilder(
                launcher(),
                "run",
                "--home",
                home.toString(),
                "--password-file",
                password.toString())
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.appendTo(log().toFile()));
    builder
        .environment()
        .merge(
            "SLUICE_JAVA_OPTS", String.join(" ", javaOptions), (given, ours) -> given + " " + ours);
    return builder.start();
  }
}

package io.sluice.it.bench;

import io.sluice.hub.devnet.Waiting;
import io.sluice.hub.home.Home;
import io.sluice.hub.home.RunningNode;
import io.sluice.hub.http.RpcClient;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** One process of the shipped hub, started as an operator starts it. */
final class HubProcess {
  private static final Duration TIME_LIMIT = Duration.ofMinutes(3);

  private final Path home;
  private final Path password;
  private final List<String> javaOptions;

  private volatile Process process;

  /** It is not ready yet. */
  HubProcess(Path home, Path password, List<String> javaOptions) throws IOException {
    this.home = home;
    this.password = password;
    this.javaOptions = javaOptions;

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
    Waiting.until(() -> announced().isPresent() || !process.isAlive(), TIME_LIMIT);
    return announced()
        .orElseThrow(() -> new IllegalStateException("the hub is not running: see " + log()));
  }

  RpcClient client() {
    return new RpcClient(awaitReady().apiUrl(), Home.apiTokenIn(home));
  }

  /** Once it has ended. */
  void startAgain() throws IOException {
    launchAgain();
    awaitReady();
  }

  void launchAgain() throws IOException {
    process.onExit().join();
    process = launch();
  }

  void kill() {
    process.destroyForcibly().onExit().join();
  }

  void stop() {
    process.destroy();
    process.onExit().join();
  }

  /** What is left after a full collection, which this causes. */
  long liveHeapBytes() throws IOException {
    Process jcmd =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "jcmd").toString(),
                "-J-XX:TieredStopAtLevel=1",
                Long.toString(process.pid()),
                "GC.class_histogram")
            .redirectErrorStream(true)
            .start();
    try (BufferedReader lines = jcmd.inputReader()) {
      return lines
          .lines()
          .filter(line -> line.startsWith("Total"))
          .mapToLong(line -> Long.parseLong(line.substring(line.lastIndexOf(' ') + 1)))
          .findFirst()
          .orElseThrow(() -> new IllegalStateException("jcmd gave no size of the hub's heap"));
    }
  }

  private Optional<RunningNode> announced() {
    return RunningNode.in(home).filter(node -> node.pid() == process.pid());
  }

  static String launcher() {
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

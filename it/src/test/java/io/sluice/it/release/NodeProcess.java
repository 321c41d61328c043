package io.sluice.it.release;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.hub.home.RunningNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A home, and the process that runs it now. */
final class NodeProcess {
  final Path home;

  private final Path password;
  private final Map<String, String> environment;
  private @Nullable Process process;

  NodeProcess(Path home, Path password, Map<String, String> environment) {
    this.home = home;
    this.password = password;
    this.environment = environment;
  }

  NodeApi api() {
    return NodeApi.ofOwner(home);
  }

  NodeApi start(Build build) throws IOException {
    Path log = Path.of(home + ".log");
    ProcessBuilder run = build.sluice(home, "run", "--password-file", password);
    run.environment().putAll(environment);
    Process started =
        run.redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.appendTo(log.toFile()))
            .start();
    process = started;
    NodeApi.eventually()
        .until(
            () ->
                !started.isAlive()
                    || RunningNode.in(home)
                        .filter(node -> node.pid() == started.pid())
                        .isPresent());
    assertThat(started.isAlive()).as(Files.readString(log)).isTrue();
    return api();
  }

  /** As a service manager does. */
  void stop() throws InterruptedException {
    assertThat(process).isNotNull();
    process.destroy();
    assertThat(process.waitFor(2, TimeUnit.MINUTES)).isTrue();
    assertThat(process.exitValue()).as("the status of %s", home.getFileName()).isZero();
  }

  void kill() {
    if (process != null) {
      process.destroyForcibly().onExit().join();
    }
  }
}

package io.sluice.it.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** One run of {@code ./sluice}, in a process group of its own, as a shell would start it. */
final class Launch implements AutoCloseable {
  static final Duration PATIENCE = Duration.ofMinutes(5);

  private final Process process;
  private final ByteArrayOutputStream out = new ByteArrayOutputStream();
  private final ByteArrayOutputStream err = new ByteArrayOutputStream();
  private final List<Thread> readers;

  /** Its temporary files go to {@code scratch}, and its nodes log all that they can. */
  Launch(Path scratch, Object... arguments) throws IOException {
    // A build that runs in the background ignores SIGINT, and its children would inherit that.
    List<String> command = new ArrayList<>(List.of("setsid", "env", "--default-signal=INT"));
    command.add(Path.of(System.getProperty("sluice.checkout"), "sluice").toString());
    Stream.of(arguments).map(Object::toString).forEach(command::add);
    ProcessBuilder builder = new ProcessBuilder(command);
    builder
        .environment()
        .merge(
            "SLUICE_JAVA_OPTS",
            "-XX:TieredStopAtLevel=1 -Djava.io.tmpdir=" + scratch,
            (given, ours) -> given + " " + ours);
    builder.environment().put("SLUICE_LOG_LEVEL", "debug");
    process = builder.start();
    readers = List.of(copy(process.getInputStream(), out), copy(process.getErrorStream(), err));
  }

  static Result run(Path scratch, Object... arguments) throws Exception {
    try (Launch launch = new Launch(scratch, arguments)) {
      return launch.finish();
    }
  }

  /** Runs a small tool that must succeed. */
  static void tool(String... command) throws Exception {
    Process tool = new ProcessBuilder(command).redirectErrorStream(true).start();
    String output = new String(tool.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertThat(tool.waitFor()).as(output).isZero();
  }

  ProcessHandle handle() {
    return process.toHandle();
  }

  void awaitLine(String part) {
    await()
        .atMost(PATIENCE)
        .pollInterval(Duration.ofMillis(20))
        .until(() -> errors().contains(part) || !process.isAlive());
    assertThat(errors()).contains(part);
  }

  /** As a terminal does it: to every process of the group. */
  void pressCtrlC() throws Exception {
    tool("sh", "-c", "kill -INT -" + process.pid());
  }

  void terminate() {
    process.toHandle().destroy();
  }

  Result finish() throws InterruptedException {
    assertThat(process.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS)).as(this::errors).isTrue();
    for (Thread reader : readers) {
      reader.join(PATIENCE.toMillis());
    }
    return new Result(process.exitValue(), out.toString(StandardCharsets.UTF_8), errors());
  }

  @Override
  public void close() {
    process.descendants().forEach(ProcessHandle::destroyForcibly);
    process.destroyForcibly();
  }

  private String errors() {
    return err.toString(StandardCharsets.UTF_8);
  }

  private static Thread copy(InputStream from, OutputStream to) {
    Thread reader =
        new Thread(
            () -> {
              try {
                from.transferTo(to);
              } catch (IOException closed) {
                // The test has killed the process.
              }
            });
    reader.start();
    return reader;
  }
}

package io.sluice.hub.devnet;

import io.sluice.hub.config.Environment;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Starts, finds and ends the processes of one devnet, and no others. Launches are synchronized with
 * the shutdown hook, which runs on a thread of its own.
 */
final class Processes {
  private static final String MAIN_CLASS = "io.sluice.hub.cli.Main";
  private static final Duration STOP_LIMIT = Duration.ofSeconds(30);
  private static final Duration REAP_PATIENCE = Duration.ofSeconds(5);
  static final Duration BLOCK_TIME = Duration.ofSeconds(1);

  private final DevnetDirectory directory;
  private final Lifetime lifetime;
  private final Map<String, ProcessHandle> children = new ConcurrentHashMap<>();
  private @Nullable Thread exitHook;
  private boolean exiting;

  Processes(DevnetDirectory directory, Lifetime lifetime) {
    this.directory = directory;
    this.lifetime = lifetime;
  }

  synchronized Anvil launchChain(String name, long chainId) throws IOException {
    killOnExit();
    Anvil anvil =
        Anvil.start(
            Anvil.Options.loggingTo(directory.log(name))
                .withChainId(chainId)
                .withBlockTime(BLOCK_TIME)
                .withWrapper(lifetime.wrapper()));
    adopt(name, anvil.pid());
    anvil.detach();
    return anvil;
  }

  synchronized Process launchNode(String name) throws IOException {
    killOnExit();
    List<String> command = new ArrayList<>(lifetime.wrapper());
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.add("-XX:+ExitOnOutOfMemoryError");
    // With the same class path, the class-data archive of this JVM fits the node's too.
    ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
        .filter(
            option -> option.startsWith("-XX:SharedArchiveFile=") || option.startsWith("-Xlog:cds"))
        .forEach(command::add);
    command.addAll(Files.readAllLines(directory.javaOptions()));
    command.addAll(List.of(MAIN_CLASS, "run", "--home", directory.home(name).toString()));
    command.addAll(List.of("--password-file", directory.password().toString()));
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.appendTo(directory.log(name).toFile()));
    // As an argument it would pass the length up to which Java reports a process's arguments.
    builder.environment().put("CLASSPATH", System.getProperty("java.class.path"));
    builder.environment().keySet().removeIf(variable -> variable.startsWith(Environment.PREFIX));
    Process process = builder.start();
    adopt(name, process.pid());
    return process;
  }

  /** The live process of that name, whoever started it. */
  Optional<ProcessHandle> find(String name) {
    // A pid is used again once its process has ended, so the arguments must name our directory.
    String home = directory.home(name).toString();
    return Optional.ofNullable(children.get(name))
        .filter(ProcessHandle::isAlive)
        .or(
            () ->
                recorded(name)
                    .filter(
                        process ->
                            process
                                .info()
                                .arguments()
                                .map(List::of)
                                .orElse(List.of())
                                .contains(home)));
  }

  /** Sends SIGTERM, and SIGKILL to those that ignore it. */
  void stop(List<String> names) {
    if (!signal(names, ProcessHandle::destroy)) {
      kill(names);
    }
  }

  void kill(List<String> names) {
    if (!signal(names, ProcessHandle::destroyForcibly)) {
      throw new DevnetException("one of " + names + " is still running after SIGKILL");
    }
  }

  /** Kills what this object has started. */
  void killChildren() {
    kill(List.copyOf(children.keySet()));
  }

  /** Lets the processes outlive this JVM. */
  synchronized void release() {
    try {
      if (exitHook != null) {
        Runtime.getRuntime().removeShutdownHook(exitHook);
        exitHook = null;
      }
    } catch (IllegalStateException alreadyExiting) {
      // Too late: the hook ends them.
    }
  }

  /** Adds the shutdown hook before a launch, so that the hook misses no process. */
  private void killOnExit() {
    if (exiting) {
      throw new DevnetException("interrupted");
    }
    if (exitHook == null) {
      exitHook = new Thread(this::onExit, "stop-devnet");
      Runtime.getRuntime().addShutdownHook(exitHook);
    }
  }

  private synchronized void onExit() {
    exiting = true;
    killChildren();
  }

  private void adopt(String name, long pid) throws IOException {
    ProcessHandle.of(pid).ifPresent(child -> children.put(name, child));
    Files.writeString(directory.pidFile(name), pid + "\n");
  }

  private Optional<ProcessHandle> recorded(String name) {
    try {
      return ProcessHandle.of(Long.parseLong(Files.readString(directory.pidFile(name)).strip()));
    } catch (IOException | NumberFormatException neverStarted) {
      return Optional.empty();
    }
  }

  private boolean signal(List<String> names, Consumer<ProcessHandle> signal) {
    List<ProcessHandle> targets = names.stream().flatMap(name -> find(name).stream()).toList();
    targets.forEach(signal);
    if (!Waiting.until(() -> names.stream().allMatch(name -> find(name).isEmpty()), STOP_LIMIT)) {
      return false;
    }
    // A dying process loses its arguments before its ports and locks. One that nobody reaps counts
    // as alive for ever, so this wait may run out.
    Waiting.until(() -> targets.stream().noneMatch(ProcessHandle::isAlive), REAP_PATIENCE);
    return true;
  }
}

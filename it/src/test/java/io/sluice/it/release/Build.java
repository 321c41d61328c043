package io.sluice.it.release;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The code of a release or of this checkout, to run in processes of their own. */
record Build(String name, String classpath) {
  static final Build TODAY = new Build("today's build", System.getProperty("java.class.path"));

  static Build in(Path checkout) throws IOException {
    // In 0.1.0 the hub was one module.
    Path target =
        checkout.resolve(
            Files.exists(checkout.resolve("hub/release")) ? "hub/release/target" : "hub/target");
    return new Build(
        "the release",
        target.resolve("sluice-hub.jar")
            + File.pathSeparator
            + Files.readString(target.resolve("classpath")).strip());
  }

  /**
   * Builds it from its commit, unless {@code sluice.release} names a checkout that is built. Tests
   * that need it at once share one build.
   */
  static synchronized Build of(Release release) throws IOException, InterruptedException {
    String built = System.getProperty("sluice.release");
    if (built != null) {
      return in(Path.of(built));
    }
    String script = Release.CHECKOUT.resolve("scripts/build-release.sh").toString();
    String commit = Files.readString(release.commit()).strip();
    return in(Path.of(outputOf(new ProcessBuilder(script, commit)).strip()));
  }

  /** Runs a program that must succeed. What it complains of goes to this process's errors. */
  static String outputOf(ProcessBuilder program) throws IOException, InterruptedException {
    Process process = program.redirectError(ProcessBuilder.Redirect.INHERIT).start();
    String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertThat(process.waitFor()).as("the status of %s", program.command()).isZero();
    return output;
  }

  ProcessBuilder sluice(Path home, Object... arguments) {
    ProcessBuilder command = java("io.sluice.hub.cli.Main", "--home", home);
    Stream.of(arguments).map(Object::toString).forEach(command.command()::add);
    return command;
  }

  ProcessBuilder java(String mainClass, Object... arguments) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(
        List.of(System.getenv().getOrDefault("SLUICE_JAVA_OPTS", "-Xverify:remote").split(" +")));
    command.addAll(List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", mainClass));
    Stream.of(arguments).map(Object::toString).forEach(command::add);
    ProcessBuilder builder = new ProcessBuilder(command);
    builder.environment().put("CLASSPATH", classpath);
    return builder;
  }

  @Override
  public String toString() {
    return name;
  }
}

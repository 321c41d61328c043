package io.sluice.hub.devnet;

import io.sluice.hub.home.PrivateFiles;
import io.sluice.hub.home.UserDirectories;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/**
 * Finds anvil: in the checkout, or on the PATH, or else through npm. It is the binary itself, not
 * npm's wrapper, so that the pid is anvil's and a signal reaches it.
 */
final class AnvilProgram {
  /** As in package.json. */
  static final String VERSION = "1.7.1";

  private static final Duration INSTALL_LIMIT = Duration.ofMinutes(10);

  private AnvilProgram() {}

  static String find() throws IOException {
    Optional<Path> found =
        Optional.ofNullable(System.getProperty("sluice.checkout"))
            .map(checkout -> below(Path.of(checkout)))
            .filter(Files::isExecutable)
            .or(AnvilProgram::onPath);
    return (found.isPresent() ? found.get() : throughNpm()).toString();
  }

  private static Path below(Path project) {
    String system = System.getProperty("os.name").startsWith("Mac") ? "darwin" : "linux";
    String processor = System.getProperty("os.arch").equals("aarch64") ? "arm64" : "amd64";
    return project.resolve(
        "node_modules/@foundry-rs/anvil-" + system + "-" + processor + "/bin/anvil");
  }

  private static Optional<Path> onPath() {
    return Stream.of(
            Objects.requireNonNullElse(System.getenv("PATH"), "").split(File.pathSeparator, -1))
        .filter(entry -> !entry.isEmpty())
        .map(entry -> Path.of(entry, "anvil"))
        .filter(file -> Files.isRegularFile(file) && Files.isExecutable(file))
        .findFirst()
        .map(AnvilProgram::unwrapped);
  }

  /** What npm puts on the PATH is a script, with the binary some folders up. */
  private static Path unwrapped(Path program) {
    try {
      Path real = program.toRealPath();
      return real.toString().matches(".*\\.m?js")
          ? Stream.iterate(real, Objects::nonNull, Path::getParent)
              .map(AnvilProgram::below)
              .filter(Files::isExecutable)
              .findFirst()
              .orElse(program)
          : program;
    } catch (IOException e) {
      return program;
    }
  }

  private static Path throughNpm() throws IOException {
    Path cache = UserDirectories.cache();
    Path project = cache.resolve("anvil-" + VERSION);
    if (Files.notExists(project)) {
      LoggerFactory.getLogger(AnvilProgram.class)
          .warn("anvil is not on the PATH: fetching it with npm, into {}", project);
      Path draft = Files.createTempDirectory(Files.createDirectories(cache), "fetching-");
      try {
        install(draft);
        Files.move(draft, project, StandardCopyOption.ATOMIC_MOVE);
      } catch (IOException e) {
        if (Files.notExists(project)) {
          throw new DevnetException(
              "cannot get anvil: put Foundry's on the PATH, or install Node with npm", e);
        }
      } finally {
        PrivateFiles.deleteTree(draft);
      }
    }
    return below(project);
  }

  private static void install(Path project) throws IOException {
    Path log = project.resolve("npm.log");
    Process npm =
        new ProcessBuilder(
                "npm",
                "install",
                "--prefix",
                project.toString(),
                "--ignore-scripts",
                "--include=optional",
                "--no-audit",
                "--no-fund",
                "@foundry-rs/anvil@" + VERSION)
            .directory(project.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    try {
      if (!Anvil.endsWithin(npm, INSTALL_LIMIT)
          || npm.exitValue() != 0
          || !Files.isExecutable(below(project))) {
        throw new IOException(
            "npm failed: " + Files.readString(log).lines().findFirst().orElse("it said nothing"));
      }
    } finally {
      npm.destroyForcibly();
    }
  }
}

package io.sluice.it.payments;

import io.sluice.hub.devnet.DevnetPlan;
import java.io.File;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Has a devnet that a test starts in its own JVM run its nodes as the launcher would. */
final class LauncherOptions {
  private static final Path TARGET =
      Path.of(System.getProperty("sluice.checkout"), "hub/release/target");

  private LauncherOptions() {}

  /** The build's class-data archive fits only the launcher's class path, not the test's. */
  static DevnetPlan addTo(DevnetPlan plan, Path scratch) throws IOException {
    Path target = TARGET.toRealPath();
    List<String> options = new ArrayList<>();
    options.add("-cp");
    options.add(
        target.resolve("sluice-hub.jar")
            + File.pathSeparator
            + Files.readString(target.resolve("classpath")).strip());
    try (DirectoryStream<Path> archives = Files.newDirectoryStream(target, "classes-*.jsa")) {
      archives.forEach(
          archive -> options.addAll(List.of("-Xlog:cds*=off", "-XX:SharedArchiveFile=" + archive)));
    }
    // In a file, as the devnet finds its processes by arguments that must stay short.
    Path file =
        Files.write(
            scratch.resolve("java-arguments"),
            options.stream().map(option -> '"' + option + '"').toList());
    List<String> all = new ArrayList<>(plan.javaOptions());
    all.add("@" + file);
    return plan.withJavaOptions(all);
  }
}

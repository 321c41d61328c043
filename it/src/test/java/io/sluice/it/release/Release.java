package io.sluice.it.release;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.module.ModuleDescriptor.Version;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** What {@code scripts/record-release.sh} has kept of one release. */
record Release(String version) {
  static final Path CHECKOUT = Path.of(System.getProperty("sluice.checkout"));

  private static final Path ALL = CHECKOUT.resolve("it/src/test/releases");

  /** Oldest first. */
  static List<Release> all() {
    try (Stream<Path> directories = Files.list(ALL)) {
      return directories
          .filter(Files::isDirectory)
          .map(directory -> new Release(directory.getFileName().toString()))
          .sorted(Comparator.comparing(release -> Version.parse(release.version())))
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static Release newest() {
    List<Release> all = all();
    return all.get(all.size() - 1);
  }

  Path directory() {
    return ALL.resolve(version);
  }

  Path commit() {
    return directory().resolve("commit");
  }

  /** Its public classes. */
  Path library() {
    return directory().resolve("library.jar");
  }

  /** Its {@link Interfaces}. */
  Path interfaces() {
    return directory().resolve("interfaces.txt");
  }

  /** Configuration files that between them have every setting of its docs. */
  Path settings() {
    return directory().resolve("settings");
  }

  /** A {@link RecordedNetwork}. */
  Path network(Engine engine) {
    return directory().resolve("network-" + engine + ".zip");
  }

  @Override
  public String toString() {
    return version;
  }
}

package io.sluice.persistence.database;

import io.sluice.persistence.disk.LocalDisk;
import io.sluice.protocol.failure.Reason;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** Builds a database's files out of sight, so that they appear whole or not at all. */
final class Installation {
  private static final String SUBDIRECTORY = "h2";

  private Installation() {}

  static Path filesIn(Path directory) {
    return directory.resolve(SUBDIRECTORY);
  }

  static void install(Path directory, Builder builder) {
    if (Files.exists(filesIn(directory))) {
      throw Reason.STORAGE_FAILED.exception(directory + " holds a database already");
    }
    LocalDisk disk = new LocalDisk();
    try {
      disk.createDirectories(directory);
      Path draft = Files.createTempDirectory(directory, SUBDIRECTORY + ".partial");
      try {
        builder.buildIn(draft);
        disk.rename(draft, filesIn(directory));
        disk.forceDirectory(directory);
      } finally {
        discard(draft);
      }
    } catch (IOException e) {
      throw Reason.STORAGE_FAILED.exception(
          "Cannot make a database in " + directory + ": " + Health.describe(e));
    }
  }

  private static void discard(Path draft) throws IOException {
    if (Files.exists(draft)) {
      try (DirectoryStream<Path> files = Files.newDirectoryStream(draft)) {
        for (Path file : files) {
          Files.delete(file);
        }
      }
      Files.delete(draft);
    }
  }

  interface Builder {
    void buildIn(Path draft) throws IOException;
  }
}

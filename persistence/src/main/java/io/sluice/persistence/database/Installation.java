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
  private static final String RETIRED = "moved-to-postgresql";

  private Installation() {}

  static Path filesIn(Path directory) {
    return directory.resolve(SUBDIRECTORY);
  }

  static void install(Path directory, Builder builder) {
    H2Internals.require();
    if (Database.exists(directory)) {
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
          "Cannot make a database in " + directory + ": " + DatabaseHealth.describe(e));
    }
  }

  /** Sets the files aside, marked so that they do not open even if they are put back. */
  static Path retire(Path directory) {
    LocalDisk disk = new LocalDisk();
    Path files = filesIn(directory);
    Path aside = directory.resolve(SUBDIRECTORY + ".moved");
    try {
      disk.open(files.resolve(RETIRED)).close();
      disk.forceDirectory(files);
      disk.rename(files, aside);
      disk.forceDirectory(directory);
      return aside;
    } catch (IOException e) {
      throw Reason.STORAGE_FAILED.exception(
          "The data has moved. Set database.url, and delete %s, which could not be set aside: %s"
              .formatted(files, DatabaseHealth.describe(e)));
    }
  }

  static void refuseRetired(Path files) {
    if (Files.exists(files.resolve(RETIRED))) {
      throw Reason.STORAGE_FAILED.exception(
          "The database in " + files + " is an old copy: its data has moved to PostgreSQL");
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

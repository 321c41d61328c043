package io.sluice.persistence.database;

import io.sluice.persistence.disk.Disk;
import io.sluice.persistence.disk.LocalDisk;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The file by which a home knows its PostgreSQL database, and a commit that it has reached. It lies
 * outside the database, so it does not go back in time when the database does.
 */
final class Witness {
  private static final String NAME = "postgresql";
  private static final Pattern FORM = Pattern.compile("1 ([0-9a-f-]{36}) ([0-9]{1,18})\n");

  private final Path directory;

  Witness(Path directory) {
    this.directory = directory;
  }

  boolean exists() {
    return Files.exists(file());
  }

  /** Refuses a database that is not the one noted here, or is behind it. */
  void check(CommitMark found) throws IOException {
    Matcher noted = FORM.matcher(Files.readString(file(), StandardCharsets.ISO_8859_1));
    if (!noted.matches()) {
      throw new IOException(file() + " is damaged or from a later release");
    }
    found.requireAtLeast(noted.group(1), Long.parseLong(noted.group(2)));
  }

  void note(CommitMark confirmed) throws IOException {
    LocalDisk disk = new LocalDisk();
    disk.createDirectories(directory);
    Path draft = directory.resolve(NAME + ".new");
    Files.deleteIfExists(draft);
    try (Disk.OpenFile file = disk.open(draft)) {
      String text = "1 " + confirmed.databaseId() + " " + confirmed.commits() + "\n";
      file.write(0, text.getBytes(StandardCharsets.US_ASCII));
      file.force();
    }
    disk.rename(draft, file());
    disk.forceDirectory(directory);
  }

  private Path file() {
    return directory.resolve(NAME);
  }
}

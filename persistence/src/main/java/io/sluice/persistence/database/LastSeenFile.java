package io.sluice.persistence.database;

import io.sluice.persistence.disk.Disk;
import io.sluice.persistence.disk.LocalDisk;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The file by which a home knows its PostgreSQL database, and a commit that it has reached. It lies
 * outside the database, so it does not go back in time when the database does.
 */
final class LastSeenFile {
  private static final String NAME = "postgresql";
  private static final String ID = " ([0-9a-f-]{36})";
  private static final String NUMBER = " ([0-9]{1,18})";
  private static final Pattern FIRST_FORM = Pattern.compile("1" + ID + NUMBER + "\n");
  private static final Pattern FORM =
      Pattern.compile(
          "2" + ID + NUMBER + " (\\S+)" + NUMBER + NUMBER + " (running|stopped) (.*)\n");

  private final Path directory;
  private Disk.@Nullable OpenFile running;

  LastSeenFile(Path directory) {
    this.directory = directory;
  }

  boolean exists() {
    return Files.exists(file());
  }

  LastSeen read() throws IOException {
    String text = Files.readString(file(), StandardCharsets.ISO_8859_1);
    Matcher first = FIRST_FORM.matcher(text);
    if (first.matches()) {
      return new LastSeen(first.group(1), 0, null, Long.parseLong(first.group(2)), "", 0, false);
    }
    Matcher noted = FORM.matcher(text);
    if (!noted.matches()) {
      throw new IOException(file() + " is damaged or from a later release");
    }
    return new LastSeen(
        noted.group(1),
        Long.parseLong(noted.group(2)),
        DatabaseCopy.parse(noted.group(3)).orElse(null),
        Long.parseLong(noted.group(4)),
        noted.group(7),
        Long.parseLong(noted.group(5)),
        noted.group(6).equals("stopped"));
  }

  /** Writes the file durably, for a process that goes on running. */
  void noteRunning(LastSeen seen) throws IOException {
    replace(lineOf(seen, "running"));
    running = new LocalDisk().open(file());
  }

  /**
   * Overwrites what {@link #noteRunning} wrote with later counts. That outlasts the process, though
   * not a power cut, and is cheap enough for every commit. The line lies within one sector.
   */
  void noteCounts(LastSeen seen) throws IOException {
    if (running != null) {
      running.write(0, lineOf(seen, "running"));
    }
  }

  /** Writes the file durably, for a process that will confirm nothing more. */
  void noteStopped(LastSeen seen) throws IOException {
    replace(lineOf(seen, "stopped"));
  }

  private static byte[] lineOf(LastSeen seen, String state) {
    return String.format(
            Locale.ROOT,
            "2 %s %d %s %018d %018d %s %s\n",
            seen.databaseId(),
            seen.recoveries(),
            seen.copy(),
            seen.commits(),
            seen.ownCommits(),
            state,
            seen.process())
        .getBytes(StandardCharsets.US_ASCII);
  }

  private void replace(byte[] line) throws IOException {
    // The next line may be of another length, so it must not be written over this one.
    if (running != null) {
      running.close();
      running = null;
    }
    LocalDisk disk = new LocalDisk();
    disk.createDirectories(directory);
    Path draft = directory.resolve(NAME + ".new");
    Files.deleteIfExists(draft);
    try (Disk.OpenFile file = disk.open(draft)) {
      file.write(0, line);
      file.force();
    }
    disk.rename(draft, file());
    disk.forceDirectory(directory);
  }

  private Path file() {
    return directory.resolve(NAME);
  }
}

package io.sluice.persistence.backup;

import io.sluice.persistence.disk.Disk;
import io.sluice.persistence.disk.LocalDisk;
import io.sluice.protocol.failure.Reason;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Keeps one node's newest backups in a directory, and leaves other files alone. Backups are
 * numbered and not dated, so a clock that is set back cannot make the newest look old.
 */
public final class DirectoryStore implements BackupStore {
  private static final String PREFIX = "sluice-";
  private static final String SUFFIX = ".backup";
  private static final Pattern NAME = Pattern.compile("sluice-[0-9]{12}\\.backup");
  private static final String DRAFT = "sluice.partial";

  private static final String LINEAGE = "sluice.lineage";

  private final LocalDisk disk = new LocalDisk();
  private final Path directory;
  private final int keep;

  public DirectoryStore(Path directory, int keep) {
    if (keep < 1) {
      throw Reason.INVALID_CONFIGURATION.exception("At least one backup must be kept");
    }
    this.directory = directory;
    this.keep = keep;
  }

  /**
   * Ties the directory to one database. A new, empty one must not push out the backups of the one
   * that it is about to be replaced by.
   */
  public DirectoryStore reservedFor(String lineage) throws IOException {
    Path marker = directory.resolve(LINEAGE);
    byte[] ours = lineage.getBytes(StandardCharsets.UTF_8);
    synchronized (DirectoryStore.class) {
      if (list().isEmpty()) {
        disk.createDirectories(directory);
        Files.deleteIfExists(marker);
        try (Disk.OpenFile file = disk.open(marker)) {
          file.write(0, ours);
          file.force();
        }
      } else if (!Files.exists(marker) || !Arrays.equals(Files.readAllBytes(marker), ours)) {
        throw Reason.INVALID_CONFIGURATION.exception(
            directory
                + " holds backups that this database did not write: restore from them, or name another directory");
      }
    }
    return this;
  }

  @Override
  public String save(Content content) throws IOException {
    // Two stores of this process may name one directory.
    synchronized (DirectoryStore.class) {
      disk.createDirectories(directory);
      List<String> earlier = list();
      String name = nameAfter(earlier);
      Path draft = directory.resolve(DRAFT);
      Files.deleteIfExists(draft);
      try (Disk.OpenFile file = disk.open(draft);
          FileOutputStream output = new FileOutputStream(draft.toFile())) {
        content.writeTo(output);
        file.force();
        disk.rename(draft, directory.resolve(name));
      } finally {
        Files.deleteIfExists(draft);
      }
      disk.forceDirectory(directory);
      for (String old : earlier.subList(0, Math.max(0, earlier.size() + 1 - keep))) {
        Files.deleteIfExists(directory.resolve(old));
      }
      return name;
    }
  }

  @Override
  public List<String> list() throws IOException {
    if (!Files.exists(directory)) {
      return List.of();
    }
    try (Stream<Path> files = Files.list(directory)) {
      return files
          .map(file -> file.getFileName().toString())
          .filter(NAME.asMatchPredicate())
          .sorted()
          .toList();
    }
  }

  @Override
  public InputStream open(String name) throws IOException {
    if (!list().contains(name)) {
      throw Reason.INVALID_BACKUP.exception(directory + " holds no backup named " + name);
    }
    return Files.newInputStream(directory.resolve(name));
  }

  private static String nameAfter(List<String> names) {
    long last = 0;
    if (!names.isEmpty()) {
      String name = names.get(names.size() - 1);
      last = Long.parseLong(name.substring(PREFIX.length(), name.length() - SUFFIX.length()));
    }
    return String.format(Locale.ROOT, "%s%012d%s", PREFIX, last + 1, SUFFIX);
  }
}

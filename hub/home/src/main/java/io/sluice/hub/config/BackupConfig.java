package io.sluice.hub.config;

import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Where and how often the node backs itself up.
 *
 * @param directory relative to the node's home; null for the default place and schedule
 * @param every null for only on request
 */
public record BackupConfig(@Nullable Path directory, @Nullable Duration every, int keep) {
  public static final int MAX_KEPT = 100_000;
  public static final BackupConfig NONE = new BackupConfig(null, null, 10);

  /** For an embedded database whose settings name no directory. */
  public static final BackupConfig DEFAULT =
      new BackupConfig(Path.of("backups"), Duration.ofHours(1), NONE.keep);

  public BackupConfig in(Path other) {
    return new BackupConfig(other, every, keep);
  }

  public BackupConfig orDefault() {
    return directory == null ? new BackupConfig(DEFAULT.directory, DEFAULT.every, keep) : this;
  }
}

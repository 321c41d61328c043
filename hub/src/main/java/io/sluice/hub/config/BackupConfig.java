package io.sluice.hub.config;

import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Where and how often the node backs itself up.
 *
 * @param directory relative to the node's home; null if each request names its own
 * @param every null for only on request
 */
public record BackupConfig(@Nullable Path directory, @Nullable Duration every, int keep) {
  static final int MAX_KEPT = 100_000;
  public static final BackupConfig NONE = new BackupConfig(null, null, 10);
}

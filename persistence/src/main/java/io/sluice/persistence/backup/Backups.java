package io.sluice.persistence.backup;

import io.sluice.persistence.database.Database;
import io.sluice.protocol.failure.Reason;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import org.jdbi.v3.core.HandleConsumer;

/** Makes and restores backups. Both block, so neither belongs on an actor's thread. */
public final class Backups {
  private Backups() {}

  /** Stores all that is durable now, while writes go on. Returns the backup's name. */
  public static String save(Database database, BackupKey key, BackupStore store) {
    try {
      return store.save(
          output -> {
            try (InputStream copy = database.copy()) {
              BackupFormat.encrypt(copy, key, output);
            }
          });
    } catch (IOException e) {
      throw Reason.STORAGE_FAILED.exception("Cannot store the backup: " + e);
    }
  }

  /**
   * Makes a database from a backup, in a directory that has none. It appears there only after the
   * whole backup proved authentic and {@code markAsRestored} is durable in it, so no crash can
   * leave old state that passes for current.
   */
  public static void restore(
      InputStream backup,
      BackupKey key,
      Path directory,
      HandleConsumer<RuntimeException> markAsRestored) {
    try {
      Database.restore(directory, BackupFormat.decrypt(backup, key), markAsRestored);
    } catch (IOException e) {
      throw Reason.STORAGE_FAILED.exception("Cannot read the backup: " + e);
    }
  }
}

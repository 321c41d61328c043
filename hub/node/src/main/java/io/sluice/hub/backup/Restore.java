package io.sluice.hub.backup;

import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.config.NodeConfig;
import io.sluice.hub.config.TextFile;
import io.sluice.hub.home.Home;
import io.sluice.hub.home.PrivateFiles;
import io.sluice.persistence.backup.Backups;
import io.sluice.persistence.backup.DirectoryStore;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.database.DatabaseUrl;
import io.sluice.persistence.database.PostgresSetup;
import io.sluice.persistence.node.ChannelTable;
import io.sluice.persistence.node.NodeTable;
import io.sluice.protocol.crypto.Signer;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.LedgerId;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/** Puts a backup in the place of a stopped node's database. Its channels come back frozen. */
public final class Restore {
  private Restore() {}

  /**
   * What was done.
   *
   * @param replaced where the database that was there is now; nothing is ever deleted
   */
  public record Result(Path backup, @Nullable Path replaced) {}

  /**
   * Restores a file, or the newest backup in a directory.
   *
   * @param force go ahead even if the database has channels, which are then newer than the backup's
   */
  public static Result into(Home home, Signer signer, Path source, boolean force) {
    Path database = home.databaseDirectory();
    if (PostgresSetup.isUsedIn(database)) {
      throw PostgresSetup.noBackups();
    }
    Path staging = database.resolveSibling("database.restoring");
    try {
      Path backup = Files.isDirectory(source) ? newestIn(source) : source;
      try (InputStream bytes = Files.newInputStream(backup)) {
        if (!force && hasChannels(database)) {
          throw Reason.HOME_IN_USE.exception(
              "the node's database is sound and has channels, so the backup can only be older: give --force to set it aside");
        }
        PrivateFiles.deleteTree(staging);
        PrivateFiles.createDirectory(staging);
        try {
          Backups.restore(bytes, BackupKeys.of(signer), staging, OldData::mark);
          return new Result(backup, swap(staging, database));
        } finally {
          PrivateFiles.deleteTree(staging);
        }
      }
    } catch (IOException e) {
      throw Reason.STORAGE_FAILED.exception(
          "cannot restore " + source + ": " + TextFile.describe(e));
    }
  }

  /** Does the same to a database that PostgreSQL's own tools have recovered, and gives its URL. */
  public static DatabaseUrl declare(Home home, Address self) {
    NodeConfig config = home.configFile().draft();
    DatabaseUrl url = config.database();
    if (url == null) {
      throw Reason.INVALID_CONFIGURATION.exception(
          "database.url is not set. For the embedded database, see `sluice restore --help`");
    }
    List<LedgerId> ledgers =
        config.chains().stream().filter(ChainConfig::hasLedger).map(ChainConfig::ledger).toList();
    PostgresSetup.recovered(
        home.databaseDirectory(),
        url,
        handle -> {
          NodeTable.claim(handle, self, ledgers);
          OldData.mark(handle);
        });
    return url;
  }

  static Path newestIn(Path directory) throws IOException {
    List<String> names = new DirectoryStore(directory, 1).list();
    if (names.isEmpty()) {
      throw Reason.INVALID_BACKUP.exception(directory + " holds no backup");
    }
    return directory.resolve(names.get(names.size() - 1));
  }

  /** One that is missing or damaged has none: that is what a restore is for. */
  private static boolean hasChannels(Path directory) {
    try (Database database = Database.open(directory)) {
      return !database.read(ChannelTable::all).join().isEmpty();
    } catch (RefusedException | CompletionException unreadable) {
      return false;
    }
  }

  /** A crash between the two moves leaves no database, which stops the node from starting. */
  private static @Nullable Path swap(Path staging, Path database) throws IOException {
    Path aside = null;
    if (Files.exists(database)) {
      int number = 1;
      do {
        aside = database.resolveSibling("database.replaced-" + number++);
      } while (Files.exists(aside));
      Files.move(database, aside);
    }
    Files.move(staging, database);
    PrivateFiles.sync(database.resolveSibling(""));
    return aside;
  }
}

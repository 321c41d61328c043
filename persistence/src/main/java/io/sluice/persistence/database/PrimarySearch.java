package io.sluice.persistence.database;

import io.sluice.protocol.failure.RefusedException;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.JdbiException;
import org.jspecify.annotations.Nullable;

/**
 * Finds the primary among a URL's hosts. It asks each by itself, as the driver would give them all
 * one time limit, and look in the password file for all of them at once.
 */
final class PrimarySearch {
  /**
   * A primary that was replaced may come back, so the first to answer need not be the right one.
   */
  private static final Comparator<Candidate> BEST_LAST =
      Comparator.comparing(Candidate::content).thenComparingLong(Candidate::timeline);

  private enum Content {
    ANOTHER_DATABASE,
    OURS,
    OURS_WITH_EVERY_KNOWN_COMMIT
  }

  private record Candidate(DatabaseUrl server, Content content, long timeline) {}

  private PrimarySearch() {}

  /** Gives the URL of one host. */
  static DatabaseUrl choose(DatabaseUrl url, @Nullable LastSeen seen) throws SQLException {
    List<DatabaseUrl> servers = url.servers();
    if (servers.size() == 1) {
      return url;
    }
    List<Candidate> candidates = new ArrayList<>();
    List<String> faults = new ArrayList<>();
    for (DatabaseUrl server : servers) {
      try (Connection connection = server.connect()) {
        Handle handle = JdbiSetup.configure(Jdbi.create(connection)).open();
        if (handle.select("SELECT pg_is_in_recovery()").mapTo(boolean.class).one()) {
          throw new SQLException(ServerChecks.IS_STANDBY);
        }
        candidates.add(
            new Candidate(server, contentOf(handle, seen), DatabaseCopy.timelineOf(handle)));
      } catch (SQLException | JdbiException e) {
        faults.add(server.hosts() + ": " + SqlErrors.describe(e));
      }
    }
    return candidates.stream()
        .max(BEST_LAST)
        .orElseThrow(() -> new SQLException(String.join("; ", faults)))
        .server();
  }

  private static Content contentOf(Handle handle, @Nullable LastSeen seen) {
    try {
      if (seen == null || !seen.databaseId().equals(CommitMark.idOf(handle))) {
        return Content.ANOTHER_DATABASE;
      }
    } catch (RefusedException holdsNoNode) {
      return Content.ANOTHER_DATABASE;
    }
    boolean migrated = Tables.in(handle).contains(CommitCounts.TABLE);
    return migrated && seen.missingFrom(CommitMark.read(handle), Optional.empty()).isEmpty()
        ? Content.OURS_WITH_EVERY_KNOWN_COMMIT
        : Content.OURS;
  }
}

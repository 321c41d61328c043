package io.sluice.persistence.node;

import java.util.Optional;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/** The last start or stop of a node on its embedded database. */
public final class RunTable {
  private RunTable() {}

  /**
   * One start or stop.
   *
   * @param id random, and shared by the database's copies
   * @param step grows with each start and stop, and while the node writes
   * @param inode of the database's directory; null for a copy that has been dealt with
   */
  public record Run(String id, long step, boolean running, @Nullable Long inode) {}

  public static Optional<Run> last(Handle handle) {
    return handle
        .select("SELECT id, step, running, inode FROM last_run")
        .map(
            (row, context) ->
                new Run(
                    row.getString(1),
                    row.getLong(2),
                    row.getBoolean(3),
                    row.getObject(4, Long.class)))
        .findOne();
  }

  public static Run save(Handle handle, Run run) {
    handle.execute("DELETE FROM last_run");
    handle.execute(
        "INSERT INTO last_run (id, step, running, inode) VALUES (?, ?, ?, ?)",
        run.id(),
        run.step(),
        run.running(),
        run.inode());
    return run;
  }
}

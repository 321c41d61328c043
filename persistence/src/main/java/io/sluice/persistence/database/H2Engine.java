package io.sluice.persistence.database;

import io.sluice.persistence.disk.DurableFile;
import java.io.Closeable;
import java.io.IOException;
import java.sql.Connection;
import java.sql.SQLException;
import javax.sql.DataSource;
import org.h2.engine.SessionLocal;
import org.h2.jdbc.JdbcConnection;
import org.h2.jdbcx.JdbcDataSource;
import org.h2.mvstore.MVStore;
import org.h2.mvstore.RandomAccessStore;

/**
 * H2, running on a {@link DurableFile}. Nothing that it writes reaches the disk before {@link
 * #makeDurable}, so after a crash it finds its file as it was between two transactions. That is
 * what makes it safe to reuse space at once and to compact.
 */
final class H2Engine implements Closeable {
  private static final String SETTINGS =
      String.join(
          ";",
          "MODE=PostgreSQL;DATABASE_TO_LOWER=TRUE;DEFAULT_NULL_ORDERING=HIGH",
          // No background thread, and no waiting before dead space is used again.
          "WRITE_DELAY=0;RETENTION_TIME=0",
          // Every commit rewrites the pages that it touched.
          "PAGE_SIZE=4096",
          "QUERY_CACHE_SIZE=256;OPTIMIZE_REUSE_RESULTS=0",
          // Rows hold secrets: keep them out of trace files and temporary files.
          "TRACE_LEVEL_FILE=0;MAX_MEMORY_ROWS=" + Integer.MAX_VALUE,
          // Only we close it: the node still writes while the JVM shuts down.
          "DB_CLOSE_DELAY=-1;DB_CLOSE_ON_EXIT=FALSE");

  private static final int CHECKPOINT_BYTES = 8 << 20;
  private static final int COMPACTION_STEP_BYTES = 4 << 20;
  private static final int MIN_FILL_PERCENT = 50;

  /**
   * The history is written once and then stays, so moving it out of dead chunks early costs no
   * more.
   */
  private static final int MIN_LIVE_PERCENT = 80;

  private final H2Internals internals;
  private final DurableFile file;
  private final String name;
  private final JdbcDataSource source = new JdbcDataSource();
  private final org.h2.engine.Database h2;
  private final MVStore store;
  private final LostPages lostPages;
  private long bytesSinceCompaction;

  /** Takes over the file, and closes it even if H2 cannot start. */
  static H2Engine start(DurableFile file, H2Internals internals) throws IOException, SQLException {
    String name = DurablePath.mount(file);
    try {
      return new H2Engine(file, name, internals);
    } catch (IOException | SQLException | RuntimeException e) {
      DurablePath.unmount(name);
      file.close();
      throw e;
    }
  }

  private H2Engine(DurableFile file, String name, H2Internals internals)
      throws IOException, SQLException {
    this.internals = internals;
    this.file = file;
    this.name = name;
    refuseRollback();
    source.setURL("jdbc:h2:file:" + name + ";" + SETTINGS);
    try (Connection first = source.getConnection()) {
      h2 = ((SessionLocal) first.unwrap(JdbcConnection.class).getSession()).getDatabase();
    }
    store = h2.getStore().getMvStore();
    lostPages = new LostPages(store, internals);
  }

  /** H2 silently falls back to an older state when it cannot make sense of the newest. */
  private void refuseRollback() throws IOException {
    if (file.version() == 0) {
      return;
    }
    MVStore.Builder reader = new MVStore.Builder().fileName(name + DurablePath.STORE_SUFFIX);
    try (MVStore found = reader.readOnly().open()) {
      if (found.getFileStore().lastChunkVersion() != file.version()) {
        throw new IOException("H2 cannot find the last confirmed write");
      }
    }
  }

  DataSource source() {
    return source;
  }

  /** Makes every committed transaction durable. */
  void makeDurable() throws IOException {
    store.commit();
    if (store.isClosed() || store.getPanicException() != null) {
      throw new IOException("H2 has stopped");
    }
    // Under H2's lock, so that no other thread is halfway through a change of the file.
    store.executeFilestoreOperation(this::commitFile);
  }

  private void commitFile() {
    long version = store.getFileStore().lastChunkVersion();
    try {
      if (version != file.version()) {
        internals.writeHeader(store);
      }
      bytesSinceCompaction += file.commit(version);
    } catch (IOException | ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Does the work of H2's background thread, in step with the writes that make it necessary. */
  void compactIfDue() throws IOException {
    if (bytesSinceCompaction >= COMPACTION_STEP_BYTES) {
      int budget = (int) Math.min(bytesSinceCompaction, 4 * COMPACTION_STEP_BYTES);
      lostPages.release();
      store.compact(MIN_LIVE_PERCENT, budget);
      store.commit();
      ((RandomAccessStore) store.getFileStore()).compactMoveChunks(MIN_FILL_PERCENT, budget, store);
      makeDurable();
      bytesSinceCompaction = 0;
    }
    file.checkpointBeyond(CHECKPOINT_BYTES);
  }

  /**
   * Closes without H2's own shutdown, so that every start takes the same well-tested path as one
   * after a crash.
   */
  @Override
  public void close() throws IOException {
    try (file) {
      h2.shutdownImmediately();
      DurablePath.unmount(name);
    }
  }
}

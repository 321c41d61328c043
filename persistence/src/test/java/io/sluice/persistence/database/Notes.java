package io.sluice.persistence.database;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.jdbi.v3.core.Handle;

/**
 * A write load in which any lost or partial transaction shows. Each adds a numbered note, drops an
 * old one, and counts itself in a second table.
 */
public final class Notes {
  private static final int KEPT = 20;

  private Notes() {}

  public static Database createDatabase(Path directory) {
    return addTables(Database.create(directory));
  }

  static Database addTables(Database database) {
    String tables =
        """
        CREATE TABLE note (number INTEGER PRIMARY KEY, body BYTEA);
        CREATE TABLE note_count AS SELECT 0 AS written
        """;
    database.write(handle -> handle.execute(tables)).join();
    return database;
  }

  /** Returns the new note's number. */
  public static int add(Handle handle) {
    handle.execute("UPDATE note_count SET written = written + 1");
    int number = written(handle);
    handle.execute("INSERT INTO note VALUES (?, ?)", number, bodyOf(number));
    handle.execute("DELETE FROM note WHERE number = ?", number - KEPT);
    return number;
  }

  /** Checks that the tables agree, and returns the last number. */
  public static int check(Handle handle) {
    int written = written(handle);
    List<ByteBuffer> bodies =
        handle
            .select("SELECT body FROM note ORDER BY number")
            .map((row, context) -> ByteBuffer.wrap(row.getBytes(1)))
            .list();
    assertThat(bodies)
        .isEqualTo(
            IntStream.rangeClosed(Math.max(1, written - KEPT + 1), written)
                .mapToObj(number -> ByteBuffer.wrap(bodyOf(number)))
                .toList());
    return written;
  }

  public static int checkIn(Path directory) {
    try (Database database = Database.open(directory)) {
      return database.read(Notes::check).join();
    }
  }

  /** Writes, several at once, until the database refuses. Gives the highest confirmed number. */
  public static CompletableFuture<Integer> keepAdding(Database database, AtomicInteger confirmed) {
    CompletableFuture<?>[] writers = new CompletableFuture<?>[8];
    for (int i = 0; i < writers.length; i++) {
      writers[i] = new CompletableFuture<>();
      addNext(database, confirmed, writers[i]);
    }
    return CompletableFuture.allOf(writers).thenApply(ended -> confirmed.get());
  }

  private static void addNext(Database database, AtomicInteger last, CompletableFuture<?> ended) {
    database
        .write(Notes::add)
        .whenCompleteAsync(
            (number, error) -> {
              if (error == null) {
                last.accumulateAndGet(number, Math::max);
                addNext(database, last, ended);
              } else {
                ended.complete(null);
              }
            });
  }

  /** Makes later writes wait, and so form one group. */
  static void holdWriter(Database database, CompletableFuture<Void> release) {
    CompletableFuture<Void> held = new CompletableFuture<>();
    database.write(
        handle -> {
          held.complete(null);
          return release.join();
        });
    held.join();
  }

  static byte[] bodyOf(int number) {
    SplittableRandom random = new SplittableRandom(number);
    byte[] body = new byte[32 + random.nextInt(number % 4 == 0 ? 30_000 : 500)];
    random.nextBytes(body);
    return body;
  }

  private static int written(Handle handle) {
    return handle.select("SELECT written FROM note_count").mapTo(int.class).one();
  }
}

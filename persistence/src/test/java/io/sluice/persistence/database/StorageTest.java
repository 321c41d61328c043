package io.sluice.persistence.database;

import static io.sluice.persistence.Checks.assertRefused;
import static io.sluice.persistence.Checks.patiently;
import static io.sluice.persistence.Checks.size;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.sluice.protocol.failure.Reason;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** What a database promises, whichever it is. */
@ParameterizedClass
@EnumSource(Engine.class)
class StorageTest {
  @Parameter Engine engine;
  @TempDir Path directory;
  private final CompletableFuture<Void> release = new CompletableFuture<>();
  private DatabaseUrl url;
  private Database database;

  @BeforeEach
  void create() {
    url = engine.createIn(directory);
    database = Notes.addTables(Database.connect(directory, url));
  }

  @AfterEach
  void close() {
    release.complete(null);
    database.close();
    engine.release(url);
  }

  @Test
  void aWriteThatFailsIsUndoneAlone() {
    Notes.holdWriter(database, release);
    CompletableFuture<Integer> before = database.write(Notes::add);
    CompletableFuture<Integer> thrown = database.write(handle -> Notes.add(handle) / 0);
    CompletableFuture<Integer> refused =
        database.write(
            handle -> handle.execute("INSERT INTO note VALUES (?, NULL)", Notes.add(handle)));
    CompletableFuture<Integer> after = database.write(Notes::add);
    release.complete(null);

    assertThat(List.of(before.join(), after.join())).containsExactly(1, 2);
    assertThatThrownBy(thrown::join).hasCauseInstanceOf(ArithmeticException.class);
    assertThatThrownBy(refused::join).hasMessageContaining("23505");
    assertThat(database.read(Notes::check).join()).isEqualTo(2);
  }

  @Test
  void aWriteThatSwallowsAnErrorIsStoredOnlyIfItIsConfirmed() {
    Notes.holdWriter(database, release);
    CompletableFuture<Integer> careless =
        database.write(
            handle -> {
              Notes.add(handle);
              catchThrowable(() -> handle.execute("INSERT INTO note VALUES (1, NULL)"));
              return 1;
            });
    CompletableFuture<Integer> after = database.write(Notes::add);
    release.complete(null);

    assertThat(after.join()).isEqualTo(careless.exceptionally(error -> 0).join() + 1);
  }

  @Test
  void textWithNulIsStoredAndFoundAgain() {
    String insert = "INSERT INTO peer (address, host, port) VALUES (?, ?, 1)";
    database.write(handle -> handle.execute(insert, new byte[1], "a\0b")).join();
    String select = "SELECT host FROM peer WHERE host = :host";

    assertThat(
            database
                .read(
                    handle ->
                        handle.createQuery(select).bind("host", "a\0b").mapTo(String.class).one())
                .join())
        .isEqualTo("a" + (char) 0xFFFD + "b");
  }

  @Test
  void aSecondProcessIsRefused() {
    assertRefused(() -> Database.connect(directory, url), Reason.HOME_IN_USE, "");
    assertThat(database.write(Notes::add).join()).isEqualTo(1);
  }

  @Test
  void aReadSeesOneMomentThatHoldsEveryConfirmedWrite() {
    AtomicInteger confirmed = new AtomicInteger();
    CompletableFuture<Integer> load = Notes.keepAdding(database, confirmed);
    for (int i = 0; i < size(100, 3_000); i++) {
      int before = confirmed.get();
      assertThat(database.read(Notes::check).join()).isGreaterThanOrEqualTo(before);
    }
    assertThat(load).isNotDone();
  }

  @Test
  void aFullQueueRefusesAtOnceAndLosesNothingThatItTook() {
    assumeTrue(
        engine == Engine.H2 || Boolean.getBoolean("sluice.soak"), "slow, and the same queue");
    Notes.holdWriter(database, release);
    List<CompletableFuture<Boolean>> taken =
        Stream.generate(() -> database.write(handle -> true)).limit(JobQueue.CAPACITY).toList();
    CompletableFuture<Integer> refused = database.write(Notes::add);

    assertRefused(() -> refused.getNow(0), Reason.BUSY, "waiting for the database");
    release.complete(null);
    assertThat(taken).allMatch(CompletableFuture::join);
    assertThat(database.write(Notes::add).join()).isEqualTo(1);
  }

  @Test
  void closingUnderLoadKeepsExactlyTheConfirmedWrites() {
    for (int round = 0; round < size(3, 40); round++) {
      AtomicInteger confirmed = new AtomicInteger();
      CompletableFuture<Integer> load = Notes.keepAdding(database, confirmed);
      patiently().until(() -> confirmed.get() > 0);
      database.close();
      assertRefused(database.read(Notes::check)::join, Reason.STORAGE_FAILED, "is closed");
      int last = load.join();
      database = Database.connect(directory, url);
      assertThat(database.read(Notes::check).join()).isEqualTo(last);
    }
  }

  @Test
  void anErrorDoesNotQuoteTheValues() {
    String insert = "INSERT INTO note VALUES (CAST(? AS INTEGER), NULL)";
    database.write(handle -> handle.execute(insert, 73_519_024)).join();
    for (Object value : List.of("73519024", "x73519024")) {
      StringWriter trace = new StringWriter();
      catchThrowable(database.write(handle -> handle.execute(insert, value))::join)
          .printStackTrace(new PrintWriter(trace));
      assertThat(trace.toString()).contains("INSERT INTO note").doesNotContain("73519024");
    }
  }
}

package io.sluice.persistence.database;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import akka.persistence.PersistentRepr;
import io.sluice.persistence.database.JournalInserts.Row;
import io.sluice.protocol.value.Bytes;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class JournalInsertsTest {
  @ParameterizedTest
  @EnumSource(Engine.class)
  void aFencedWriterFailsAloneInACommitThatOthersShare(Engine engine, @TempDir Path directory) {
    try (Database database = Database.connect(directory, engine.createIn(directory))) {
      append(database, "taken", 1).join();
      append(database, "pruned", 9).join();

      // One at a time, so that neither fence can hide that the other is missing.
      long number = 0;
      for (String stale : List.of("taken", "pruned")) {
        CompletableFuture<Void> gate = holdWriter(database);
        CompletableFuture<?> before = append(database, "first", ++number);
        CompletableFuture<?> fenced = append(database, stale, 1);
        CompletableFuture<?> after = append(database, "second", number);
        gate.complete(null);

        CompletableFuture.allOf(before, after).join();
        assertThatThrownBy(fenced::join).hasRootCauseInstanceOf(Exception.class);
      }

      assertThat(
              database
                  .read(
                      handle ->
                          handle
                              .select("SELECT persistence_id || sequence_number FROM event_journal")
                              .mapTo(String.class)
                              .list())
                  .join())
          .containsExactlyInAnyOrder("taken1", "pruned9", "first1", "first2", "second1", "second2");
    }
  }

  private static CompletableFuture<Void> holdWriter(Database database) {
    CompletableFuture<Void> held = new CompletableFuture<>();
    CompletableFuture<Void> gate = new CompletableFuture<>();
    database.write(handle -> held.complete(null) && gate.thenApply(open -> true).join());
    held.join();
    return gate;
  }

  private static CompletableFuture<?> append(Database database, String actor, long number) {
    PersistentRepr event = PersistentRepr.apply("event", number, actor, "", false, null, "writer");
    return database.append(List.of(new Row(event, new Payload(1, "", Bytes.of(new byte[] {1})))));
  }
}

package io.sluice.persistence.database;

import static io.sluice.persistence.Checks.patiently;
import static io.sluice.persistence.Checks.size;
import static io.sluice.persistence.database.CountingActor.SNAPSHOT_EVERY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

@ParameterizedClass
@EnumSource(Engine.class)
class JournalTest {
  @Parameter Engine engine;
  @TempDir Path directory;

  private DatabaseUrl url;
  private Database database;
  private CountingActors counters;

  @BeforeEach
  void start() {
    if (!Database.exists(directory)) {
      url = engine.createIn(directory);
    }
    database = Database.connect(directory, url);
    counters = new CountingActors(database);
  }

  @AfterEach
  void stopAndRelease() {
    stop();
    engine.release(url);
  }

  private void stop() {
    counters.close();
    database.close();
  }

  @Test
  void anActorRecoversFromItsSnapshotAndTheEventsAfterIt() {
    add(counters.start("a"), 3 * SNAPSHOT_EVERY + 20);
    awaitPrunedTo(2 * SNAPSHOT_EVERY);
    stop();
    start();
    assertThat(counters.start("a").add("one", "two").join()).isEqualTo(3 * SNAPSHOT_EVERY + 22);
    assertThat(counters.start("b").add().join()).isZero();
  }

  @Test
  void aSecondWriterStopsUnansweredAndTheFirstGoesOn() {
    assertSecondWriterIsFenced(first -> add(first, 1));
  }

  @Test
  void pruningDoesNotOpenTheFence() {
    assertSecondWriterIsFenced(
        first -> {
          add(first, 3 * SNAPSHOT_EVERY);
          awaitPrunedTo(2 * SNAPSHOT_EVERY);
        });
  }

  @Test
  void anEventThatCannotBeSerializedStoresNoneOfItsBatch() {
    assertStops(counters.start("a").add("fine", new Object()));
    assertThat(counters.start("a").add("next").join()).isEqualTo(1);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"event_journal SET event_ser_id = 999", "snapshot SET snapshot_ser_id = 999"})
  void anUnreadableRowStopsTheActorAndIsNeverSkipped(String damage) {
    add(counters.start("a"), SNAPSHOT_EVERY + 1);
    database.write(handle -> handle.execute("UPDATE " + damage)).join();
    assertStops(counters.start("a").add());
  }

  @Test
  void theFilesDoNotGrowWithTheEventsThatWerePruned() throws IOException {
    assumeTrue(engine == Engine.H2);
    int actors = 4;
    int rounds = size(2_500, 25_000);
    List<CountingActors.Running> running =
        IntStream.range(0, actors).mapToObj(actor -> counters.start("a" + actor)).toList();
    Path files = Installation.filesIn(directory);
    for (int round = 0; round < rounds; round++) {
      running.stream()
          .map(counter -> counter.add(new byte[1_500]))
          .toList()
          .forEach(CompletableFuture::join);
      assertThat(Files.size(files.resolve("sluice.mv.db"))).isLessThan(4 << 20);
      assertThat(Files.size(files.resolve("redo.log"))).isLessThan(17 << 20);
    }
    patiently().until(() -> number("COUNT(*) FROM event_journal") <= actors * (SNAPSHOT_EVERY + 1));
    patiently().until(() -> number("COUNT(*) FROM snapshot") <= actors * 2);
    assertThat(counters.start("a0").add().join()).isEqualTo(rounds);
  }

  private void assertSecondWriterIsFenced(Consumer<CountingActors.Running> firstMovesOn) {
    CountingActors.Running first = counters.start("a");
    add(first, 1);
    CountingActors.Running second = counters.start("a");
    assertThat(second.add().join()).isEqualTo(1);
    firstMovesOn.accept(first);
    long count = first.add().join();

    assertStops(second.add("stale"));
    assertThat(first.add("next").join()).isEqualTo(count + 1);
    assertThat(counters.start("a").add().join()).isEqualTo(count + 1);
  }

  private static void assertStops(CompletableFuture<Long> answer) {
    assertThatThrownBy(answer::join).hasMessageEndingWith("a has stopped");
  }

  private static void add(CountingActors.Running counter, int events) {
    for (int i = 0; i < events; i++) {
      counter.add("event").join();
    }
  }

  private void awaitPrunedTo(long sequenceNumber) {
    patiently().until(() -> number("MIN(sequence_number) FROM event_journal") == sequenceNumber);
  }

  private long number(String query) {
    return database.read(handle -> handle.select("SELECT " + query).mapTo(long.class).one()).join();
  }
}

package io.sluice.persistence.history;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.persistence.Samples;
import io.sluice.persistence.database.Database;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.ChannelId;
import java.math.BigInteger;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(120)
class SlicedReadsTest {
  private static final SettlementTable.Filter ALL =
      new SettlementTable.Filter(null, null, null, null, null, null, null);
  private static Database database;

  private final Samples samples = new Samples(1);
  private final SlicedReads slices = new SlicedReads(database, Runnable::run);

  @BeforeAll
  static void open(@TempDir Path directory) {
    database = Database.create(directory);
  }

  @AfterAll
  static void close() {
    database.close();
  }

  @Test
  void aPageRunsOverTheEdgesOfSlicesWithNoGapAndNoRepeat() {
    List<Long> positions = List.of(7_000L, 5_001L, 5_000L, 4_999L, 1_001L, 1_000L, 1L);
    database
        .write(
            handle -> {
              for (long position : positions) {
                SettlementTable.insert(handle, samples.of(Settlement.class));
                handle.execute("UPDATE settlement SET position = ? WHERE position < 100", position);
              }
              return 0;
            })
        .join();

    assertThat(settlements(Long.MAX_VALUE, 100)).isEqualTo(positions);
    assertThat(settlements(Long.MAX_VALUE, 3)).isEqualTo(positions.subList(0, 3));
    assertThat(settlements(2_002, 100)).isEqualTo(positions.subList(4, 7));
  }

  @Test
  void everyHourOfEarningsIsReadOnce() {
    List<EarningTable.Source> sources =
        IntStream.range(0, 3)
            .mapToObj(
                i ->
                    new EarningTable.Source(
                        samples.of(ChannelId.class), 1, Address.ZERO, 1, Address.ZERO))
            .toList();
    List<EarningTable.Row> rows =
        LongStream.range(0, 700)
            .mapToObj(hour -> Instant.ofEpochSecond(hour * 3600))
            .flatMap(
                start ->
                    sources.stream()
                        .map(
                            source ->
                                new EarningTable.Row(
                                    start, source, 1, BigInteger.TWO, BigInteger.ONE)))
            .toList();
    database
        .write(
            handle -> {
              rows.forEach(row -> EarningTable.add(handle, row));
              return 0;
            })
        .join();
    Instant until = Instant.ofEpochSecond(699 * 3600);
    List<List<EarningTable.Row>> read = new ArrayList<>();

    slices.each(1, (handle, hour) -> EarningTable.slice(handle, hour, until), read::add).join();

    assertThat(read).hasSize(2);
    assertThat(read.stream().flatMap(List::stream))
        .hasSize(698 * 3)
        .doesNotHaveDuplicates()
        .allMatch(row -> row.start().isAfter(Instant.EPOCH) && row.start().isBefore(until));
  }

  @Test
  void searchesLeaveAReaderFreeAndOneThatFailsStopsNoOther() {
    CompletableFuture<Long> row = new CompletableFuture<>();
    SlicedReads.Source<Long> slow =
        (handle, cursor) -> new Slice<>(List.of(row.join() / cursor), null);
    List<CompletableFuture<List<Long>>> searches =
        LongStream.range(0, 3).mapToObj(cursor -> slices.first(1, cursor, slow)).toList();

    long answered = database.read(handle -> 6L).join();
    row.complete(answered);

    assertThatThrownBy(searches.get(0)::join).hasRootCauseInstanceOf(ArithmeticException.class);
    assertThat(searches.get(2).join()).containsExactly(3L);
  }

  @Test
  void aCallersSearchesAreBoundedAndShareOneTurn() {
    CompletableFuture<Integer> start = new CompletableFuture<>();
    AtomicInteger reads = new AtomicInteger();
    Function<SlicedReads, CompletableFuture<Integer>> search =
        own -> own.inTurn(handle -> start.join() + reads.incrementAndGet());
    List<CompletableFuture<Integer>> many =
        IntStream.range(0, 17).mapToObj(i -> slices.onBehalfOf("shop", true, search)).toList();
    CompletableFuture<Integer> plainList = slices.onBehalfOf("shop", false, search);
    CompletableFuture<Integer> other = slices.onBehalfOf("console", true, search);
    start.complete(0);

    assertThat(other.join()).isEqualTo(2);
    assertThatThrownBy(many.get(16)::join).hasMessageContaining("16 searches under way");
    assertThat(plainList.join()).isEqualTo(18);
    assertThat(slices.onBehalfOf("shop", true, search).join()).isEqualTo(19);
  }

  private List<Long> settlements(long below, int limit) {
    return slices
        .first(
            limit, below, (handle, position) -> SettlementTable.slice(handle, ALL, position, limit))
        .join()
        .stream()
        .map(SettlementTable.Row::position)
        .toList();
  }
}

package io.sluice.persistence.history;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.persistence.TableTest;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;
import org.junit.jupiter.api.Test;

class EventTableTest extends TableTest {
  private static final Instant NOW = Instant.ofEpochSecond(1_800_000_000);

  private final List<EventTable.Row> model = new ArrayList<>();

  @Test
  void eventsComeBackWholeFromAnyPositionAcrossRowsAndGaps() {
    inTransaction(
        handle -> {
          model.clear();
          assertThat(EventTable.upTo(handle, Long.MAX_VALUE, 5)).isEmpty();
          for (int count : new int[] {1, 0, 256, 257, 3}) {
            append(handle, NOW, count);
          }
          long afterGap = NOW.toEpochMilli() * 1_000;
          EventTable.Content loss = samples.of(EventTable.Content.class);
          EventTable.appendAfterLoss(handle, NOW, loss);
          model.add(new EventTable.Row(afterGap, NOW, loss));
          // More rows than one query reads.
          for (int i = 1; i <= 20; i++) {
            append(handle, NOW.plusMillis(i), 2);
          }

          assertThat(EventTable.newest(handle)).isEqualTo(afterGap + 40);
          for (long position :
              new long[] {
                0,
                1,
                2,
                256,
                257,
                258,
                513,
                514,
                517,
                518,
                afterGap - 1,
                afterGap,
                afterGap + 39,
                afterGap + 40,
                Long.MAX_VALUE
              }) {
            for (int limit : new int[] {1, 45, 1_000}) {
              assertThat(EventTable.after(handle, position, limit))
                  .isEqualTo(
                      model.stream()
                          .filter(row -> row.position() > position)
                          .limit(limit)
                          .toList());
              assertThat(EventTable.upTo(handle, position, limit))
                  .isEqualTo(
                      model.stream()
                          .filter(row -> row.position() <= position)
                          .sorted(Comparator.comparing(EventTable.Row::position).reversed())
                          .limit(limit)
                          .toList());
            }
          }
        });
  }

  @Test
  void pruningTakesOnlyTheOldestRowsAndNeverTheNewest() {
    inTransaction(
        handle -> {
          model.clear();
          // The clock has gone back before the third write.
          for (int second : new int[] {1, 5, 2, 6}) {
            append(handle, NOW.plusSeconds(second), 3);
          }

          assertThat(EventTable.hasOlderThan(handle, NOW.plusSeconds(1))).isFalse();
          assertThat(EventTable.prune(handle, NOW.plusSeconds(1))).isZero();
          assertThat(EventTable.hasOlderThan(handle, NOW.plusSeconds(3))).isTrue();
          EventTable.prune(handle, NOW.plusSeconds(3));
          assertThat(EventTable.pruned(handle)).isEqualTo(3);
          assertThat(EventTable.after(handle, 0, 99)).isEqualTo(model.subList(3, 12));

          EventTable.prune(handle, NOW.plusSeconds(99));
          assertThat(EventTable.pruned(handle)).isEqualTo(9);
          assertThat(EventTable.hasOlderThan(handle, NOW.plusSeconds(99))).isFalse();
          append(handle, NOW, 1);
          assertThat(EventTable.after(handle, 0, 99)).isEqualTo(model.subList(9, 13));
        });
  }

  private void append(Handle handle, Instant time, int count) {
    List<EventTable.Content> events =
        Stream.generate(() -> samples.of(EventTable.Content.class)).limit(count).toList();
    EventTable.append(handle, time, events);
    for (EventTable.Content event : events) {
      model.add(
          new EventTable.Row(
              model.isEmpty() ? 1 : model.get(model.size() - 1).position() + 1, time, event));
    }
  }
}

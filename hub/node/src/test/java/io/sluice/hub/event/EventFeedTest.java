package io.sluice.hub.event;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.api.event.AlarmInfo;
import io.sluice.api.event.ChannelRef;
import io.sluice.api.event.EventCursor;
import io.sluice.api.event.EventPage;
import io.sluice.api.event.NodeEvent;
import io.sluice.api.event.StoredEvent;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.time.Scheduler;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.history.EventTable;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EventFeedTest {
  private static final Instant START = Instant.ofEpochSecond(1_000_000);
  private static final EventFilter ALARMS = new EventFilter(List.of("alarm"), null);

  private static final AlarmInfo ALARM = new AlarmInfo("id", "text");
  private static final NodeEvent ALARM_RAISED = new NodeEvent.AlarmRaised(ALARM);
  private static final NodeEvent ALARM_CLEARED = new NodeEvent.AlarmCleared(ALARM);
  private static final NodeEvent CHANNEL_OPENED =
      new NodeEvent.ChannelOpened(new ChannelRef(new ChannelId(Bytes32.ZERO), 1, Address.ZERO));

  private Database database;
  private EventFeed feed;

  @BeforeEach
  void open(@TempDir Path directory) {
    database = Database.create(directory);
    feed = new EventFeed(database, Scheduler.system(), new Chains(List.of()));
  }

  @AfterEach
  void close() {
    feed.close();
    database.close();
  }

  @Test
  void aReaderThatFollowsItsCursorGetsEachEventOnceWhileMoreAreWritten() {
    int count = 300;
    CompletableFuture<?> writing =
        CompletableFuture.runAsync(
            () -> IntStream.range(0, count).forEach(i -> add(ALARM_RAISED, 1, START)));
    List<Long> seen = new ArrayList<>();
    for (long cursor = 0; seen.size() < count; ) {
      EventPage page =
          feed.after(new EventCursor(cursor), EventFilter.ALL, 7, Duration.ofMinutes(1)).join();
      seen.addAll(cursorsOf(page));
      cursor = page.cursor().position();
    }
    writing.join();
    assertThat(seen).isEqualTo(java.util.stream.LongStream.rangeClosed(1, count).boxed().toList());
  }

  @Test
  void aFilterSearchesPastAnyNumberOfOtherEventsInBothDirections() {
    add(ALARM_RAISED, 1, START);
    add(CHANNEL_OPENED, 2_100, START);
    add(ALARM_CLEARED, 1, START);
    add(CHANNEL_OPENED, 1, START);

    assertThat(cursorsOf(feed.after(new EventCursor(1), ALARMS, 9, Duration.ZERO).join()))
        .containsExactly(2_102L);
    assertThat(cursorsOf(feed.last(ALARMS, 9).join())).containsExactly(1L, 2_102L);
    assertThat(cursorsOf(feed.last(ALARMS, 1).join())).containsExactly(2_102L);
    assertThat(feed.after(new EventCursor(2_102), ALARMS, 9, Duration.ZERO).join())
        .isEqualTo(new EventPage(new EventCursor(2_103), List.of()));
  }

  @Test
  void aCursorFromWhichEventsWerePrunedIsRefusedAndNumberingGoesOn() {
    add(ALARM_RAISED, 3, START);
    assertThat(database.write(handle -> EventTable.prune(handle, START)).join()).isZero();
    assertThat(database.write(handle -> EventTable.prune(handle, START.plusSeconds(1))).join())
        .isEqualTo(2);
    add(ALARM_CLEARED, 1, START);

    assertThatThrownBy(feed.checked(new EventCursor(1))::join)
        .hasMessageContaining("have been pruned");
    assertThatThrownBy(feed.checked(new EventCursor(5))::join)
        .hasMessageContaining("another database");
    for (long cursor : List.of(0L, 2L)) {
      assertThat(
              cursorsOf(
                  feed.after(new EventCursor(cursor), EventFilter.ALL, 9, Duration.ZERO).join()))
          .containsExactly(3L, 4L);
    }
  }

  @Test
  void aCursorThatARestoreHasLostLeadsToWordOfIt() {
    add(ALARM_RAISED, 1, START);
    database
        .write(
            handle -> {
              new EventWriter(handle, START).addRestored();
              return 0;
            })
        .join();

    assertThat(feed.after(new EventCursor(500), EventFilter.ALL, 9, Duration.ZERO).join().events())
        .map(StoredEvent::type)
        .containsExactly("node.restored");
  }

  private void add(NodeEvent event, int count, Instant time) {
    database
        .write(
            handle -> {
              IntStream.range(0, count).forEach(i -> new EventWriter(handle, time).add(event));
              return count;
            })
        .join();
  }

  private static List<Long> cursorsOf(EventPage page) {
    return page.events().stream().map(event -> event.cursor().position()).toList();
  }
}

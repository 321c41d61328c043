package io.sluice.hub.node;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.sluice.api.event.AlarmInfo;
import io.sluice.api.event.NodeEvent;
import io.sluice.hub.channel.LocalNode;
import io.sluice.hub.event.EventWriter;
import io.sluice.hub.json.Json;
import io.sluice.hub.json.Mappings;
import io.sluice.hub.settings.Setting;
import io.sluice.hub.settings.Settings;
import io.sluice.hub.time.Cancellable;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.history.EventTable;
import io.sluice.persistence.history.UnderWayTable;
import io.sluice.persistence.node.SettingTable;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Turns the alarms that come and go into events, and prunes old events. */
final class EventUpkeep implements AutoCloseable {
  private static final int TICKS_BETWEEN_PRUNING = 10;

  private final Database database;
  private final LocalNode local;
  private final Settings settings;
  private final Alarms alarms;
  private final Cancellable ticker;
  private volatile @Nullable Set<String> stored;
  private long ticks;

  EventUpkeep(Database database, LocalNode local, Settings settings, Alarms alarms) {
    this.database = database;
    this.local = local;
    this.settings = settings;
    this.alarms = alarms;
    this.ticker = local.scheduler().tick("recording alarms", Duration.ofSeconds(1), this::onTick);
  }

  @Override
  public void close() {
    ticker.close();
  }

  private void onTick() {
    Instant now = local.now();
    Map<String, String> raised = alarms.byId();
    if (!raised.keySet().equals(stored)) {
      stored = raised.keySet();
      // In an outage these queue up, so its own alarm is told once it is over.
      database
          .write(handle -> record(new EventWriter(handle, now), raised))
          .exceptionally(
              error -> {
                stored = null;
                return 0;
              });
    }
    if (ticks++ % TICKS_BETWEEN_PRUNING == 0 && database.outage().isEmpty()) {
      Instant before =
          now.minusSeconds(settings.get(Setting.EVENT_KEEP_SECONDS, SettingTable.Scope.NODE));
      local.background().watch("pruning events", prune(before));
    }
  }

  private CompletableFuture<Integer> prune(Instant before) {
    return database
        .read(handle -> EventTable.hasOlderThan(handle, before))
        .thenCompose(
            any ->
                any
                    ? database.write(handle -> EventTable.prune(handle, before))
                    : completedFuture(0));
  }

  private static int record(EventWriter events, Map<String, String> raised) {
    UnderWayTable.all(events.handle(), UnderWayTable.Kind.ALARM)
        .forEach(
            (id, data) -> {
              if (!raised.containsKey(id)) {
                UnderWayTable.remove(events.handle(), UnderWayTable.Kind.ALARM, id);
                events.add(
                    new NodeEvent.AlarmCleared(
                        Mappings.fromJson(Json.reread(data), AlarmInfo.class)));
              }
            });
    raised.forEach(
        (id, message) -> {
          AlarmInfo alarm = new AlarmInfo(id, message);
          String data = Mappings.toJson(alarm).toString();
          if (UnderWayTable.add(events.handle(), UnderWayTable.Kind.ALARM, id, data)) {
            events.add(new NodeEvent.AlarmRaised(alarm));
          }
        });
    return raised.size();
  }
}

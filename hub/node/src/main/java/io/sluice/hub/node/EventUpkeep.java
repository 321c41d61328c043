package io.sluice.hub.node;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.channel.ChannelServices;
import io.sluice.hub.event.EventType;
import io.sluice.hub.event.EventWriter;
import io.sluice.hub.json.Json;
import io.sluice.hub.settings.Setting;
import io.sluice.hub.time.Faults;
import io.sluice.hub.time.Ticker;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.history.EventTable;
import io.sluice.persistence.history.UnderWayTable;
import io.sluice.persistence.node.SettingTable;
import java.time.Instant;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Turns the alarms that come and go into events, and prunes old events. */
final class EventUpkeep implements AutoCloseable {
  private static final int TICKS_BETWEEN_PRUNING = 10;

  private final Database database;
  private final ChannelServices services;
  private final Alarms alarms;
  private final Ticker ticker;
  private volatile @Nullable Set<String> stored;
  private long ticks;

  EventUpkeep(Database database, ChannelServices services, Alarms alarms) {
    this.database = database;
    this.services = services;
    this.alarms = alarms;
    this.ticker = new Ticker("event upkeep", this::onTick);
  }

  @Override
  public void close() {
    ticker.close();
  }

  private void onTick() {
    Instant now = services.clock().instant();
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
          now.minusSeconds(
              services.settings().get(Setting.EVENT_KEEP_SECONDS, SettingTable.Scope.NODE));
      Faults.log(prune(before));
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
                events.add(EventType.ALARM_CLEARED, Json.reread(data));
              }
            });
    raised.forEach(
        (id, message) -> {
          JsonNode data = Json.object().put("alarmId", id).put("message", message);
          if (UnderWayTable.add(events.handle(), UnderWayTable.Kind.ALARM, id, data.toString())) {
            events.add(EventType.ALARM_RAISED, data);
          }
        });
    return raised.size();
  }
}

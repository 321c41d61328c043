package io.sluice.persistence.history;

import java.util.Map;
import java.util.stream.Collectors;
import org.jdbi.v3.core.Handle;

/**
 * The operations that have had an event for their start and none for their outcome, with the first
 * event's data.
 */
public final class UnderWayTable {
  private UnderWayTable() {}

  /** Stored by name. */
  public enum Kind {
    ALARM,
    DEPOSIT,

    /** An added token whose earlier deposits have yet to be read. */
    TOKEN
  }

  /** The data by id. */
  public static Map<String, String> all(Handle handle, Kind kind) {
    return handle
        .select("SELECT id, json FROM under_way WHERE kind = ?", kind.name())
        .map((row, context) -> Map.entry(row.getString(1), row.getString(2)))
        .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
  }

  /** False if it is there already. */
  public static boolean add(Handle handle, Kind kind, String id, String data) {
    return handle.execute(
            "INSERT INTO under_way VALUES (?, ?, ?) ON CONFLICT DO NOTHING", kind.name(), id, data)
        == 1;
  }

  public static void clear(Handle handle, Kind kind) {
    handle.execute("DELETE FROM under_way WHERE kind = ?", kind.name());
  }

  /** False if it is not there. */
  public static boolean remove(Handle handle, Kind kind, String id) {
    return handle.execute("DELETE FROM under_way WHERE kind = ? AND id = ?", kind.name(), id) == 1;
  }
}

package io.sluice.api.event;

import java.time.Instant;

/** An event, with its place in the order of events and the time when it was stored. */
public record StoredEvent(EventCursor cursor, Instant time, NodeEvent data) {
  /** Returns its type, such as {@code transfer.succeeded}. */
  public String type() {
    return data.type();
  }
}

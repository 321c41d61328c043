package io.sluice.protocol.state;

import java.util.List;

/** The events of one decision, stored all or none. */
public record Commit(List<Event> events) implements JournalEntry {
  public ChannelState applyTo(ChannelState state) {
    ChannelState next = state;
    for (Event event : events) {
      next = event.applyTo(next);
    }
    return next;
  }
}

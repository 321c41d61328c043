package io.sluice.protocol.state;

import java.util.List;

/** The events of one decision, stored all or none. */
public record Commit(List<ChannelEvent> events) implements JournalEntry {
  public ChannelState applyTo(ChannelState state) {
    ChannelState next = state;
    for (ChannelEvent event : events) {
      next = event.applyTo(next);
    }
    return next;
  }
}

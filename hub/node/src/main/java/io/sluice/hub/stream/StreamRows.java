package io.sluice.hub.stream;

import io.sluice.api.event.NodeEvent;
import io.sluice.hub.event.EventWriter;
import io.sluice.persistence.history.StreamTable;
import io.sluice.protocol.stream.CloseReason;
import io.sluice.protocol.stream.StreamState;
import java.util.Optional;

/** Each change to a stream's row, with its events in the same write. */
public record StreamRows(EventWriter events) {
  /** A restored node has forgotten payments, and would make or ask for them again. */
  public void endAllAsRestored() {
    StreamTable.unsettled(events.handle())
        .forEach(old -> save(old.settledFor(CloseReason.RESTORED, events.now())));
  }

  StreamState save(StreamState state) {
    Optional<StreamState> before = StreamTable.find(events.handle(), state.id());
    if (before.isEmpty()) {
      StreamTable.insert(events.handle(), state);
      events.addStream(NodeEvent.StreamOpened::new, state);
    } else {
      StreamTable.update(events.handle(), state);
    }
    if (!state.isOpen() && before.map(StreamState::isOpen).orElse(true)) {
      events.addStream(NodeEvent.StreamClosed::new, state);
    }
    if (state.isSettled() && before.filter(StreamState::isSettled).isEmpty()) {
      events.addStream(NodeEvent.StreamSettled::new, state);
    }
    return state;
  }
}

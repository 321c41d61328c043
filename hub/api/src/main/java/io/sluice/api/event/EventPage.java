package io.sluice.api.event;

import java.util.List;

/** Some events, oldest first, and the cursor to go on from. */
public record EventPage(EventCursor cursor, List<StoredEvent> events) {}

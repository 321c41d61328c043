package io.sluice.api.event;

/** A new subscription, and the cursor that it starts after. */
public record EventSubscription(String subscription, EventCursor cursor) {}

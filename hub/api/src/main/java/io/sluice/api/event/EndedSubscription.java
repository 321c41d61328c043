package io.sluice.api.event;

/** A subscription that sends no more. */
public record EndedSubscription(String subscription) {}

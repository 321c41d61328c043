package io.sluice.api.message;

/** A message is on its way. */
public record MessageSent() {}

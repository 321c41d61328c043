package io.sluice.api.token;

/** A token that no machine of the node takes any more. */
public record RevokedToken(String name) {}

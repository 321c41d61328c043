package io.sluice.api.paywall;

import io.sluice.protocol.value.Bytes32;

/** The resource that a paid answer redirected to, for which the proof then holds. */
public record ProofRedirect(String resource, Bytes32 ticket) {}

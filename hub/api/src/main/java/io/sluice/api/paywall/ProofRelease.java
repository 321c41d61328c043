package io.sluice.api.paywall;

/** Whether a proof can be used again. */
public record ProofRelease(boolean released) {}

package io.sluice.api.paywall;

/** Whether a lent proof was spent. */
public record ProofConfirmation(boolean confirmed) {}

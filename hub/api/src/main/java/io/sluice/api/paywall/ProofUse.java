package io.sluice.api.paywall;

/**
 * How often a proof has been used.
 *
 * @param last whether it cannot be given back once more
 */
public record ProofUse(int uses, boolean last) {}

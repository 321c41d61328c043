package io.sluice.api.invoice;

/**
 * A reusable address of this node's.
 *
 * @param address the text to give to payers
 */
public record AddressInfo(String address) {}

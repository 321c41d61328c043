package io.sluice;

/**
 * An address for one token and one channel. The hub deposits whatever is sent there.
 *
 * @param fee what the hub takes of each deposit
 */
public record DepositAddress(String address, Money fee) {}

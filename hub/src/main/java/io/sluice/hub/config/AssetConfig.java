package io.sluice.hub.config;

import io.sluice.protocol.route.FeeTerms;
import io.sluice.protocol.value.Address;

/**
 * An asset that the node carries. The zero address is the native coin.
 *
 * @param fee what a hub charges to forward it
 */
public record AssetConfig(Address token, String symbol, int decimals, FeeTerms fee) {}

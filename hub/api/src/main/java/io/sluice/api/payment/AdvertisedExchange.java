package io.sluice.api.payment;

import io.sluice.protocol.value.Address;

/**
 * An asset that a hub gives for another.
 *
 * @param rate base units taken and given, as a fraction such as {@code 3/2}
 */
public record AdvertisedExchange(
    long chainId, Address assetId, long fromChainId, Address fromAssetId, String rate) {}

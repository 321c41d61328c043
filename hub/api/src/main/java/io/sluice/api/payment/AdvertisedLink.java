package io.sluice.api.payment;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;

/** A hub's channel to another node, and its fee for forwarding there. */
public record AdvertisedLink(
    Address node, long chainId, Address assetId, Amount feeFlat, long feePpm) {}

package io.sluice.protocol.route;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Asset;

/** A node on a route, and the asset in which the payment reaches it. */
public record Stop(Address node, Asset asset) {}

package io.sluice.protocol.route;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import java.time.Instant;

/** Tells a hub which lock to offer next, and to whom. */
public record Hop(Address node, Asset asset, Amount amount, Instant expiry) {}

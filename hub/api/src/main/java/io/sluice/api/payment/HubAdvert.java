package io.sluice.api.payment;

import io.sluice.protocol.value.Address;
import java.time.Instant;
import java.util.List;

/** What a hub has announced. */
public record HubAdvert(
    Address hub,
    Instant issuedAt,
    List<String> addresses,
    List<AdvertisedLink> links,
    List<AdvertisedExchange> exchanges) {}

package io.sluice.api.stream;

import io.sluice.api.mapping.Inline;
import io.sluice.api.mapping.SchemaName;
import io.sluice.protocol.value.Address;
import java.time.Instant;

/**
 * An offer on which consumers can open streams.
 *
 * @param offer the text to give to a consumer
 */
@SchemaName("Offer")
public record StreamOfferInfo(
    @Inline StreamTerms terms, String offer, Address provider, Instant expiresAt) {}

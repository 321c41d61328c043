package io.sluice.api.paywall;

import io.sluice.protocol.value.Bytes32;

/** An invoice for one request, and the ticket that ties it to the resource. */
public record ResourceOffer(String invoice, Bytes32 ticket) {}

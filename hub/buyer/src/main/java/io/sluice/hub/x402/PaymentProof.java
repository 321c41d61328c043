package io.sluice.hub.x402;

import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Secret;

/**
 * What shows that a request is paid for.
 *
 * @param preImage of the paid invoice; the hubs on its route know it too
 * @param ticket from the 402; only the buyer and the seller know it
 */
public record PaymentProof(Secret preImage, Bytes32 ticket) {}

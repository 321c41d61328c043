package io.sluice.protocol.payment;

import io.sluice.protocol.failure.Failure;
import java.util.List;
import java.util.Map;

/**
 * Store the events, and only then run the effects and answer.
 *
 * @param refusals of the orders that were not taken, by the index of their input
 * @param payments that the other orders started or repeated, by the same index
 */
public record PaymentDecision(
    List<PaymentEvent> events,
    List<PaymentEffect> effects,
    Map<Integer, Failure> refusals,
    Map<Integer, PaymentRecord> payments) {}

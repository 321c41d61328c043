package io.sluice.persistence.chain;

import io.sluice.protocol.value.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * One signed try to use a nonce.
 *
 * @param attempt counts the tries of this nonce from zero
 * @param callKey null for what the outbox sends on its own account: approvals and cancellations
 * @param afterBlock a confirmed block at which the nonce was still unused
 * @param signed the bytes that are broadcast
 */
public record OutboxTransaction(
    long nonce, int attempt, @Nullable String callKey, long afterBlock, Bytes signed) {}

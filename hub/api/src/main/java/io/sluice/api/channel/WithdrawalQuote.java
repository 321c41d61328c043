package io.sluice.api.channel;

import io.sluice.api.FailureInfo;
import io.sluice.protocol.value.Amount;
import org.jspecify.annotations.Nullable;

/**
 * What a withdrawal would come to now.
 *
 * @param fee what the hub would get on top; none if the node would send it with its own gas
 * @param failure why it would fail
 */
public record WithdrawalQuote(@Nullable Amount fee, @Nullable FailureInfo failure) {}

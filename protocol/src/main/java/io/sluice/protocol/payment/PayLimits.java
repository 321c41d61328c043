package io.sluice.protocol.payment;

import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import org.jspecify.annotations.Nullable;

/** What the payer pays in, and the most that it accepts. */
public record PayLimits(Asset from, @Nullable Amount maxFee, @Nullable Amount maxAmount) {}

package io.sluice.protocol.state;

import io.sluice.protocol.crypto.Signature;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A cooperative close under way.
 *
 * @param askedHere whether our side asked for it, and so pays its gas
 * @param since the block time of its latest step
 */
public record Closing(
    boolean askedHere, Instant since, @Nullable Signature ours, @Nullable Signature theirs) {}

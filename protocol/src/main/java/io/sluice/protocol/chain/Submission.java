package io.sluice.protocol.chain;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A call for the outbox. The key names the job, so asking again changes nothing.
 *
 * @param deadline the block time by which it must be mined, if funds depend on one
 */
public record Submission(String key, LedgerCall call, @Nullable Instant deadline) {}

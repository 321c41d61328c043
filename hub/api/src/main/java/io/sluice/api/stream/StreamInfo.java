package io.sluice.api.stream;

import io.sluice.api.mapping.Inline;
import io.sluice.api.mapping.SchemaName;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A metered stream at one moment. Only its provider has {@code allowedBytes}, and only its consumer
 * has {@code fee}, {@code budget} and {@code leewayBytes}.
 *
 * @param seconds the time that has been billed
 * @param bytes what this side has counted
 */
@SchemaName("Stream")
public record StreamInfo(
    Bytes32 streamId,
    Status status,
    Role role,
    Address counterparty,
    long seconds,
    long bytes,
    long billedBytes,
    Amount billed,
    Amount paid,
    boolean settled,
    Instant openedAt,
    @Inline StreamTerms terms,
    @Nullable Ending closeReason,
    @Nullable Instant closedAt,
    @Nullable Long allowedBytes,
    @Nullable Amount fee,
    @Nullable Amount budget,
    @Nullable Long leewayBytes) {
  /** Whether it still serves. */
  public enum Status {
    OPEN,
    CLOSED
  }

  /** Which side this node is. */
  public enum Role {
    PROVIDER,
    CONSUMER
  }

  /** Why it closed. */
  public enum Ending {
    CONSUMER,
    PROVIDER,
    OVERCHARGE,
    BUDGET,
    FEE,
    LATE,
    SILENT,
    RESTORED
  }
}

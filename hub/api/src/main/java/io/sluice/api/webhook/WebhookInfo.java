package io.sluice.api.webhook;

import io.sluice.api.mapping.SchemaName;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A webhook and how its deliveries stand, without its secret.
 *
 * @param types none means all
 * @param backlog how many of its events are not delivered yet
 * @param lastError it stays after a later success
 * @param nextTryAt null unless an event waits to be tried again
 * @param disabledAt null unless it sends nothing until it is resumed
 */
@SchemaName("Webhook")
public record WebhookInfo(
    String webhookId,
    String url,
    List<String> types,
    Instant createdAt,
    Status status,
    long backlog,
    @Nullable Instant lastSuccessAt,
    @Nullable Instant lastErrorAt,
    @Nullable String lastError,
    @Nullable Instant nextTryAt,
    @Nullable Instant disabledAt) {
  /** How a webhook stands. */
  public enum Status {
    OK,
    /** An event's delivery has failed, and has not succeeded since, or it is disabled. */
    FAILING
  }
}

package io.sluice.api;

import io.sluice.api.mapping.SchemaName;
import io.sluice.protocol.value.Address;
import org.jspecify.annotations.Nullable;

/**
 * Why something failed.
 *
 * @param reason a stable name, such as {@code NO_ROUTE}
 * @param node the node on a payment's route that refused, if it was not this one
 */
@SchemaName("Failure")
public record FailureInfo(String reason, String message, @Nullable Address node) {}

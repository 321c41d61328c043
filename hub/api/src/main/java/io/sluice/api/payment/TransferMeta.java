package io.sluice.api.payment;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.api.mapping.NullShown;
import org.jspecify.annotations.Nullable;

/** What the sender of a bare transfer attached to it. */
public record TransferMeta(@NullShown @Nullable String routingId, ObjectNode meta) {}

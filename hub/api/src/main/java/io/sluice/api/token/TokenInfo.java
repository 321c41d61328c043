package io.sluice.api.token;

import io.sluice.api.Scope;
import io.sluice.api.mapping.SchemaName;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A token, without its text. */
@SchemaName("Token")
public record TokenInfo(
    String name,
    List<Scope> scopes,
    List<TokenSpending> budgets,
    @Nullable Instant expiresAt,
    Instant createdAt) {}

package io.sluice.api.token;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.api.mapping.AtMost;
import io.sluice.api.mapping.Range;
import io.sluice.hub.records.Records;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Calls {@code token_create}.
 *
 * @param budgets needed for the scope {@code PAY}, and only for it
 */
@ApiMethod(name = "token_create", summary = "Makes an API token. Its text is given only this once.")
public record CreateToken(
    String name,
    @AtMost(4) List<Scope> scopes,
    @AtMost(100) @Nullable List<TokenBudget> budgets,
    @Range(min = 1) @Nullable Duration expirySeconds)
    implements Request<CreatedToken> {
  public CreateToken(String name, List<Scope> scopes) {
    this(name, scopes, null, null);
  }

  public CreateToken withBudgets(@Nullable List<TokenBudget> budgets) {
    return Records.with(this, "budgets", budgets);
  }

  public CreateToken withExpirySeconds(@Nullable Duration expirySeconds) {
    return Records.with(this, "expirySeconds", expirySeconds);
  }
}

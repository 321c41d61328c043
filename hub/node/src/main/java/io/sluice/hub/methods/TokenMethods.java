package io.sluice.hub.methods;

import static java.util.Objects.requireNonNullElse;

import io.sluice.api.Scope;
import io.sluice.api.token.CreateToken;
import io.sluice.api.token.CreatedToken;
import io.sluice.api.token.GetOwnToken;
import io.sluice.api.token.ListTokens;
import io.sluice.api.token.OwnToken;
import io.sluice.api.token.RevokeToken;
import io.sluice.api.token.RevokedToken;
import io.sluice.api.token.TokenBudget;
import io.sluice.api.token.TokenInfo;
import io.sluice.api.token.TokenSpending;
import io.sluice.hub.call.Caller;
import io.sluice.hub.call.Grant;
import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.json.Errors;
import io.sluice.hub.json.MethodSpec;
import io.sluice.hub.token.ApiTokens;
import io.sluice.persistence.token.BudgetTable;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** The tokens that callers other than the owner use. */
public record TokenMethods(Chains chains, ApiTokens tokens) implements Methods {
  public CompletableFuture<CreatedToken> create(CreateToken request) {
    String name = Errors.parse("name", request.name(), ApiTokens::checkName);
    Set<Scope> scopes = Set.copyOf(request.scopes());
    List<BudgetTable.Row> budgets =
        budgetsOf(name, requireNonNullElse(request.budgets(), List.of()));
    if (scopes.isEmpty() || (scopes.contains(Scope.ADMIN) && scopes.size() > 1)) {
      throw Errors.invalid("scopes", "expected admin alone, or some of read, invoice and pay");
    }
    if (scopes.contains(Scope.PAY) == budgets.isEmpty()) {
      throw Errors.invalid(
          "budgets",
          budgets.isEmpty() ? "the scope pay needs a budget" : "only the scope pay has a budget");
    }
    if (budgets.stream().map(row -> Map.entry(row.chainId(), row.asset())).distinct().count()
        < budgets.size()) {
      throw Errors.invalid("budgets", "an asset is named twice");
    }
    return tokens
        .create(name, scopes, budgets, request.expirySeconds())
        .thenApply(
            made ->
                made.orElseThrow(() -> Errors.invalid("name", "a token is already called " + name)))
        .thenApply(made -> new CreatedToken(made.text(), show(made.listed())));
  }

  public CompletableFuture<List<TokenInfo>> list(ListTokens request) {
    return tokens.all().thenApply(all -> all.stream().map(TokenMethods::show).toList());
  }

  public CompletableFuture<OwnToken> own(GetOwnToken request, Caller caller) {
    Grant grant = caller.grant();
    return CompletableFuture.completedFuture(
        new OwnToken(
            grant.name(),
            grant.scopes().stream().sorted().toList(),
            SPECS.values().stream()
                .filter(spec -> grant.hasAny(spec.scopes()))
                .map(MethodSpec::name)
                .sorted()
                .toList()));
  }

  public CompletableFuture<RevokedToken> revoke(RevokeToken request) {
    String name = Errors.parse("name", request.name(), ApiTokens::checkName);
    return tokens.revoke(name).thenApply(gone -> new RevokedToken(name));
  }

  private List<BudgetTable.Row> budgetsOf(String token, List<TokenBudget> budgets) {
    List<BudgetTable.Row> rows = new ArrayList<>();
    for (TokenBudget budget : budgets) {
      Chain chain =
          Parameters.chain(chains, budget.chainId(), "budgets[" + rows.size() + "].chainId");
      Asset asset = Parameters.asset(chains, chain, budget.assetId());
      rows.add(
          new BudgetTable.Row(
              token, asset.ledger().chainId(), asset.token(), budget.amount(), Amount.ZERO));
    }
    return rows;
  }

  private static TokenInfo show(ApiTokens.Listed token) {
    return new TokenInfo(
        token.row().name(),
        Scope.named(token.row().scopes()),
        token.budgets().stream()
            .map(
                budget ->
                    new TokenSpending(
                        budget.chainId(), budget.asset(), budget.allowed(), budget.spent()))
            .toList(),
        token.row().expiresAt(),
        token.row().createdAt());
  }
}

package io.sluice.hub.methods;

import static io.sluice.hub.call.Schema.INTEGER;
import static io.sluice.hub.call.Schema.OBJECT;
import static io.sluice.hub.call.Schema.TEXT;
import static io.sluice.hub.methods.Shapes.ADDRESS;
import static io.sluice.hub.methods.Shapes.AMOUNT;
import static io.sluice.hub.methods.Shapes.NUMBER;
import static io.sluice.hub.methods.Shapes.TIME;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.call.Params;
import io.sluice.hub.call.RpcMethod;
import io.sluice.hub.call.Schema;
import io.sluice.hub.call.Scope;
import io.sluice.hub.call.Spec;
import io.sluice.hub.json.Json;
import io.sluice.hub.token.ApiTokens;
import io.sluice.persistence.token.BudgetTable;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** The tokens that callers other than the owner use. */
record TokenMethods(Api.Backend node) {
  private static final int MAX_BUDGETS = 100;
  private static final Schema SCOPES = Schema.oneOf(Scope.values()).list();
  private static final Schema BUDGET = OBJECT.with("assetId", ADDRESS).with("amount", AMOUNT);
  private static final Schema TOKEN =
      OBJECT
          .with("name", TEXT)
          .with("scopes", SCOPES)
          .with("createdAt expiresAt?", TIME)
          .with("budgets", BUDGET.with("chainId", INTEGER).with("spent", AMOUNT).list());

  static final List<RpcMethod<TokenMethods>> ALL =
      List.of(
          Spec.of("token_create", "Makes an API token. Its text is given only this once.")
              .takes(
                  OBJECT
                      .with("name", TEXT)
                      .with("scopes", SCOPES)
                      .with("budgets?", BUDGET.with("chainId?", NUMBER).list())
                      .with("expirySeconds?", NUMBER))
              .gives(TOKEN.with("token", TEXT))
              .by(TokenMethods::create),
          Spec.of("token_list", "Lists the tokens, and what each has spent.")
              .gives(TOKEN.named("Token").list())
              .by(TokenMethods::list),
          Spec.of("token_revoke", "Ends a token, on open connections too.")
              .takes(OBJECT.with("name", TEXT))
              .gives(OBJECT.with("name", TEXT))
              .by(TokenMethods::revoke));

  private CompletableFuture<JsonNode> create(Params params) {
    String name = params.parse("name", ApiTokens::checkName);
    Set<Scope> scopes =
        Set.copyOf(
            params.each(
                "scopes",
                Scope.values().length,
                (list, item) ->
                    Inputs.choice(list, item, Scope.values())
                        .orElseThrow(() -> list.invalid(item, "required"))));
    List<BudgetTable.Row> budgets =
        params.has("budgets")
            ? params.each("budgets", MAX_BUDGETS, (list, item) -> budget(name, list.object(item)))
            : List.of();
    if (scopes.isEmpty() || (scopes.contains(Scope.ADMIN) && scopes.size() > 1)) {
      throw params.invalid("scopes", "expected admin alone, or some of read, invoice and pay");
    }
    if (scopes.contains(Scope.PAY) == budgets.isEmpty()) {
      throw params.invalid(
          "budgets",
          budgets.isEmpty() ? "the scope pay needs a budget" : "only the scope pay has a budget");
    }
    if (budgets.stream().map(row -> Map.entry(row.chainId(), row.asset())).distinct().count()
        < budgets.size()) {
      throw params.invalid("budgets", "an asset is named twice");
    }
    return node.tokens()
        .create(name, scopes, budgets, Inputs.seconds(params, "expirySeconds", 1).orElse(null))
        .thenApply(
            made ->
                // The token comes first, as Jetty logs the last bytes of an answer at debug level.
                made.<JsonNode>map(
                        token ->
                            Json.object().put("token", token.text()).setAll(show(token.listed())))
                    .orElseThrow(
                        () -> params.invalid("name", "a token is already called " + name)));
  }

  private CompletableFuture<JsonNode> list(Params unused) {
    return node.tokens().all().thenApply(all -> Json.array(all.stream().map(TokenMethods::show)));
  }

  private CompletableFuture<JsonNode> revoke(Params params) {
    String name = params.parse("name", ApiTokens::checkName);
    return node.tokens().revoke(name).thenApply(gone -> Json.object().put("name", name));
  }

  private BudgetTable.Row budget(String token, Params budget) {
    Asset asset = node.assetOf(budget, node.chainOf(budget));
    return new BudgetTable.Row(
        token,
        asset.ledger().chainId(),
        asset.token(),
        Inputs.positive(budget, "amount"),
        Amount.ZERO);
  }

  private static ObjectNode show(ApiTokens.Listed token) {
    ObjectNode json = Json.object().put("name", token.row().name());
    json.set("scopes", Json.texts(token.row().scopes()));
    json.set(
        "budgets",
        Json.array(
            token.budgets().stream()
                .map(
                    budget ->
                        Json.object()
                            .put("chainId", budget.chainId())
                            .put("assetId", budget.asset().toString())
                            .put("amount", budget.allowed().toString())
                            .put("spent", budget.spent().toString()))));
    Optional.ofNullable(token.row().expiresAt())
        .ifPresent(time -> json.put("expiresAt", time.toString()));
    return json.put("createdAt", token.row().createdAt().toString());
  }
}

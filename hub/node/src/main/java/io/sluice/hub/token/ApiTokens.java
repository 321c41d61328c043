package io.sluice.hub.token;

import io.sluice.api.Scope;
import io.sluice.hub.call.Grant;
import io.sluice.hub.time.Scheduler;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.token.BudgetTable;
import io.sluice.persistence.token.TokenTable;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Bytes32;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Makes, lists and revokes tokens. A change holds on every machine by the time that it is answered.
 */
public record ApiTokens(Database database, Scheduler scheduler) {
  static final String PREFIX = "sluice_";

  private static final int MOST = 1_000;
  private static final SecureRandom RANDOM = new SecureRandom();

  /** After this, no machine goes on with the tokens that it read before a change. */
  private static final Duration UNTIL_KNOWN = TokenCheck.CACHE_TIME.plusMillis(10);

  /** A token as it is listed. */
  public record Listed(TokenTable.Row row, List<BudgetTable.Row> budgets) {}

  /** A new token, with the only copy of its text. */
  public record Made(Listed listed, String text) {
    @Override
    public String toString() {
      return listed.row().name();
    }
  }

  public static String checkName(String name) {
    if (!name.matches("[A-Za-z0-9][A-Za-z0-9._-]{0,63}") || name.equals(Grant.OWNER.name())) {
      throw new IllegalArgumentException(
          "expected up to 64 letters, digits, dots, dashes or underscores, and not owner");
    }
    return name;
  }

  /** Empty if the name is taken. */
  public CompletableFuture<Optional<Made>> create(
      String name, Set<Scope> scopes, List<BudgetTable.Row> budgets, @Nullable Duration life) {
    String text = PREFIX + HexFormat.of().formatHex(Bytes32.random(RANDOM).toBytes());
    Instant now = scheduler.now().truncatedTo(ChronoUnit.MILLIS);
    TokenTable.Row row =
        new TokenTable.Row(
            name,
            TokenCheck.hash(text),
            scopes.stream().sorted().map(Scope::toString).toList(),
            now,
            life == null ? null : now.plus(life));
    return database
        .write(
            handle -> {
              TokenTable.deleteExpired(handle, now);
              if (TokenTable.all(handle).size() >= MOST) {
                throw Reason.LIMIT_EXCEEDED.exception(
                    "the limit is " + MOST + " tokens: revoke one");
              }
              boolean made = TokenTable.insert(handle, row);
              if (made) {
                budgets.forEach(budget -> BudgetTable.insert(handle, budget));
              }
              return made;
            })
        .thenCompose(this::onceKnown)
        .thenApply(
            made ->
                made ? Optional.of(new Made(new Listed(row, budgets), text)) : Optional.empty());
  }

  public CompletableFuture<List<Listed>> all() {
    return database.read(
        handle -> {
          Map<String, List<BudgetTable.Row>> budgets =
              BudgetTable.all(handle).stream()
                  .collect(Collectors.groupingBy(BudgetTable.Row::token));
          return TokenTable.all(handle).stream()
              .filter(row -> row.isLive(scheduler.now()))
              .map(row -> new Listed(row, budgets.getOrDefault(row.name(), List.of())))
              .toList();
        });
  }

  public CompletableFuture<?> revoke(String name) {
    return database
        .write(handle -> TokenTable.delete(handle, name))
        .thenCompose(this::onceKnown)
        .thenAccept(
            found -> {
              if (!found) {
                throw Reason.UNKNOWN_TOKEN.exception("there is no token called " + name);
              }
            });
  }

  private CompletableFuture<Boolean> onceKnown(boolean changed) {
    return scheduler.delay(UNTIL_KNOWN).thenApply(later -> changed);
  }
}

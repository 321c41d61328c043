package io.sluice.hub.stream;

import io.sluice.api.Scope;
import io.sluice.persistence.token.TokenTable;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.stream.Agreement;
import io.sluice.protocol.stream.SpendLimits;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Ties each consumer's stream to the API token that opened it: when that ends, so does paying. */
record StreamTokens(StreamServices node) {
  /** Empty if the owner opened it. */
  static Optional<String> nameIn(Agreement agreement) {
    return Optional.ofNullable(agreement.limits()).map(SpendLimits::spender);
  }

  /** The token whose budget pays the next bill, if any. It fails if the stream's has ended. */
  CompletableFuture<Optional<String>> budgetFor(Agreement agreement) {
    String name = nameIn(agreement).orElse(null);
    if (name == null) {
      return CompletableFuture.completedFuture(Optional.empty());
    }
    return node.database()
        .read(handle -> TokenTable.find(handle, name))
        .thenApplyAsync(
            found -> {
              TokenTable.Row token =
                  found
                      .filter(row -> stillStandsFor(row, agreement, node.now()))
                      .orElseThrow(
                          () -> Reason.UNAUTHORIZED.exception("the stream's token has ended"));
              return token.scopes().contains(Scope.ADMIN.toString())
                  ? Optional.empty()
                  : Optional.of(name);
            },
            node.scheduler());
  }

  /**
   * Stops those whose token has ended, so that their providers serve nothing more on credit. The
   * streams are listed before the tokens are read, so none is newer than the reading.
   */
  CompletableFuture<?> stopEnded(List<ConsumerSide> sides) {
    List<ConsumerSide> underTokens =
        sides.stream().filter(side -> nameIn(side.agreement()).isPresent()).toList();
    return underTokens.isEmpty()
        ? CompletableFuture.completedFuture(null)
        : node.database()
            .read(TokenTable::all)
            .thenAcceptAsync(rows -> stopEnded(underTokens, rows), node.scheduler());
  }

  private void stopEnded(List<ConsumerSide> underTokens, List<TokenTable.Row> rows) {
    Map<String, TokenTable.Row> tokens =
        rows.stream().collect(Collectors.toMap(TokenTable.Row::name, Function.identity()));
    for (ConsumerSide side : underTokens) {
      Agreement agreement = side.agreement();
      if (nameIn(agreement)
          .map(tokens::get)
          .filter(token -> stillStandsFor(token, agreement, node.now()))
          .isEmpty()) {
        side.onTokenEnded();
      }
    }
  }

  /** A token that is younger than the stream only has the name of the one that opened it. */
  private static boolean stillStandsFor(TokenTable.Row token, Agreement agreement, Instant now) {
    return token.isLive(now) && !token.createdAt().isAfter(agreement.openedAt());
  }
}

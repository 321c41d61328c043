package io.sluice.hub.token;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.sluice.hub.call.Credentials;
import io.sluice.hub.call.Grant;
import io.sluice.hub.call.Scope;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.token.TokenTable;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Hashes;
import java.nio.charset.StandardCharsets;
import java.time.Clock;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Tells whose a token is. Strangers can cause only a few reads a second, and a database outage
 * never locks the owner out.
 */
public final class TokenCheck implements Credentials {
  /** How long a machine may go on with what it has read. */
  static final Duration MEMORY = Duration.ofMillis(200);

  private static final Duration PATIENCE = Duration.ofSeconds(5);

  private final Bytes32 ownersHash;
  private final Database database;
  private final Clock clock;
  private @Nullable Reading last;

  /** A read of all tokens, and the same with a limit on the wait. */
  private record Reading(
      long beganNanos,
      CompletableFuture<?> read,
      CompletableFuture<Map<Bytes32, TokenTable.Row>> inTime) {}

  public TokenCheck(String ownersToken, Database database, Clock clock) {
    this.ownersHash = hash(ownersToken);
    this.database = database;
    this.clock = clock;
  }

  /** Only hashes are compared, so timing shows neither a token nor its length. */
  static Bytes32 hash(String token) {
    return Hashes.sha256(token.getBytes(StandardCharsets.UTF_8));
  }

  @Override
  public CompletableFuture<Grant> check(String token) {
    Bytes32 hash = hash(token);
    if (hash.equals(ownersHash)) {
      return completedFuture(Grant.OWNER);
    }
    if (!token.startsWith(ApiTokens.PREFIX)) {
      return CompletableFuture.failedFuture(unknown());
    }
    return readSince(System.nanoTime() - MEMORY.toNanos())
        .thenApply(
            all ->
                Optional.ofNullable(all.get(hash))
                    .filter(row -> row.isLive(clock.instant()))
                    .map(TokenCheck::grantOf)
                    .orElseThrow(TokenCheck::unknown));
  }

  private synchronized CompletableFuture<Map<Bytes32, TokenTable.Row>> readSince(long nanos) {
    if (last != null && last.beganNanos() - nanos >= 0) {
      return last.inTime();
    }
    if (last != null && !last.read().isDone()) {
      return last.inTime().thenComposeAsync(old -> readSince(nanos));
    }
    long began = System.nanoTime();
    CompletableFuture<Map<Bytes32, TokenTable.Row>> read =
        database.read(
            handle ->
                TokenTable.all(handle).stream()
                    .collect(Collectors.toMap(TokenTable.Row::hash, row -> row)));
    last =
        new Reading(
            began,
            read,
            // The calls that wait for it must not go on in the database's thread.
            read.thenApplyAsync(all -> all)
                .orTimeout(PATIENCE.toMillis(), TimeUnit.MILLISECONDS)
                .exceptionallyCompose(
                    error ->
                        CompletableFuture.failedFuture(
                            Reason.BUSY.exception("the node cannot read its tokens now"))));
    return last.inTime();
  }

  private static Grant grantOf(TokenTable.Row row) {
    return new Grant(
        row.name(),
        Stream.of(Scope.values())
            .filter(scope -> row.scopes().contains(scope.toString()))
            .collect(Collectors.toSet()));
  }

  private static RefusedException unknown() {
    return Reason.UNAUTHORIZED.exception(
        "send a token that the node knows, such as the one in its api-token file, as Authorization: Bearer TOKEN");
  }
}

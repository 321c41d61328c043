package io.sluice.hub.token;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.sluice.hub.call.Credentials;
import io.sluice.hub.call.Grant;
import io.sluice.hub.time.Scheduler;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.token.TokenTable;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.paste.Pasted;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Hashes;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Finds the grant of a token. Strangers can cause only a few reads of the database a second, and an
 * outage of it never locks the owner out.
 */
public final class TokenCheck implements Credentials {
  /** How long a machine may go on with the tokens that it has read. */
  static final Duration CACHE_TIME = Duration.ofMillis(200);

  private static final Duration READ_LIMIT = Duration.ofSeconds(5);

  private final Bytes32 ownersHash;
  private final Database database;
  private final Scheduler scheduler;
  private final AtomicReference<@Nullable Reading> last = new AtomicReference<>();

  /**
   * One read of all tokens.
   *
   * @param over completes when the database has answered, however late
   * @param tokens fails if that takes too long
   */
  private record Reading(
      long beganNanos,
      CompletableFuture<Boolean> over,
      CompletableFuture<Map<Bytes32, TokenTable.Row>> tokens) {}

  public TokenCheck(String ownersToken, Database database, Scheduler scheduler) {
    this.ownersHash = hash(ownersToken);
    this.database = database;
    this.scheduler = scheduler;
  }

  /** Only hashes are compared, so timing shows neither a token nor its length. */
  static Bytes32 hash(String token) {
    return Hashes.sha256(token.getBytes(StandardCharsets.UTF_8));
  }

  @Override
  public CompletableFuture<Grant> check(String given) {
    String token = Pasted.token(given);
    Bytes32 hash = hash(token);
    if (hash.equals(ownersHash) || (!token.equals(given) && hash(given).equals(ownersHash))) {
      return completedFuture(Grant.OWNER);
    }
    if (!token.startsWith(ApiTokens.PREFIX)) {
      return failedFuture(unknown());
    }
    return readSince(scheduler.nanoTime() - CACHE_TIME.toNanos())
        .exceptionallyCompose(
            error -> failedFuture(Reason.BUSY.exception("the node cannot read its tokens now")))
        .thenApply(
            all ->
                Optional.ofNullable(all.get(hash))
                    .filter(row -> row.isLive(scheduler.now()))
                    .map(row -> Grant.of(row.name(), row.scopes()))
                    .orElseThrow(TokenCheck::unknown));
  }

  /** The tokens by their hashes, from a read that began no earlier. One read runs at a time. */
  private CompletableFuture<Map<Bytes32, TokenTable.Row>> readSince(long nanos) {
    Reading known = last.get();
    if (known != null && known.beganNanos() - nanos >= 0) {
      return known.tokens();
    }
    if (known != null && !known.over().isDone()) {
      return known.tokens().thenComposeAsync(old -> readSince(nanos), scheduler);
    }
    Reading next =
        new Reading(scheduler.nanoTime(), new CompletableFuture<>(), new CompletableFuture<>());
    return last.compareAndSet(known, next) ? start(next) : readSince(nanos);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Every outcome goes to the reading.
  private CompletableFuture<Map<Bytes32, TokenTable.Row>> start(Reading reading) {
    completedFuture(database)
        .thenCompose(open -> open.read(TokenTable::all))
        .thenApply(
            rows -> rows.stream().collect(Collectors.toMap(TokenTable.Row::hash, row -> row)))
        // The calls that wait for it must not go on in the database's thread.
        .whenCompleteAsync(
            (all, error) -> {
              reading.over().complete(true);
              if (error == null) {
                reading.tokens().complete(all);
              } else {
                reading.tokens().completeExceptionally(error);
              }
            });
    return scheduler.failAfter(READ_LIMIT, reading.tokens());
  }

  private static RefusedException unknown() {
    return Reason.UNAUTHORIZED.exception(
        "send a token that the node knows, such as the one in its api-token file, as Authorization: Bearer TOKEN");
  }
}

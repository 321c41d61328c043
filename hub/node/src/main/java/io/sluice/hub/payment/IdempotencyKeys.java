package io.sluice.hub.payment;

import io.sluice.hub.channel.DataLosses;
import io.sluice.persistence.chain.OutboxTables;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.history.IdempotencyKeyTable;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.stream.StreamId;
import io.sluice.protocol.value.PaymentId;
import java.time.Instant;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/** Lets a caller's id stand for one deposit, send, claim or stream. Payments have their own ids. */
public record IdempotencyKeys(Database database, DataLosses losses) {
  /**
   * What to give the outbox, which mines at most one transaction for a key.
   *
   * @param submitted whether the outbox has it already, so that no check may refuse it any more
   */
  public record OutboxKey(String value, boolean submitted) {}

  /**
   * Stores the id first. With none, the call is one of its own.
   *
   * @param earliestUse when the channel that the call names was opened, or else the epoch
   */
  public CompletableFuture<OutboxKey> forChainCall(
      @Nullable PaymentId id, long chainId, String terms, Instant earliestUse) {
    return id == null
        ? CompletableFuture.completedFuture(new OutboxKey("call:" + UUID.randomUUID(), false))
        : database.write(handle -> claim(handle, id, chainId, chainId + " " + terms, earliestUse));
  }

  /** The stream that was opened under this id. */
  public CompletableFuture<Optional<StreamId>> stream(PaymentId id, String terms) {
    return database.read(
        handle -> find(handle, id, terms, Instant.EPOCH).map(IdempotencyKeyTable.Use::stream));
  }

  /** For the write that stores a new stream. Of two at once under one id, it refuses the second. */
  public static BiConsumer<Handle, StreamId> takenByStream(PaymentId id, String terms) {
    return (handle, stream) -> {
      if (IdempotencyKeyTable.find(handle, id, terms).isPresent()) {
        throw Reason.BUSY.exception("another call has just used the id " + id + "; try again");
      }
      IdempotencyKeyTable.insert(handle, id, terms, stream);
    };
  }

  private Optional<IdempotencyKeyTable.Use> find(
      Handle handle, PaymentId id, String terms, Instant earliestUse) {
    Optional<IdempotencyKeyTable.Use> earlier = IdempotencyKeyTable.find(handle, id, terms);
    if (earlier.isEmpty()) {
      losses.doubtAbout(id, earliestUse).ifPresent(Failure::raise);
    }
    return earlier;
  }

  private OutboxKey claim(
      Handle handle, PaymentId id, long chainId, String terms, Instant earliestUse) {
    String key = "id:" + id;
    Optional<IdempotencyKeyTable.Use> earlier = find(handle, id, terms, earliestUse);
    if (earlier.isEmpty()) {
      IdempotencyKeyTable.insert(handle, id, terms, null);
      return new OutboxKey(key, false);
    }
    boolean submitted = OutboxTables.isSubmitted(handle, chainId, key);
    if (!submitted && earlier.get().beforeLoss()) {
      throw Reason.HISTORY_LOST.exception(
          "the node has lost data since the id "
              + id
              + " was used, so only the chain shows whether that call was made");
    }
    return new OutboxKey(key, submitted);
  }
}

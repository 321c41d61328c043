package io.sluice.hub.payment;

import io.sluice.hub.channel.Channels;
import io.sluice.hub.payment.Invoices.Status;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.payment.InvoiceState;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.Handling;
import io.sluice.protocol.state.IncomingLock;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.TransferId;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Predicate;

/** Finds out from the channels how an invoice stands whose locks have been given its secret. */
final class TakenInvoices {
  /**
   * How long a caller waits for a lock whose secret is out to be settled. Mostly it is in a moment.
   */
  private static final Duration SETTLING_PATIENCE = Duration.ofSeconds(2);

  private final Function<LockHash, CompletableFuture<InvoiceState>> stored;
  private final Set<LockHash> awaited = ConcurrentHashMap.newKeySet();

  TakenInvoices(Function<LockHash, CompletableFuture<InvoiceState>> stored) {
    this.stored = stored;
  }

  /** The invoice is paid only if every one of its locks is. */
  CompletableFuture<Status> statusOf(InvoiceState state, Channels channels) {
    CompletableFuture<Status> all = CompletableFuture.completedFuture(Status.PAID);
    for (InvoiceState.Claimant claimant : state.claimants()) {
      all =
          all.thenCompose(
              soFar ->
                  soFar == Status.PAID
                      ? askChannel(state.lockHash(), claimant, channels)
                      : CompletableFuture.completedFuture(soFar));
    }
    return all;
  }

  /** Only the lock's channel knows whether it has secured the lock, which then counts as paid. */
  private CompletableFuture<Status> askChannel(
      LockHash hash, InvoiceState.Claimant claimant, Channels channels) {
    return stateOnceSettled(channels, claimant.channel(), hash)
        .thenCompose(
            channel ->
                statusIn(channel, hash, claimant.lock())
                    .map(CompletableFuture::completedFuture)
                    // The lock has ended since the first read, and the history has its outcome.
                    .orElseGet(
                        () ->
                            stored
                                .apply(hash)
                                .thenApply(ended -> statusAfter(ended, claimant.lock()))));
  }

  private static Status statusAfter(InvoiceState state, TransferId ended) {
    return switch (state.stage()) {
      case PAID -> Status.PAID;
      case LAPSED -> Status.EXPIRED;
      case OPEN, UNKNOWN, HELD, CANCELLED -> Status.UNKNOWN;
      case TAKEN ->
          switch (state.claimant(ended).orElseThrow().status()) {
            case SUCCEEDED -> Status.PAID;
            case FAILED -> Status.EXPIRED;
            case PENDING -> Status.UNKNOWN;
          };
    };
  }

  /** Empty once the channel has nothing more to say of the lock. */
  static Optional<Status> statusIn(ChannelState channel, LockHash hash, TransferId lock) {
    Predicate<Lock> isIt = other -> other.hash().equals(hash) && idOf(channel, other).equals(lock);
    for (IncomingLock incoming : channel.incoming().locks().values()) {
      if (isIt.test(incoming.lock())) {
        return Optional.of(statusOf(incoming));
      }
    }
    for (Report report : channel.reports().waiting().values()) {
      if (report instanceof Report.LockEnded ended && isIt.test(ended.lock())) {
        return Optional.of(ended.failure() == null ? Status.PAID : Status.EXPIRED);
      }
    }
    return Optional.empty();
  }

  /** A payer that has the secret may still settle, even after the lock's expiry. */
  private static Status statusOf(IncomingLock incoming) {
    if (incoming.handling() instanceof Handling.Claimed) {
      return Status.PAID;
    }
    return incoming.handling() instanceof Handling.Failed && incoming.secret() == null
        ? Status.EXPIRED
        : Status.OPEN;
  }

  /** Only one caller waits for a lock, so that repeating its proof holds up nobody else. */
  private CompletableFuture<ChannelState> stateOnceSettled(
      Channels channels, ChannelId id, LockHash hash) {
    return channels
        .state(id)
        .thenCompose(
            now ->
                isSettling(now, hash) && awaited.add(hash)
                    ? channels
                        .await(id, later -> !isSettling(later, hash), SETTLING_PATIENCE)
                        .whenComplete((state, error) -> awaited.remove(hash))
                    : CompletableFuture.completedFuture(now));
  }

  private static boolean isSettling(ChannelState channel, LockHash hash) {
    return channel.incoming().locks().values().stream()
        .anyMatch(
            incoming ->
                incoming.handling() instanceof Handling.Asked
                    && incoming.lock().hash().equals(hash));
  }

  private static TransferId idOf(ChannelState channel, Lock lock) {
    return TransferId.of(channel.id(), channel.counterparty(), lock.id());
  }
}

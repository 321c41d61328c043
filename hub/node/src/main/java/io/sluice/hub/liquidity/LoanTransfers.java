package io.sluice.hub.liquidity;

import io.sluice.hub.channel.Channels;
import io.sluice.hub.payment.Deposits;
import io.sluice.hub.payment.Payments;
import io.sluice.hub.payment.Planner;
import io.sluice.hub.time.Faults;
import io.sluice.hub.time.Scheduler;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.node.LiquidityTable;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.PaymentId;
import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Makes each pending move once: it is stored first, and its id is the key of its transaction. */
public final class LoanTransfers {
  private static final Logger LOG = LoggerFactory.getLogger(LoanTransfers.class);

  private static final Duration PATIENCE = Duration.ofMinutes(10);

  /**
   * These refusals are temporary, and an earlier try may have worked, so the move is tried again.
   */
  private static final Set<Reason> PASSING =
      EnumSet.of(Reason.BUSY, Reason.CHAIN_UNREACHABLE, Reason.CHAIN_STALE);

  private final Scheduler scheduler;
  private final Deposits deposits;
  private final Channels channels;
  private final Planner planner;
  private final Payments payments;
  private final Database database;
  private final Set<String> underWay = ConcurrentHashMap.newKeySet();
  private final Queue<Ended> ended = new ConcurrentLinkedQueue<>();

  /** How a withdrawal fails that its party has rejected, or has left just before. */
  private static final Set<Reason> BY_THE_PARTY =
      EnumSet.of(Reason.TRANSACTION_FAILED, Reason.PEER_OFFLINE);

  /** A move whose end is stored. */
  record Ended(LiquidityTable.Row row, @Nullable Reason failure) {
    boolean made() {
      return failure == null;
    }

    boolean isRefusedWithdrawal() {
      return !row.move().isDeposit() && BY_THE_PARTY.contains(failure);
    }
  }

  public LoanTransfers(
      Scheduler scheduler,
      Deposits deposits,
      Channels channels,
      Planner planner,
      Payments payments,
      Database database) {
    this.scheduler = scheduler;
    this.deposits = deposits;
    this.channels = channels;
    this.planner = planner;
    this.payments = payments;
    this.database = database;
  }

  /** Does nothing for a move that is under way, or has ended and is not forgotten. */
  void make(LiquidityTable.Row row) {
    if (!underWay.add(row.id())) {
      return;
    }
    ChannelId id = row.move().channel();
    CompletableFuture<?> work =
        database
            .write(handle -> LiquidityTable.start(handle, row))
            .thenCompose(saved -> channels.state(id))
            .thenCompose(
                channel -> row.move().isDeposit() ? deposit(row, channel) : withdraw(row, channel))
            .thenCompose(made -> Faults.afterStart("the move", finish(row)))
            .exceptionallyCompose(error -> giveUpIfFailed(row, error))
            .whenComplete(
                (end, error) -> {
                  if (error == null) {
                    ended.add(end);
                  } else {
                    underWay.remove(row.id());
                  }
                });
    scheduler.background().watch("moving a loan", work, Reason.TIMED_OUT);
  }

  List<Ended> ended() {
    return List.copyOf(ended);
  }

  void forget(Ended counted) {
    ended.remove(counted);
    underWay.remove(counted.row().id());
  }

  /** Until the channel has seen the move, a waiting forward would ask for a second one. */
  private CompletableFuture<Ended> finish(LiquidityTable.Row row) {
    return channels
        .state(row.move().channel())
        .thenCompose(
            channel ->
                row.move().isDeposit()
                    ? channels.reconcile(channel.params())
                    : CompletableFuture.completedFuture(channel))
        .thenCompose(seen -> database.write(handle -> LiquidityTable.finish(handle, row)))
        .thenApply(first -> new Ended(row, null));
  }

  /** One that the outbox has is followed to its end, whatever has become of the channel. */
  private CompletableFuture<Void> deposit(LiquidityTable.Row row, ChannelState channel) {
    Amount amount = new Amount(row.move().amount());
    return deposits
        .isSubmitted(row.id(), channel)
        .thenCompose(
            submitted -> {
              if (!submitted && channel.status() != ChannelStatus.OPEN) {
                throw Reason.CHANNEL_NOT_OPEN.exception("the channel is " + channel.status());
              }
              LOG.info("Lending {} of {} in channel {}", amount, row.token(), channel.id());
              return deposits.send(row.id(), channel, row.token(), amount).thenRun(() -> {});
            });
  }

  private CompletableFuture<Void> withdraw(LiquidityTable.Row row, ChannelState channel) {
    Input.Withdraw command =
        new Input.Withdraw(
            new PaymentId(row.id()),
            row.token(),
            new Amount(row.move().amount().negate()),
            channel.self(),
            null);
    return payments
        .start(planner.withdrawal(channel.id(), command))
        .thenCompose(payment -> payments.await(payment, PATIENCE))
        .thenAccept(
            payment -> {
              if (payment.isPending()) {
                throw Reason.TIMED_OUT.exception("the withdrawal goes on");
              }
              Failure failure = payment.result().failure();
              if (failure != null) {
                throw Reason.TRANSACTION_FAILED.exception(failure.detail());
              }
            });
  }

  private CompletableFuture<Ended> giveUpIfFailed(LiquidityTable.Row row, Throwable error) {
    Optional<RefusedException> refusal =
        RefusedException.certainIn(error).filter(known -> !PASSING.contains(known.reason()));
    if (refusal.isEmpty()) {
      return CompletableFuture.failedFuture(error);
    }
    LOG.warn(
        "Moving {} of {} into channel {} failed: {}",
        row.move().amount(),
        row.token(),
        row.move().channel(),
        refusal.get().getMessage());
    return database
        .write(handle -> LiquidityTable.delete(handle, row))
        .thenApply(gone -> new Ended(row, refusal.get().reason()));
  }
}

package io.sluice.hub.liquidity;

import io.sluice.hub.channel.Channels;
import io.sluice.hub.payment.Deposits;
import io.sluice.hub.payment.Payments;
import io.sluice.hub.payment.Planner;
import io.sluice.hub.time.Faults;
import io.sluice.hub.time.Scheduler;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.node.LiquidityTable;
import io.sluice.persistence.node.LiquidityTable.Move;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.PaymentId;
import java.time.Duration;
import java.util.EnumSet;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Makes each pending move once: it is stored first, and its id is the key of its transaction. */
public final class LoanTransfers {
  private static final Logger LOG = LoggerFactory.getLogger(LoanTransfers.class);
  private static final Duration PATIENCE = Duration.ofMinutes(1);

  /**
   * These refusals are temporary, and an earlier try may have worked, so the move is tried again.
   */
  private static final Set<Reason> PASSING = EnumSet.of(Reason.BUSY, Reason.CHAIN_UNREACHABLE);

  private final Scheduler scheduler;
  private final Lender lender;
  private final Deposits deposits;
  private final Channels channels;
  private final Planner planner;
  private final Payments payments;
  private final Database database;
  private final Set<String> underWay = ConcurrentHashMap.newKeySet();

  public LoanTransfers(
      Scheduler scheduler,
      Lender lender,
      Deposits deposits,
      Channels channels,
      Planner planner,
      Payments payments,
      Database database) {
    this.scheduler = scheduler;
    this.lender = lender;
    this.deposits = deposits;
    this.channels = channels;
    this.planner = planner;
    this.payments = payments;
    this.database = database;
  }

  void advance() {
    for (Move move : lender.loans().pending()) {
      if (underWay.add(move.id())) {
        scheduler
            .background()
            .watch(
                "moving a loan",
                database
                    .write(handle -> LiquidityTable.save(handle, move))
                    .thenCompose(saved -> channels.state(move.channel()))
                    .thenCompose(
                        channel ->
                            move.amount().signum() > 0
                                ? deposit(move, channel)
                                : withdraw(move, channel))
                    .thenCompose(made -> finish(move))
                    .exceptionallyCompose(error -> giveUpIfFailed(move, error))
                    .whenComplete((ended, error) -> underWay.remove(move.id())),
                Reason.TIMED_OUT);
      }
    }
  }

  CompletableFuture<Void> finish(Move move) {
    Move made =
        new Move(move.id(), move.channel(), move.chainId(), move.token(), move.amount(), false);
    return database
        .write(handle -> LiquidityTable.save(handle, made))
        .thenRun(() -> lender.change(loans -> loans.with(made)));
  }

  private CompletableFuture<Void> deposit(Move move, ChannelState channel) {
    if (channel.status() != ChannelStatus.OPEN) {
      if (!lender.loans().mayBeSent(move.id())) {
        throw Reason.CHANNEL_NOT_OPEN.exception("the channel is " + channel.status());
      }
      // It may have been made, so it stays in the count.
      return CompletableFuture.completedFuture(null);
    }
    lender.change(loans -> loans.withSent(move.id()));
    LOG.info(
        "Depositing {} of {} in channel {} for a payment",
        move.amount(),
        move.token(),
        move.channel());
    return deposits
        .send(move.id(), channel, move.token(), new Amount(move.amount()))
        // Until the channel has seen it, a waiting forward would ask for a second deposit.
        .thenCompose(
            mined -> Faults.afterStart("the deposit", channels.reconcile(channel.params())))
        .thenRun(() -> {});
  }

  private CompletableFuture<Void> withdraw(Move move, ChannelState channel) {
    Input.Withdraw command =
        new Input.Withdraw(
            new PaymentId(move.id()),
            move.token(),
            new Amount(move.amount().negate()),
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

  private CompletableFuture<Void> giveUpIfFailed(Move move, Throwable error) {
    Optional<RefusedException> refusal =
        RefusedException.certainIn(error).filter(known -> !PASSING.contains(known.reason()));
    if (refusal.isEmpty()) {
      return CompletableFuture.failedFuture(error);
    }
    LOG.warn(
        "Moving {} of {} into channel {} failed: {}",
        move.amount(),
        move.token(),
        move.channel(),
        refusal.get().getMessage());
    lender.pause(move);
    return database
        .write(handle -> LiquidityTable.delete(handle, move))
        .thenRun(() -> lender.change(loans -> loans.without(move)));
  }
}

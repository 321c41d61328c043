package io.sluice.hub.gasless;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.DepositContracts;
import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.channel.LocalNode;
import io.sluice.hub.time.Cancellable;
import io.sluice.hub.time.Faults;
import io.sluice.hub.time.SerialExecutor;
import io.sluice.persistence.chain.DepositAddressTable;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.node.ChannelRow;
import io.sluice.protocol.chain.ChainView;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.gasless.Allowance;
import io.sluice.protocol.gasless.DepositJob;
import io.sluice.protocol.gasless.DepositQueue;
import io.sluice.protocol.gasless.HubPrices;
import io.sluice.protocol.ledger.Authorization;
import io.sluice.protocol.ledger.DepositTerms;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.ChannelId;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/**
 * Reads the balances that a hub waits for on one chain, and sends the deposits that {@link
 * DepositQueue} picks. A round makes one request for the balances, and ends at the first deposit
 * that it measures and does not send. So strangers cannot raise what it asks of the provider.
 */
final class DepositSubmitter implements AutoCloseable {
  private static final String WORK = "submitting peers' deposits";

  /** Rounds that a new authorisation may start ahead of time. One comes back in five rounds. */
  private static final int EXTRA_ROUNDS = 30;

  private static final int ROUNDS_AFTER_A_FAILURE = 10;
  private static final Failure LATER = Reason.BUSY.because("the hub will try again");

  private final LocalNode local;
  private final Chain chain;
  private final DepositContracts contracts;
  private final Channels channels;
  private final Database database;
  private final Function<Address, Optional<HubPrices>> prices;
  private final long chainId;
  private final Executor serial;
  private final Cancellable timer;
  private volatile boolean exhausted;
  private volatile boolean closed;

  // Only the serial executor touches these.
  private final DepositQueue queue;
  private Allowance extraRounds;
  private boolean inRound;
  private boolean extraWanted;

  /** It blocks. */
  DepositSubmitter(
      LocalNode local,
      Chain chain,
      Channels channels,
      Database database,
      Function<Address, Optional<HubPrices>> prices) {
    this.local = local;
    this.chain = chain;
    this.contracts = chain.deposits();
    this.channels = channels;
    this.database = database;
    this.prices = prices;
    this.chainId = chain.config().ledger().chainId();
    this.serial = new SerialExecutor(local.scheduler(), WORK);
    this.extraRounds =
        new Allowance(EXTRA_ROUNDS, contracts.readInterval().multipliedBy(5), Instant.EPOCH);
    this.queue = database.read(handle -> load(handle, chainId)).join();
    this.timer =
        local
            .scheduler()
            .repeat(
                WORK,
                contracts.readInterval(),
                () -> completedFuture(WORK).thenComposeAsync(unused -> round(), serial));
  }

  /**
   * Completes once an address is stored, or an authorisation queued. It fails with what keeps an
   * authorisation from being sent.
   *
   * @param ifNew why the hub would not take the job today, which does not end one that it has
   */
  CompletableFuture<?> add(DepositJob job, Optional<Failure> ifNew) {
    return completedFuture(job)
        .thenComposeAsync(
            same -> {
              boolean isNew = !queue.has(job);
              ifNew
                  .filter(fault -> isNew)
                  .or(() -> queue.add(job, local.now()))
                  .ifPresent(Failure::raise);
              if (job.authorization() == null) {
                return store(job);
              }
              queue.failureOf(job).ifPresent(Failure::raise);
              extraWanted |= isNew;
              startExtraRound();
              return completedFuture(true);
            },
            serial);
  }

  Optional<String> alarm() {
    return exhausted
        ? Optional.of(
            "On chain %d, so many of peers' deposits have failed that the hub now sends only one in %d minutes."
                .formatted(chainId, DepositQueue.FAILURE_REFILL.toMinutes()))
        : Optional.empty();
  }

  @Override
  public void close() {
    closed = true;
    timer.close();
  }

  private static DepositQueue load(Handle handle, long chainId) {
    DepositQueue queue = new DepositQueue(DepositAddressTable.failuresRepaidAt(handle, chainId));
    for (DepositAddressTable.Row row : DepositAddressTable.watched(handle, chainId)) {
      queue.add(
          new DepositJob(row.channel(), row.token(), row.fee(), row.address(), null),
          row.askedAt());
    }
    return queue;
  }

  private CompletableFuture<Boolean> store(DepositJob job) {
    DepositAddressTable.Row row =
        new DepositAddressTable.Row(
            job.address(), chainId, job.channel(), job.token(), job.fee(), false, local.now());
    return database.write(handle -> DepositAddressTable.add(handle, row));
  }

  private void startExtraRound() {
    if (extraWanted && !inRound && extraRounds.left(local.now()) > 0) {
      extraRounds = extraRounds.spent(local.now());
      local.background().watch(WORK, round());
    }
  }

  private CompletableFuture<Void> round() {
    if (inRound || closed) {
      return completedFuture(null);
    }
    inRound = true;
    extraWanted = false;
    return completedFuture(WORK)
        .thenCompose(unused -> readAndSend())
        .whenCompleteAsync(
            (done, error) -> {
              inRound = false;
              startExtraRound();
            },
            serial);
  }

  private CompletableFuture<Void> readAndSend() {
    exhausted = queue.isExhausted(local.now());
    ChainView view = chain.view();
    if (!view.fresh() || !view.hasGas()) {
      return completedFuture(null);
    }
    Instant minedBy = view.headTime().plus(chain.config().timing().inclusion());
    for (ChannelId ended : queue.prune(id -> rowIs(id, ChannelRow::closed), minedBy)) {
      record(database.write(handle -> DepositAddressTable.stopWatching(handle, ended)));
    }
    List<DepositJob> page = queue.page(id -> rowIs(id, ChannelRow::funded), local.now());
    if (page.isEmpty()) {
      return completedFuture(null);
    }
    return contracts
        .balances(page.stream().map(DepositJob::holding).toList())
        .thenComposeAsync(
            balances -> {
              for (int i = 0; i < page.size(); i++) {
                queue.onBalance(page.get(i), balances.get(i), local.now());
              }
              return sendNext(page);
            },
            serial);
  }

  private CompletableFuture<Void> sendNext(List<DepositJob> read) {
    DepositJob job =
        closed ? null : queue.next(read, this::pricesIfBacked, local.now()).orElse(null);
    if (job == null) {
      return completedFuture(null);
    }
    return channels
        .state(job.channel())
        .thenComposeAsync(channel -> measureAndSend(job, channel), serial)
        .exceptionallyAsync(
            error -> {
              Optional<RefusedException> revert =
                  RefusedException.in(error)
                      .filter(one -> one.reason() == Reason.TRANSACTION_FAILED);
              rest(job, revert.map(RefusedException::failure));
              if (revert.isEmpty()) {
                throw new CompletionException(Faults.causeOf(error));
              }
              return false;
            },
            serial)
        .thenComposeAsync(goOn -> goOn ? sendNext(read) : completedFuture(null), serial);
  }

  /** False if it has asked the provider in vain. */
  private CompletableFuture<Boolean> measureAndSend(DepositJob job, ChannelState channel) {
    if (channel.status() != ChannelStatus.OPEN) {
      queue.pause(
          job,
          Reason.CHANNEL_NOT_OPEN.because("at the hub the channel is " + channel.status()),
          afterRounds(ROUNDS_AFTER_A_FAILURE));
      return completedFuture(true);
    }
    DepositTerms terms =
        new DepositTerms(channel.params(), channel.counterparty(), job.token(), job.fee());
    return contracts
        .measure(terms, job.authorization())
        .thenApplyAsync(
            cost -> {
              boolean sends =
                  pricesIfBacked(job.token())
                      .filter(
                          usual -> queue.onMeasured(job, cost.gas(), usual.at(cost.weiPerGas())))
                      .isPresent();
              if (sends) {
                record(
                    send(job, terms, cost).handleAsync((done, error) -> end(job, error), serial));
              } else {
                // The price in the chain's view may be minutes old, and would pick it again at
                // once.
                queue.pause(job, queue.failureOf(job).orElse(LATER), afterRounds(2));
              }
              return sends;
            },
            serial);
  }

  /** The keys are the same after a restart, so the outbox does not send a deposit twice. */
  private CompletableFuture<?> send(
      DepositJob job, DepositTerms terms, DepositContracts.Cost cost) {
    Authorization signed = job.authorization();
    if (signed != null) {
      String key = "authorized:" + job.token() + ":" + signed.from() + ":" + signed.nonce();
      return contracts.deposit(key, terms, signed, cost);
    }
    return database
        .read(handle -> DepositAddressTable.deposits(handle, job.address()))
        .thenCompose(
            count -> contracts.deposit("arrived:" + job.address() + ":" + count, terms, null, cost))
        .thenCompose(
            hash ->
                database.write(handle -> DepositAddressTable.countDeposit(handle, job.address())));
  }

  private DepositJob end(DepositJob job, @Nullable Throwable error) {
    if (error == null) {
      queue.onEnded(job, null, local.now());
      return job;
    }
    Optional<Failure> lost =
        RefusedException.in(error)
            .map(RefusedException::failure)
            .filter(failure -> failure.reason() == Reason.TRANSACTION_FAILED);
    queue.onEnded(job, lost.orElse(LATER), local.now());
    rest(job, lost);
    if (lost.isPresent()) {
      Instant repaidAt = queue.failuresRepaidAt();
      record(
          database.write(
              handle -> DepositAddressTable.setFailuresRepaidAt(handle, chainId, repaidAt)));
    }
    throw new CompletionException(Faults.causeOf(error));
  }

  private void rest(DepositJob job, Optional<Failure> revert) {
    Duration first = contracts.readInterval().multipliedBy(ROUNDS_AFTER_A_FAILURE);
    revert.ifPresentOrElse(
        why -> queue.restAfterRevert(job, why, local.now(), first),
        () -> queue.pause(job, LATER, afterRounds(1)));
  }

  private Optional<HubPrices> pricesIfBacked(Address token) {
    return chain.view().unbacked().contains(token) ? Optional.empty() : prices.apply(token);
  }

  private boolean rowIs(ChannelId id, Predicate<ChannelRow> test) {
    return channels.directory().find(id).map(ChannelDirectory.Entry::row).filter(test).isPresent();
  }

  private Instant afterRounds(int rounds) {
    return local.now().plus(contracts.readInterval().multipliedBy(rounds));
  }

  private void record(CompletableFuture<?> work) {
    local.background().watch(WORK, work);
  }
}

package io.sluice.hub.gasless;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.sluice.api.event.MovedFunds;
import io.sluice.api.event.NodeEvent;
import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.chain.DepositContracts;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.channel.LocalNode;
import io.sluice.hub.event.EventWriter;
import io.sluice.hub.peer.GaslessQuestions;
import io.sluice.hub.time.Cancellable;
import io.sluice.hub.time.Futures;
import io.sluice.hub.time.Scheduler;
import io.sluice.persistence.chain.AuthorizationTable;
import io.sluice.persistence.database.Database;
import io.sluice.protocol.chain.ChainView;
import io.sluice.protocol.chain.Expectation;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.gasless.DepositAdmission;
import io.sluice.protocol.ledger.Authorization;
import io.sluice.protocol.ledger.DepositTerms;
import io.sluice.protocol.message.GaslessMessage;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Denomination;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/**
 * The node's deposits that its hub submits. Each is stored before it is signed, and only the chain
 * ends it: a hub that refuses still holds the signature, until that expires.
 */
public final class AuthorizedDeposits implements AutoCloseable {
  private static final String WORK = "following an authorised deposit";
  private static final Duration BETWEEN_CHECKS = Duration.ofMillis(250);
  private static final Duration BETWEEN_REQUESTS = Duration.ofSeconds(2);

  /** The hub's answers that only mean "not yet". */
  private static final Set<Reason> PASSING =
      Set.of(Reason.BUSY, Reason.CHAIN_STALE, Reason.PEER_OFFLINE, Reason.TIMED_OUT);

  private static final Failure EXPIRED =
      Reason.TRANSACTION_FAILED.because(
          "the hub did not submit the deposit before its authorisation expired; nothing was paid");

  private final LocalNode local;
  private final Chains chains;
  private final Channels channels;
  private final Database database;
  private final GaslessQuestions questions;
  private final HubFees fees;
  private final Map<String, Pending> pending = new ConcurrentHashMap<>();

  /** A deposit that is followed. */
  private final class Pending {
    final AuthorizationTable.Row row;
    final Bytes32 nonce;
    final Instant since = local.now();
    final CompletableFuture<Void> outcome = new CompletableFuture<>();
    final List<Cancellable> timers = new CopyOnWriteArrayList<>();

    /** The confirmed total that did not include this deposit, when the chain was last asked. */
    volatile Amount without;

    /** Completes with the hub's next refusal. */
    volatile CompletableFuture<Failure> refusal = new CompletableFuture<>();

    Pending(AuthorizationTable.Row row) {
      this.row = row;
      this.nonce = Authorization.nonceOf(row.channel(), row.key());
      this.without = row.depositedBefore();
    }

    void stop() {
      timers.forEach(Cancellable::close);
      pending.remove(row.key(), this);
    }
  }

  /** It blocks, and resumes what is stored. */
  public AuthorizedDeposits(
      LocalNode local,
      Chains chains,
      Channels channels,
      Database database,
      GaslessQuestions questions,
      HubFees fees) {
    this.local = local;
    this.chains = chains;
    this.channels = channels;
    this.database = database;
    this.questions = questions;
    this.fees = fees;
    database.read(AuthorizationTable::pending).join().forEach(this::follow);
  }

  CompletableFuture<List<MovedFunds>> underWay() {
    return Futures.all(
        pending.values().stream()
            .map(
                deposit ->
                    channels
                        .state(deposit.row.channel())
                        .thenApply(channel -> fundsOf(deposit.row, channel)))
            .toList());
  }

  public CompletableFuture<Optional<AuthorizationTable.Row>> find(String key) {
    return database.read(handle -> AuthorizationTable.find(handle, key));
  }

  /**
   * Agrees on the fee and stores the deposit. A refusal means that nothing was signed. The key must
   * be new here.
   */
  public CompletableFuture<AuthorizationTable.Row> start(
      String key, ChannelState channel, Address token, Amount amount, @Nullable Amount feeLimit) {
    Chain chain = chainOf(channel);
    return fees.agree(channel, token, GaslessMessage.Service.DEPOSIT, amount, feeLimit)
        .thenCompose(
            fee ->
                chain
                    .forCaller(() -> chain.deposits().requireFactory())
                    .thenCompose(present -> chain.forCaller(() -> chain.deposits().domainOf(token)))
                    .thenCompose(domain -> chain.requireBacked(token))
                    .thenCompose(
                        backed -> chain.forCaller(() -> chain.balance(token, channel.self())))
                    .thenApply(
                        held -> {
                          requireFunds(held, amount, fee, fees.unitOf(channel, token));
                          Instant validBefore =
                              chains
                                  .now(channel.params().ledger())
                                  .plus(DepositAdmission.validity(chain.config().timing()));
                          Amount before = channel.onChain().deposited(channel.self(), token);
                          return new AuthorizationTable.Row(
                              key, channel.id(), token, amount, fee, before, validBefore, false);
                        }))
        .thenCompose(
            row ->
                database.write(
                    handle -> {
                      AuthorizationTable.add(handle, row);
                      new EventWriter(handle, local.now())
                          .add(new NodeEvent.DepositStarted(fundsOf(row, channel)));
                      return row;
                    }));
  }

  /**
   * Completes once the channel counts the deposit. If the hub refuses it, this fails with {@code
   * TIMED_OUT}, and the deposit goes on.
   */
  public CompletableFuture<Void> await(AuthorizationTable.Row row) {
    if (row.made()) {
      return completedFuture(null);
    }
    Pending deposit = follow(row);
    CompletableFuture<Void> refused =
        deposit.refusal.thenCompose(
            why ->
                isUsed(deposit)
                    .exceptionally(error -> false)
                    .thenCompose(used -> used ? deposit.outcome : failedFuture(goesOn(row, why))));
    return CompletableFuture.anyOf(deposit.outcome, refused).thenRun(() -> {});
  }

  @Override
  public void close() {
    for (Pending deposit : List.copyOf(pending.values())) {
      deposit.stop();
      deposit.outcome.completeExceptionally(
          Reason.SHUTTING_DOWN.exception(
              "the node is stopping; the deposit goes on when it starts"));
    }
  }

  private Pending follow(AuthorizationTable.Row row) {
    return pending.computeIfAbsent(
        row.key(),
        key -> {
          Pending deposit = new Pending(row);
          Scheduler scheduler = local.scheduler();
          deposit.timers.add(
              scheduler.repeat(WORK, BETWEEN_CHECKS, BETWEEN_CHECKS, () -> check(deposit)));
          deposit.timers.add(scheduler.repeat(WORK, BETWEEN_REQUESTS, () -> request(deposit)));
          return deposit;
        });
  }

  /** Signing gives the same bytes each time, so a restart makes no second authorisation. */
  private CompletableFuture<?> request(Pending deposit) {
    AuthorizationTable.Row row = deposit.row;
    return channels
        .state(row.channel())
        .thenCompose(
            channel -> {
              ChainView view = chainOf(channel).view();
              if (channel.status() != ChannelStatus.OPEN
                  || !view.fresh()
                  || !view.headTime().isBefore(row.validBefore())
                  || !local.isConnected(channel.counterparty())) {
                return completedFuture(null);
              }
              DepositContracts contracts = chainOf(channel).deposits();
              Address to =
                  contracts.addressOf(
                      new DepositTerms(channel.params(), channel.self(), row.token(), row.fee()));
              Amount value = row.amount().plus(row.fee());
              return contracts
                  .domainOf(row.token())
                  .thenApplyAsync(
                      domain ->
                          Authorization.sign(
                              local.signer(), domain, to, value, row.validBefore(), deposit.nonce),
                      local.scheduler())
                  .thenCompose(signed -> send(deposit, channel.counterparty(), signed));
            });
  }

  private CompletableFuture<Void> send(Pending deposit, Address hub, Authorization signed) {
    AuthorizationTable.Row row = deposit.row;
    return questions
        .ask(hub, new GaslessMessage.DepositRequest(row.channel(), row.token(), row.fee(), signed))
        .thenRun(() -> {})
        .exceptionallyCompose(
            error -> {
              RefusedException.in(error)
                  .filter(refusal -> !PASSING.contains(refusal.reason()))
                  .ifPresent(
                      refusal -> {
                        CompletableFuture<Failure> waiting = deposit.refusal;
                        deposit.refusal = new CompletableFuture<>();
                        waiting.complete(refusal.failure());
                      });
              return completedFuture(null);
            });
  }

  /** It asks the provider only when the channel's deposits have grown, or the time is over. */
  private CompletableFuture<?> check(Pending deposit) {
    AuthorizationTable.Row row = deposit.row;
    return channels
        .state(row.channel())
        .thenCompose(
            channel -> {
              Chain chain = chainOf(channel);
              boolean expired = !chain.view().headTime().isBefore(row.validBefore());
              chain.expect(
                  expired
                      ? Expectation.confirmedTime(row.validBefore())
                      : Expectation.own(deposit.since));
              Amount total = channel.onChain().deposited(channel.self(), row.token());
              boolean grown =
                  total.units().subtract(deposit.without.units()).compareTo(row.amount().units())
                          >= 0
                      && !chain
                          .unconfirmedDeposits(channel.id(), channel.self(), channel.onChain())
                          .containsKey(row.token());
              boolean over = !chain.view().confirmedTime().isBefore(row.validBefore());
              if (!grown && !over) {
                return completedFuture(null);
              }
              return chain
                  .deposits()
                  .stateOf(row.token(), deposit.nonce)
                  .thenCompose(
                      state -> {
                        if (state.used() || (over && !state.at().isBefore(row.validBefore()))) {
                          return end(deposit, channel, state.used());
                        }
                        deposit.without = total;
                        return completedFuture(null);
                      });
            });
  }

  private CompletableFuture<Void> end(Pending deposit, ChannelState channel, boolean made) {
    AuthorizationTable.Row row = deposit.row;
    return database
        .write(
            handle -> {
              if (made) {
                AuthorizationTable.setMade(handle, row.key());
              } else if (AuthorizationTable.delete(handle, row.key())) {
                new EventWriter(handle, local.now())
                    .addDepositFailed(fundsOf(row, channel), EXPIRED);
              }
              return made;
            })
        .thenRun(
            () -> {
              deposit.stop();
              if (made) {
                deposit.outcome.complete(null);
              } else {
                deposit.outcome.completeExceptionally(new RefusedException(EXPIRED));
              }
            });
  }

  private CompletableFuture<Boolean> isUsed(Pending deposit) {
    long chainId = channels.directory().get(deposit.row.channel()).row().chainId();
    return chains
        .get(chainId)
        .deposits()
        .stateOf(deposit.row.token(), deposit.nonce)
        .thenApply(DepositContracts.AuthorizationState::used);
  }

  private Chain chainOf(ChannelState channel) {
    return chains.get(channel.params().ledger());
  }

  private static MovedFunds fundsOf(AuthorizationTable.Row row, ChannelState channel) {
    return EventWriter.funds(channel, channel.self(), row.token(), row.amount());
  }

  private static RefusedException goesOn(AuthorizationTable.Row row, Failure why) {
    return Reason.TIMED_OUT.exception(
        "the hub does not submit the deposit now, and may until %s: %s"
            .formatted(row.validBefore(), why.detail()));
  }

  private static void requireFunds(BigInteger held, Amount amount, Amount fee, Denomination unit) {
    BigInteger needed = amount.units().add(fee.units());
    if (needed.compareTo(held) > 0 || !Amount.fits(needed)) {
      throw Reason.INSUFFICIENT_FUNDS.exception(
          "the wallet has %s, and the hub's fee of %s comes on top: deposit %s at most"
              .formatted(
                  unit.format(held),
                  unit.format(fee.units()),
                  unit.format(held.subtract(fee.units()).max(BigInteger.ZERO))));
    }
  }
}

package io.sluice.hub.gasless;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.history.OwnPayment;
import io.sluice.hub.payment.Payments;
import io.sluice.hub.payment.Planner;
import io.sluice.hub.time.Faults;
import io.sluice.hub.time.Futures;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.gasless.PeerFees;
import io.sluice.protocol.message.GaslessMessage;
import io.sluice.protocol.message.Operation;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.PaymentId;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Pays the hub for a close that it is to submit, and begins the close. */
public record ClosingFees(
    Chains chains, Channels channels, HubFees fees, Planner planner, Payments payments) {
  private static final Logger LOG = LoggerFactory.getLogger(ClosingFees.class);
  private static final Duration PATIENCE = Duration.ofMinutes(1);

  /** What a close costs the peer. */
  public record Due(Address asset, Amount fee) {}

  /**
   * Begins a close. The hub is paid for it if the node has no gas, or the user offers a fee.
   *
   * @param asset the one to pay in; null for any
   */
  public CompletableFuture<ChannelState> close(
      ChannelState channel, @Nullable Address asset, @Nullable Amount limit) {
    boolean throughHub =
        channel.status() == ChannelStatus.OPEN && (limit != null || fees.lacksGas(channel));
    return (throughHub ? pay(channel, asset, limit, 1) : completedFuture(false))
        .thenCompose(paid -> begin(channel, paid));
  }

  /**
   * Resumes a frozen channel to close it. With no gas it pays the hub if it can. If not, the close
   * still begins, so that the hub cannot keep the channel frozen.
   */
  public CompletableFuture<ChannelState> closeFrozen(ChannelId id) {
    return channels
        .state(id)
        .thenCompose(
            frozen ->
                fees.lacksGas(frozen) && frozen.lifecycle().closing() == null
                    ? channels
                        .ask(id, Input.Command.RESUME_TO_CLOSE_FOR_FEE)
                        .thenCompose(this::payIfPossible)
                    : channels.ask(id, Input.Command.RESUME_TO_CLOSE));
  }

  private CompletableFuture<ChannelState> payIfPossible(ChannelState closing) {
    return pay(closing, null, null, 1)
        .exceptionally(
            error -> {
              LOG.warn(
                  "Channel {} closes without the hub's fee, and may need gas: {}",
                  closing.id(),
                  Faults.causeOf(error).getMessage());
              return false;
            })
        .thenCompose(paid -> begin(closing, paid))
        // It is resumed, whatever has become of it since.
        .exceptionallyCompose(error -> channels.state(closing.id()));
  }

  private CompletableFuture<ChannelState> begin(ChannelState channel, boolean paid) {
    return channels.ask(channel.id(), paid ? Input.Command.CLOSE_FOR_FEE : Input.Command.CLOSE);
  }

  /** Empty if the close needs no fee. It fails if the channel cannot pay one that is needed. */
  public CompletableFuture<Optional<Due>> due(
      ChannelState channel, @Nullable Address asset, boolean toShow) {
    ChainConfig chain = chains.get(channel.params().ledger()).config();
    Map<Address, Amount> named = new ConcurrentHashMap<>();
    List<CompletableFuture<Boolean>> answers =
        channel.onChain().unpaidAssets().stream()
            .filter(held -> chain.asset(held).isPresent())
            .map(held -> askInto(named, channel, held, toShow))
            .toList();
    return Futures.all(answers).thenApply(all -> choose(channel, asset, named));
  }

  private CompletableFuture<Boolean> askInto(
      Map<Address, Amount> named, ChannelState channel, Address asset, boolean toShow) {
    return fees.ask(channel, asset, GaslessMessage.Service.CLOSE, toShow)
        .thenApply(fee -> named.put(asset, fee) == null)
        .exceptionallyCompose(
            error -> HubFees.isNotOffered(error) ? completedFuture(false) : failedFuture(error));
  }

  private Optional<Due> choose(
      ChannelState channel, @Nullable Address asset, Map<Address, Amount> named) {
    Map<Address, Amount> allowed = new TreeMap<>(named);
    allowed.keySet().removeIf(other -> asset != null && !other.equals(asset));
    Optional<Due> due =
        PeerFees.assetForClose(channel, allowed)
            .map(chosen -> new Due(chosen, Objects.requireNonNull(allowed.get(chosen))));
    if (due.isEmpty() && !PeerFees.closesWithoutFee(channel, named)) {
      throw Reason.NO_GAS.exception(
          "the channel cannot pay the hub's closing fee of %s: send the node gas, or deposit more"
              .formatted(
                  named.entrySet().stream()
                      .map(fee -> fees.unitOf(channel, fee.getKey()).format(fee.getValue().units()))
                      .collect(Collectors.joining(" or "))));
    }
    return due;
  }

  /** True once the hub is paid. A repeat finds the earlier payment by its id. */
  private CompletableFuture<Boolean> pay(
      ChannelState channel, @Nullable Address asset, @Nullable Amount limit, int attempt) {
    PaymentId id = OwnPayment.CLOSING.idOf(channel.id() + ":" + attempt);
    return payments
        .findSent(id)
        .thenCompose(
            earlier -> {
              if (earlier.isEmpty()) {
                return due(channel, asset, false)
                    .thenCompose(
                        due ->
                            due.isEmpty()
                                ? completedFuture(false)
                                : pay(id, channel, due.get(), limit));
              }
              PaymentRecord fee = earlier.get();
              if (fee.result().failure() != null) {
                return pay(channel, asset, limit, attempt + 1);
              }
              return awaitPaid(fee)
                  .thenCompose(paid -> channels.state(channel.id()))
                  .thenCompose(now -> topUp(now, fee));
            });
  }

  /** The hub sends the close for its share, and may have passed some of the fee back since. */
  private CompletableFuture<Boolean> topUp(ChannelState channel, PaymentRecord fee) {
    Amount missing = PeerFees.missingOfPaid(channel, fee.asset(), fee.amount());
    if (missing.isZero()) {
      return completedFuture(true);
    }
    if (channel.outgoing().intents().all().stream()
        .anyMatch(intent -> intent.spend() instanceof Operation.Pay)) {
      throw Reason.BUSY.exception("the hub has yet to take a direct payment: close again later");
    }
    return payments
        .start(planner.direct(OwnPayment.CLOSING.newId(), channel.id(), fee.asset(), missing))
        .thenCompose(this::awaitPaid);
  }

  private CompletableFuture<Boolean> pay(
      PaymentId id, ChannelState channel, Due due, @Nullable Amount limit) {
    Amount moved = PeerFees.movedByClose(channel, due.asset());
    PeerFees.faultOf(due.fee(), moved, limit, fees.unitOf(channel, due.asset()))
        .ifPresent(Failure::raise);
    return due.fee().isZero()
        ? completedFuture(true)
        : payments
            .start(planner.direct(id, channel.id(), due.asset(), due.fee()))
            .thenCompose(this::awaitPaid);
  }

  private CompletableFuture<Boolean> awaitPaid(PaymentRecord fee) {
    return payments
        .await(fee, PATIENCE)
        .thenApply(
            payment -> {
              Optional.ofNullable(payment.result().failure()).ifPresent(Failure::raise);
              if (payment.isPending()) {
                throw Reason.TIMED_OUT.exception(
                    "the hub has not yet taken its closing fee: close again, which pays no second one");
              }
              return true;
            });
  }
}

package io.sluice.hub.gasless;

import static java.util.concurrent.CompletableFuture.failedFuture;

import io.sluice.api.event.MovedFunds;
import io.sluice.hub.payment.Deposits;
import io.sluice.hub.payment.IdempotencyKeys;
import io.sluice.persistence.chain.AuthorizationTable;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Chooses who sends a deposit, the node or its hub, so that one key never has both do it. */
public final class Funding {
  private final Deposits own;
  private final AuthorizedDeposits authorized;
  private final HubFees fees;
  private final Map<String, CompletableFuture<Way>> underWay = new ConcurrentHashMap<>();

  /** How a deposit reached the chain. The channel counts one through the hub already. */
  public enum Way {
    SENT_NOW,
    SENT_EARLIER,
    THROUGH_HUB
  }

  public Funding(Deposits own, Gasless gasless) {
    this.own = own;
    this.authorized = gasless.deposits();
    this.fees = gasless.fees();
  }

  /** The deposits that have started and are not confirmed, whoever sends them. */
  public CompletableFuture<List<MovedFunds>> pending() {
    return own.pending()
        .thenCombine(
            authorized.underWay(),
            (sent, signed) -> Stream.concat(sent.stream(), signed.stream()).toList());
  }

  /**
   * Completes once the deposit is confirmed. Calls with one key at one time share their outcome.
   *
   * @param feeLimit with one, the hub sends it even if the node has gas
   */
  public CompletableFuture<Way> deposit(
      IdempotencyKeys.OutboxKey key,
      ChannelState channel,
      Address asset,
      Amount amount,
      @Nullable Amount feeLimit) {
    CompletableFuture<Way> outcome = new CompletableFuture<>();
    CompletableFuture<Way> earlier = underWay.putIfAbsent(key.value(), outcome);
    if (earlier != null) {
      return earlier.thenApply(way -> way == Way.SENT_NOW ? Way.SENT_EARLIER : way);
    }
    Order order = new Order(key.value(), channel, asset, amount, feeLimit);
    return authorized
        .find(order.key())
        .thenCompose(row -> row.isPresent() ? await(row.get()) : notAuthorized(order))
        .whenComplete(
            (way, error) -> {
              underWay.remove(order.key());
              if (error == null) {
                outcome.complete(way);
              } else {
                outcome.completeExceptionally(error);
              }
            });
  }

  private record Order(
      String key, ChannelState channel, Address asset, Amount amount, @Nullable Amount feeLimit) {}

  /** The outbox is asked again, since another call with the key may have ended meanwhile. */
  private CompletableFuture<Way> notAuthorized(Order order) {
    return own.isSubmitted(order.key(), order.channel())
        .thenCompose(
            submitted -> submitted ? send(order).thenApply(way -> Way.SENT_EARLIER) : start(order));
  }

  private CompletableFuture<Way> start(Order order) {
    if (order.channel().status() != ChannelStatus.OPEN) {
      throw Reason.CHANNEL_NOT_OPEN.exception("the channel is " + order.channel().status());
    }
    if (order.feeLimit() != null) {
      return authorize(order).thenCompose(this::await);
    }
    if (order.asset().isZero()) {
      return send(order);
    }
    // Neither way has started anything when it fails for lack of gas.
    if (fees.lacksGas(order.channel())) {
      return authorize(order)
          .thenCompose(this::await)
          .exceptionallyCompose(
              error ->
                  HubFees.isNotOffered(error)
                      ? send(order).exceptionallyCompose(own -> failedFuture(both(own, error)))
                      : failedFuture(error));
    }
    return send(order)
        .exceptionallyCompose(
            own ->
                HubFees.isNotOffered(own)
                    ? authorize(order)
                        .exceptionallyCompose(
                            error ->
                                failedFuture(
                                    HubFees.isNotOffered(error) ? both(own, error) : error))
                        .thenCompose(this::await)
                    : failedFuture(own));
  }

  private CompletableFuture<Way> send(Order order) {
    return own.send(order.key(), order.channel(), order.asset(), order.amount())
        .thenApply(hash -> Way.SENT_NOW);
  }

  private CompletableFuture<AuthorizationTable.Row> authorize(Order order) {
    return authorized.start(
        order.key(), order.channel(), order.asset(), order.amount(), order.feeLimit());
  }

  private CompletableFuture<Way> await(AuthorizationTable.Row row) {
    return authorized.await(row).thenApply(counted -> Way.THROUGH_HUB);
  }

  /** Adds to a lack of gas why the hub is no help. */
  private static Throwable both(Throwable own, Throwable hubs) {
    return HubFees.isNotOffered(own)
        ? Reason.NO_GAS.exception(detailOf(own) + "; and " + detailOf(hubs))
        : own;
  }

  private static String detailOf(Throwable refusal) {
    return RefusedException.in(refusal).orElseThrow().failure().detail();
  }
}

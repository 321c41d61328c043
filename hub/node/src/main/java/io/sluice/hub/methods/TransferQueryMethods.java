package io.sluice.hub.methods;

import io.sluice.api.channel.FindTransfer;
import io.sluice.api.channel.ListOpenTransfers;
import io.sluice.api.channel.TransferInfo;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.payment.Payments;
import io.sluice.hub.time.Futures;
import io.sluice.hub.view.TransferViews;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.ChannelId;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Finds and shows bare transfers. */
public record TransferQueryMethods(
    Chains chains,
    Channels channels,
    ChannelDirectory directory,
    Payments payments,
    OpenTransfers openTransfers)
    implements Methods {
  /** A lock leaves its channel a moment before the history has its outcome. */
  private static final Duration HISTORY_LAG = Duration.ofSeconds(5);

  public CompletableFuture<List<TransferInfo>> listOpen(ListOpenTransfers request) {
    return openIn(request.channelAddress());
  }

  public CompletableFuture<TransferInfo> find(FindTransfer request) {
    ChannelId only = request.channelAddress();
    List<ChannelId> withLocks = only == null ? directory.withLocks() : List.of(only);
    return Futures.all(withLocks.stream().map(this::openIn).toList())
        .thenCompose(
            open ->
                open.stream()
                    .flatMap(List::stream)
                    .filter(transfer -> request.routingId().equals(transfer.routingId()))
                    .findFirst()
                    .map(CompletableFuture::completedFuture)
                    .orElseGet(() -> findEnded(request.routingId(), only)));
  }

  private CompletableFuture<List<TransferInfo>> openIn(ChannelId channel) {
    return channels.state(channel).thenCompose(openTransfers::in);
  }

  private CompletableFuture<TransferInfo> findEnded(String routingId, @Nullable ChannelId only) {
    return payments
        .withRoutingId(routingId)
        .thenApply(
            found ->
                found.stream()
                    .filter(payment -> Parameters.allows(only, payment.channel()))
                    .findFirst()
                    .orElseThrow(() -> unknown(routingId)))
        .thenCompose(payment -> payments.await(payment, HISTORY_LAG))
        .thenCompose(
            payment -> {
              if (payment.isPending()) {
                throw unknown(routingId);
              }
              return channels
                  .state(payment.channel())
                  .thenApply(
                      state ->
                          TransferViews.ended(
                              state, payment, Objects.requireNonNull(payment.lock()), chains));
            });
  }

  private static RefusedException unknown(String routingId) {
    return Reason.UNKNOWN_TRANSFER.exception(
        "the node has no transfer with the routing id " + routingId);
  }
}

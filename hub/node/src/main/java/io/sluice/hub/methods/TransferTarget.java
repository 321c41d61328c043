package io.sluice.hub.methods;

import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.sluice.api.channel.CreateTransfer;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.json.Errors;
import io.sluice.hub.payment.RouteRequest;
import io.sluice.hub.peer.Gossip;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.paste.Pasted;
import io.sluice.protocol.route.Advert;
import io.sluice.protocol.route.Stop;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.LedgerId;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** Turns the parameters of a bare transfer into the request for its route. */
record TransferTarget(Chains chains, Gossip gossip) {
  CompletableFuture<RouteRequest> of(CreateTransfer request, ChannelState channel, Asset from) {
    long chainId = requireNonNullElse(request.recipientChainId(), from.ledger().chainId());
    Address token = requireNonNullElse(request.recipientAssetId(), from.token());
    return ledgerOn(chainId, channel.counterparty())
        .thenApply(ledger -> routeRequest(request, channel, from, new Asset(ledger, token)));
  }

  /** The ledger of a chain that the node is not on comes from adverts, its own hub's first. */
  private CompletableFuture<LedgerId> ledgerOn(long chainId, Address ownHub) {
    Optional<LedgerId> own = ledgerAmong(chains.assets().stream(), chainId);
    if (own.isPresent()) {
      return completedFuture(own.get());
    }
    return gossip
        .adverts()
        .thenApply(
            adverts ->
                adverts.stream()
                    .sorted(Comparator.comparing(advert -> !advert.hub().equals(ownHub)))
                    .flatMap(advert -> advert.offer().exchanges().stream())
                    .map(Advert.Exchange::to))
        .thenApply(
            advertised ->
                ledgerAmong(advertised, chainId)
                    .orElseThrow(
                        () ->
                            Reason.NO_ROUTE.exception(
                                "no hub advertises a way to chain " + chainId)));
  }

  private RouteRequest routeRequest(
      CreateTransfer request, ChannelState channel, Asset from, Asset to) {
    String recipient = request.recipient();
    List<Address> nodeAndHub =
        recipient == null
            ? List.of(channel.counterparty())
            : Errors.parse(
                "recipient",
                recipient,
                text -> Stream.of(Pasted.word(text).split("@", 2)).map(Address::parse).toList());
    if (nodeAndHub.get(0).equals(channel.self())) {
      throw Errors.invalid("recipient", "a node cannot pay itself");
    }
    return new RouteRequest(
        new Stop(nodeAndHub.get(0), to),
        List.of(nodeAndHub.size() == 2 ? nodeAndHub.get(1) : channel.counterparty()),
        request.amount(),
        chains.get(from.ledger()).config().timing().margin(),
        Parameters.limits(from, to, request.maxFee(), request.maxAmount()),
        channel.id(),
        Optional.ofNullable(request.details().expiry())
            .filter(Instant.EPOCH::isBefore)
            .orElse(null),
        request.timeout());
  }

  private static Optional<LedgerId> ledgerAmong(Stream<Asset> assets, long chainId) {
    return assets.map(Asset::ledger).filter(ledger -> ledger.chainId() == chainId).findFirst();
  }
}

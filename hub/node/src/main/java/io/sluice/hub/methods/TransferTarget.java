package io.sluice.hub.methods;

import io.sluice.hub.call.Params;
import io.sluice.hub.payment.RouteRequest;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.route.Advert;
import io.sluice.protocol.route.Stop;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.BlockTimes;
import io.sluice.protocol.value.LedgerId;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** Where the parameters of a bare transfer want it to go. */
record TransferTarget(Api.Backend node, Params params, ChannelState channel, Asset from) {
  /** A chain that the node is not on is known by the adverts of the hubs that are. */
  CompletableFuture<Asset> recipientAsset() {
    long chainId =
        params
            .optionalNumber("recipientChainId", 1, Long.MAX_VALUE)
            .orElse(from.ledger().chainId());
    Address token = params.optionalAddress("recipientAssetId").orElse(from.token());
    return ledgerOf(chainId, node.services().chains().assets().stream())
        .map(CompletableFuture::completedFuture)
        .orElseGet(
            () ->
                node.gossip()
                    .adverts()
                    .thenApply(
                        adverts ->
                            ledgerOf(
                                    chainId,
                                    adverts.stream()
                                        .sorted(
                                            Comparator.comparing(
                                                advert ->
                                                    !advert.hub().equals(channel.counterparty())))
                                        .flatMap(advert -> advert.offer().exchanges().stream())
                                        .map(Advert.Exchange::to))
                                .orElseThrow(
                                    () ->
                                        Reason.NO_ROUTE.exception(
                                            "no hub advertises a way to chain " + chainId))))
        .thenApply(ledger -> new Asset(ledger, token));
  }

  RouteRequest in(Asset to) {
    List<Address> named =
        params
            .optional(
                "recipient", text -> Stream.of(text.split("@", 2)).map(Address::parse).toList())
            .orElse(List.of(channel.counterparty()));
    if (named.get(0).equals(channel.self())) {
      throw params.invalid("recipient", "a node cannot pay itself");
    }
    return new RouteRequest(
        new Stop(named.get(0), to),
        List.of(named.size() == 2 ? named.get(1) : channel.counterparty()),
        Inputs.positive(params, "amount"),
        node.chainOf(channel).config().timing().margin(),
        Inputs.limits(params, from, to),
        channel.id(),
        params
            .object("details")
            .optionalNumber("expiry", 0, BlockTimes.MAX_SECONDS)
            .filter(seconds -> seconds > 0)
            .map(BlockTimes::ofSeconds)
            .orElse(null),
        Inputs.seconds(params, "timeout", 1).orElse(null));
  }

  private static Optional<LedgerId> ledgerOf(long chainId, Stream<Asset> assets) {
    return assets.map(Asset::ledger).filter(ledger -> ledger.chainId() == chainId).findFirst();
  }
}

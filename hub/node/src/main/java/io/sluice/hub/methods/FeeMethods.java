package io.sluice.hub.methods;

import io.sluice.api.channel.ChannelFee;
import io.sluice.api.channel.GetChannelFees;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.channel.HopPricing;
import io.sluice.protocol.route.FeeTerms;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** The fees that a hub charges now. */
public record FeeMethods(Chains chains, Channels channels, HopPricing pricing) implements Methods {
  public CompletableFuture<List<ChannelFee>> get(GetChannelFees request) {
    return channels
        .summarised(channels.directory().get(request.channelAddress()).row().id())
        .thenApply(this::feesOf);
  }

  private List<ChannelFee> feesOf(ChannelDirectory.Entry channel) {
    return chains.assets().stream()
        .filter(asset -> asset.ledger().chainId() == channel.row().chainId())
        .map(
            asset -> {
              FeeTerms fee = pricing.current(asset, asset, channel).orElseThrow().fee();
              return new ChannelFee(
                  asset.token(),
                  fee.flat(),
                  fee.ppm(),
                  pricing.baseFee(channel.row().id(), asset).ppm());
            })
        .toList();
  }
}

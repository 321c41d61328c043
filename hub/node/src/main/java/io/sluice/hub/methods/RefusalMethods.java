package io.sluice.hub.methods;

import static java.util.Objects.requireNonNullElse;

import io.sluice.api.earning.GetRefusals;
import io.sluice.api.earning.RefusalSum;
import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.refusal.Refusals;
import io.sluice.persistence.history.RefusalTable;
import io.sluice.protocol.value.BlockTimes;
import io.sluice.protocol.value.ChannelId;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** What a hub has refused. */
public record RefusalMethods(Refusals refusals, ChannelDirectory directory) implements Methods {
  public CompletableFuture<List<RefusalSum>> get(GetRefusals request) {
    ChannelId named = request.channelAddress();
    return refusals.sums(
        new RefusalTable.Filter(
            requireNonNullElse(request.from(), Instant.EPOCH),
            requireNonNullElse(request.until(), BlockTimes.ofSeconds(BlockTimes.MAX_SECONDS)),
            named == null ? null : directory.get(named).row().id(),
            request.chainId(),
            request.assetId()),
        Parameters.limit(request.limit()));
  }
}

package io.sluice.hub.methods;

import static java.util.Objects.requireNonNullElse;

import io.sluice.api.earning.EarningPeriod;
import io.sluice.api.earning.ForwardSum;
import io.sluice.api.earning.GetEarnings;
import io.sluice.api.earning.GetVolume;
import io.sluice.api.earning.VolumeSum;
import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.payment.Earnings;
import io.sluice.hub.view.Enums;
import io.sluice.hub.view.PaymentViews;
import io.sluice.persistence.history.EarningTable;
import io.sluice.persistence.history.Volume;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.BlockTimes;
import io.sluice.protocol.value.ChannelId;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** What a node has earned and moved. */
public record EarningMethods(Earnings earnings, ChannelDirectory directory) implements Methods {
  public CompletableFuture<List<ForwardSum>> get(GetEarnings request) {
    Earnings.Period period = periodOf(request.period());
    ChannelId named = request.channelAddress();
    ChannelId channel = named == null ? null : directory.get(named).row().id();
    return earnings
        .between(
            requireNonNullElse(request.from(), Instant.EPOCH),
            requireNonNullElse(request.until(), BlockTimes.ofSeconds(BlockTimes.MAX_SECONDS)),
            period,
            source ->
                Parameters.allows(channel, source.channel())
                    && Parameters.allows(request.chainId(), source.chainId())
                    && Parameters.allows(request.assetId(), source.token()))
        .thenApply(rows -> rows.stream().map(row -> show(row, period)).toList());
  }

  public CompletableFuture<List<VolumeSum>> volume(GetVolume request) {
    return earnings
        .volumeSince(requireNonNullElse(request.from(), Instant.EPOCH), periodOf(request.period()))
        .thenApply(rows -> rows.stream().map(EarningMethods::show).toList());
  }

  private ForwardSum show(EarningTable.Row row, Earnings.Period period) {
    Address payer = directory.get(row.source().channel()).row().counterparty();
    return PaymentViews.forwards(row, payer, period == Earnings.Period.ALL ? null : row.start());
  }

  private static VolumeSum show(Volume row) {
    return new VolumeSum(
        row.start(),
        row.chainId(),
        row.asset(),
        row.count(),
        row.sent(),
        row.received(),
        row.forwarded(),
        row.earned());
  }

  private static Earnings.Period periodOf(@Nullable EarningPeriod period) {
    return period == null ? Earnings.Period.ALL : Enums.sameName(Earnings.Period.class, period);
  }
}

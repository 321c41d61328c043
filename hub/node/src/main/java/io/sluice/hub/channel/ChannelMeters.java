package io.sluice.hub.channel;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.sluice.hub.chain.Chains;
import io.sluice.protocol.state.ChannelEvent;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.value.Asset;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Counts what this machine's channels have stored. */
public final class ChannelMeters {
  private final Timer writes;
  private final Counter updates;
  private final Counter operations;
  private final Counter forwards;

  private final MeterRegistry registry;
  private final Chains chains;
  private final Map<Asset, Fees> fees = new ConcurrentHashMap<>();

  private record Fees(AssetLabels asset, Counter earned) {}

  public ChannelMeters(MeterRegistry registry, Chains chains) {
    this.registry = registry;
    this.chains = chains;
    chains.assets().forEach(asset -> fees.computeIfAbsent(asset, this::feesIn));
    writes =
        Timer.builder("sluice.journal.writes")
            .description("Decisions stored, and the wait for each")
            .register(registry);
    updates =
        Counter.builder("sluice.updates")
            .description("Updates signed, as payer or payee")
            .register(registry);
    operations =
        Counter.builder("sluice.operations")
            .description("Operations in those updates")
            .register(registry);
    forwards =
        Counter.builder("sluice.forwards")
            .description("Forwards that the hub was paid for")
            .register(registry);
  }

  void stored(ChannelState channel, List<ChannelEvent> events, Duration took) {
    writes.record(took);
    for (ChannelEvent event : events) {
      if (event instanceof ChannelEvent.UpdateSigned signed) {
        updates.increment();
        operations.increment(signed.intentIds().size());
      } else if (event instanceof ChannelEvent.UpdateAccepted accepted) {
        updates.increment();
        operations.increment(accepted.operations().size());
      } else if (event instanceof ChannelEvent.Reported reported
          && reported.report() instanceof Report.Forwarded sum) {
        forwards.increment((double) sum.count());
        countFees(new Asset(channel.params().ledger(), sum.asset()), sum);
      }
    }
  }

  /** An exchange has no fee in any one asset. */
  private void countFees(Asset paidIn, Report.Forwarded sum) {
    Fees meter =
        paidIn.equals(sum.forwardedAsset()) ? fees.computeIfAbsent(paidIn, this::feesIn) : null;
    if (meter != null) {
      meter
          .earned()
          .increment(meter.asset().whole(sum.received().units().subtract(sum.forwarded().units())));
    }
  }

  private @Nullable Fees feesIn(Asset asset) {
    return AssetLabels.of(chains, asset.ledger().chainId(), asset.token())
        .map(
            labels ->
                new Fees(
                    labels,
                    Counter.builder("sluice.fees")
                        .description("The fees of those forwards")
                        .tags(labels.tags())
                        .register(registry)))
        .orElse(null);
  }
}

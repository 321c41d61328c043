package io.sluice.hub.node;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.peer.Peers;
import io.sluice.hub.stream.Streams;
import io.sluice.hub.tower.Watchtower;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.wire.bus.PeerStatus;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** The figures that an operator's alerts watch. In a cluster only the lead has them. */
final class Gauges implements AutoCloseable {
  private final MeterRegistry registry;
  private final List<Gauge> registered = new ArrayList<>();

  Gauges(
      MeterRegistry registry,
      Clock clock,
      Chains chains,
      ChannelDirectory directory,
      Peers peers,
      Alarms alarms) {
    this.registry = registry;

    add("sluice.alarms", "Alarms that are raised", () -> alarms.get().size());
    add(
        "sluice.peers.connected",
        "Peers that are connected",
        () -> peers.all().stream().filter(PeerStatus::connected).count());
    for (ChannelStatus status : ChannelStatus.values()) {
      add(
          "sluice.channels",
          "Channels",
          () -> directory.index().count(status),
          "status",
          status.toString());
    }
    for (Chain chain : chains.all()) {
      String[] tag = {"chain", Long.toString(chain.config().ledger().chainId())};
      add(
          "sluice.chain.fresh",
          "1 while the node's view of the chain is current",
          () -> chain.view().fresh() ? 1 : 0,
          tag);
      add(
          "sluice.chain.head.age.seconds",
          "The age of the newest block",
          () -> secondsBetween(chain.view().headTime(), clock.instant()),
          tag);
      add(
          "sluice.chain.confirmed.block",
          "The newest block that counts",
          () -> chain.status().confirmedBlock(),
          tag);
      add(
          "sluice.gas.enough",
          "1 while the node has the gas to secure its locks",
          () -> chain.view().hasGas() ? 1 : 0,
          tag);
      add("sluice.gas.balance.wei", "The node's own coin", () -> chain.status().gasBalance(), tag);
      add(
          "sluice.transactions.pending",
          "Calls that are not confirmed yet",
          () -> chain.status().pendingTransactions(),
          tag);
      add(
          "sluice.deadline.seconds",
          "The time left for the most pressing call that is not mined",
          () ->
              chain
                  .status()
                  .nextDeadline()
                  .map(deadline -> secondsBetween(clock.instant(), deadline))
                  .orElse(Double.POSITIVE_INFINITY),
          tag);
    }
  }

  void add(Streams streams, Watchtower tower) {
    add(
        "sluice.streams",
        "Streams that are not settled",
        () -> streams.count(true),
        "role",
        "provider");
    add(
        "sluice.streams",
        "Streams that are not settled",
        () -> streams.count(false),
        "role",
        "consumer");
    add("sluice.tower.channels", "Channels that the node guards for others", tower::count);
  }

  @Override
  public void close() {
    registered.forEach(registry::remove);
  }

  private static double secondsBetween(Instant from, Instant to) {
    return (double) Duration.between(from, to).toSeconds();
  }

  private void add(String name, String description, Supplier<Number> value, String... tags) {
    registered.add(
        Gauge.builder(name, value).description(description).tags(tags).register(registry));
  }
}

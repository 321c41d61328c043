package io.sluice.hub.cli.channel;

import io.sluice.api.channel.ChannelSummary;
import io.sluice.api.channel.ListChannels;
import io.sluice.api.node.ListPeers;
import io.sluice.api.node.PeerInfo;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.cli.command.ChainOption;
import io.sluice.protocol.value.Address;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Picks the channels that {@code close} takes together. A channel must fit every option. */
final class ChannelFilter {
  @Option(names = "--all", description = "Every channel that is not ending already.")
  private boolean all;

  @Option(
      names = "--idle",
      paramLabel = "DURATION",
      description = "Those with no payment, deposit or open lock for this long, such as 30d.")
  private @Nullable Duration idle;

  @Option(names = "--offline", description = "Those whose other party is not connected.")
  private boolean offline;

  @Option(
      names = "--peer",
      paramLabel = "ADDRESS",
      description = "Those with this node. May be repeated.")
  private final List<Address> peers = new ArrayList<>();

  @Mixin private final ChainOption chain = new ChainOption();

  boolean isGiven() {
    return all || idle != null || offline || !peers.isEmpty() || chain.id != null;
  }

  /** A close by agreement that has stalled can still be forced. */
  List<ChannelSummary> find(NodeClient node, boolean force) {
    Set<Address> excluded =
        offline
            ? node.call(new ListPeers()).stream()
                .filter(PeerInfo::connected)
                .map(PeerInfo::address)
                .collect(Collectors.toSet())
            : Set.of();
    Long chainId = chain.id == null ? null : node.assets().chain(chain.id);
    return node.findChannels(new ListChannels().withChainId(chainId))
        .filter(
            row ->
                switch (row.status()) {
                  case OPEN, FROZEN -> true;
                  case CLOSING -> force;
                  case DISPUTED, CLOSED -> false;
                })
        .filter(row -> peers.isEmpty() || peers.contains(row.counterparty()))
        .filter(row -> !excluded.contains(row.counterparty()))
        .filter(row -> isIdle(row, node.info().time()))
        .toList();
  }

  private boolean isIdle(ChannelSummary row, Instant now) {
    Instant last = Objects.requireNonNullElse(row.activeAt(), row.openedAt());
    return idle == null || (!row.hasLocks() && Duration.between(last, now).compareTo(idle) >= 0);
  }
}

package io.sluice.hub.peer;

import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.channel.LocalNode;
import io.sluice.protocol.route.Contact;
import io.sluice.protocol.route.HubMap;
import io.sluice.protocol.value.Address;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the neighbour that a message for a far node goes to. */
final class NextHops {
  /** How long the map of hubs is kept, so that a stranger's messages do not each cost a search. */
  private static final Duration MAP_LIFE = Duration.ofSeconds(3);

  private final LocalNode local;
  private final ChannelDirectory directory;
  private final Gossip gossip;
  private volatile @Nullable Cached cached;

  private record Cached(CompletableFuture<Known> known, long sinceNanos) {}

  private record Known(HubMap map, Map<Address, List<Address>> nearest) {}

  NextHops(LocalNode local, ChannelDirectory directory, Gossip gossip) {
    this.local = local;
    this.directory = directory;
    this.gossip = gossip;
  }

  boolean isNeighbour(Address node) {
    return local.isConnected(node)
        && directory.with(node).stream().anyMatch(entry -> !entry.row().closed());
  }

  /**
   * Of several that are equally near it picks at random, so that a repeat may get round a bad one.
   */
  CompletableFuture<Optional<Address>> toward(Contact to) {
    Address self = local.address();
    Optional<Address> direct = Stream.of(to.node(), to.hub()).filter(this::isNeighbour).findFirst();
    if (direct.isPresent() || to.hub().equals(self)) {
      return CompletableFuture.completedFuture(direct);
    }
    return known()
        .thenApply(
            now ->
                now.map().has(to.hub())
                    ? anyOf(
                        now.nearest()
                            .computeIfAbsent(
                                to.hub(), hub -> now.map().nearest(hub, self, this::isNeighbour)))
                    : Optional.empty());
  }

  /** Any connected hub, for a peer that has no adverts and leaves the route to that hub. */
  Optional<Address> anyHub() {
    return local.hub()
        ? Optional.empty()
        : anyOf(
            directory.all().stream()
                .map(entry -> entry.row().counterparty())
                .filter(this::isNeighbour)
                .toList());
  }

  private CompletableFuture<Known> known() {
    Cached last = cached;
    if (last == null || local.scheduler().since(last.sinceNanos()).compareTo(MAP_LIFE) > 0) {
      last =
          new Cached(
              gossip
                  .adverts()
                  .thenApply(adverts -> new Known(new HubMap(adverts), new ConcurrentHashMap<>())),
              local.scheduler().nanoTime());
      cached = last;
    }
    return last.known();
  }

  private static Optional<Address> anyOf(List<Address> nodes) {
    return nodes.isEmpty()
        ? Optional.empty()
        : Optional.of(nodes.get(ThreadLocalRandom.current().nextInt(nodes.size())));
  }
}

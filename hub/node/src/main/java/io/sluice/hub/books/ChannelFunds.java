package io.sluice.hub.books;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.channel.History;
import io.sluice.hub.channel.LocalNode;
import io.sluice.hub.liquidity.Positions;
import io.sluice.protocol.liquidity.Position;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.ChannelId;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What the channels themselves say that they hold, to set against the entries. */
record ChannelFunds(LocalNode local, Channels channels, Positions positions, History history) {
  /** Longer than a channel holds back a write, and shorter than it stays in memory when idle. */
  private static final Duration RECENT = Duration.ofSeconds(20);

  private static final Duration IDLE = Duration.ofDays(1);

  /** The node's side of every funded channel, and the chains on which a payment was under way. */
  record Snapshot(Map<ChannelId, Map<Address, Position>> positions, Set<Long> busy) {}

  /** Has the history take what busy channels hold back. It loads no idle channel. */
  CompletableFuture<Snapshot> take() {
    ChannelDirectory directory = channels.directory();
    Set<ChannelId> recent = new HashSet<>(directory.withLocks());
    recent.addAll(directory.withReports());
    Instant since = local.now().minus(RECENT);
    positions
        .now()
        .forEach(
            (id, byToken) -> {
              if (directory.get(id).summary() != null
                  && byToken.values().stream().anyMatch(one -> one.activeAt().isAfter(since))) {
                recent.add(id);
              }
            });
    Set<Long> busy = ConcurrentHashMap.newKeySet();
    return CompletableFuture.allOf(
            recent.stream()
                .map(id -> channels.state(id).thenCompose(state -> record(state, busy)))
                .toArray(CompletableFuture<?>[]::new))
        .thenApplyAsync(recorded -> new Snapshot(positions.now(), busy), local.scheduler());
  }

  /** Whether nothing was under way on a chain at the snapshot, and nothing has moved since. */
  boolean hasRested(Snapshot before, long chainId) {
    return positions.isComplete()
        && !before.busy().contains(chainId)
        && fundsOn(before.positions(), chainId).equals(fundsOn(positions.now(), chainId));
  }

  boolean hasFrozen() {
    return channels.directory().index().count(ChannelStatus.FROZEN) > 0;
  }

  /** By token. */
  Map<Address, BigInteger> held(Snapshot snapshot, long chainId) {
    return sum(snapshot, chainId, position -> true);
  }

  Map<Address, BigInteger> idle(Snapshot snapshot, long chainId) {
    Instant since = local.now().minus(IDLE);
    return sum(snapshot, chainId, position -> position.activeAt().isBefore(since));
  }

  private CompletableFuture<?> record(ChannelState state, Set<Long> busy) {
    if (!state.incoming().locks().isEmpty()
        || !state.incoming().collected().isEmpty()
        || !state.outgoing().intents().byId().isEmpty()) {
      busy.add(state.params().ledger().chainId());
    }
    return state.reports().waiting().isEmpty()
        ? completedFuture(null)
        : history.record(state, state.reports().waiting());
  }

  private Map<Address, BigInteger> sum(
      Snapshot snapshot, long chainId, Predicate<Position> wanted) {
    Map<Address, BigInteger> sums = new HashMap<>();
    on(snapshot.positions(), chainId)
        .filter(one -> wanted.test(one.getValue()))
        .forEach(one -> sums.merge(one.getKey(), one.getValue().funds().ours(), BigInteger::add));
    return sums;
  }

  private Set<List<Object>> fundsOn(Map<ChannelId, Map<Address, Position>> all, long chainId) {
    return on(all, chainId)
        .map(one -> List.<Object>of(one.getKey(), one.getValue().channel(), one.getValue().funds()))
        .collect(Collectors.toSet());
  }

  private Stream<Map.Entry<Address, Position>> on(
      Map<ChannelId, Map<Address, Position>> all, long chainId) {
    return all.entrySet().stream()
        .filter(channel -> channels.directory().get(channel.getKey()).row().chainId() == chainId)
        .flatMap(channel -> channel.getValue().entrySet().stream());
  }
}

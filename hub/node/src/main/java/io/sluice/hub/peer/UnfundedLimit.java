package io.sluice.hub.peer;

import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.persistence.node.ChannelRow;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.ChannelId;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/**
 * Bounds the channels that others may open with us and leave empty, since opening is free. Only the
 * last day's count, so that one flood cannot block new channels for good.
 */
final class UnfundedLimit {
  static final int PER_PEER = 8;
  static final int IN_ALL = 10_000;

  private static final Duration WINDOW = Duration.ofDays(1);
  private static final Duration BETWEEN_SWEEPS = Duration.ofSeconds(1);

  private final ChannelDirectory directory;
  private final int inAll;
  private final Map<ChannelId, ChannelRow> counted = new HashMap<>();
  private final Map<Address, Set<ChannelId>> byPeer = new HashMap<>();
  private Instant lastSweep = Instant.EPOCH;

  UnfundedLimit(ChannelDirectory directory, int inAll) {
    this.directory = directory;
    this.inAll = inAll;
    directory.all().stream()
        .map(ChannelDirectory.Entry::row)
        .filter(row -> !row.funded())
        .forEach(this::count);
  }

  /** Counts a channel that is about to be opened, or refuses it. */
  synchronized Optional<Failure> admit(ChannelParams params, Address peer, Instant now) {
    sweep(byPeer.getOrDefault(peer, Set.of()), now);
    if (byPeer.getOrDefault(peer, Set.of()).size() >= PER_PEER) {
      return Optional.of(
          Reason.TOO_MANY_CHANNELS.because(
              "one peer may open " + PER_PEER + " unfunded channels a day: fund one first"));
    }
    if (counted.size() >= inAll && now.isAfter(lastSweep.plus(BETWEEN_SWEEPS))) {
      lastSweep = now;
      sweep(counted.keySet(), now);
    }
    if (counted.size() >= inAll) {
      return Optional.of(
          Reason.TOO_MANY_CHANNELS.because(
              "the node has reached its limit of " + inAll + " unfunded channels a day"));
    }
    count(new ChannelRow(params.id(), params.ledger().chainId(), peer, now, false, false, false));
    return Optional.empty();
  }

  private void count(ChannelRow row) {
    counted.put(row.id(), row);
    byPeer.computeIfAbsent(row.counterparty(), peer -> new HashSet<>()).add(row.id());
  }

  private void sweep(Set<ChannelId> ids, Instant now) {
    for (ChannelId id : List.copyOf(ids)) {
      ChannelRow row = Objects.requireNonNull(counted.get(id));
      if (now.isAfter(row.openedAt().plus(WINDOW))
          || directory.find(id).filter(entry -> entry.row().funded()).isPresent()) {
        counted.remove(id);
        byPeer.computeIfPresent(
            row.counterparty(), (peer, held) -> held.remove(id) && held.isEmpty() ? null : held);
      }
    }
  }
}

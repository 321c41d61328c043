package io.sluice.protocol.simulation.world;

import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.chain.ChainView;
import io.sluice.protocol.chain.Reveal;
import io.sluice.protocol.chain.RevealRecord;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.Secret;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One node's view of the chain. It moves its cursor only past blocks whose events are stored. */
public final class Watcher {
  private static final Duration LOGS_KEPT = Duration.ofSeconds(40);

  private final World world;
  private final Node node;
  private int head;
  private int lagBlocks;
  private long stalledUntilMillis;

  private @Nullable Set<ChannelHost> delivering;

  Watcher(World world, Node node) {
    this.world = world;
    this.node = node;
  }

  /** The node's provider stays this many blocks behind. */
  public void lag(int blocks) {
    lagBlocks = blocks;
  }

  /** The node's provider shows no new block for a while. */
  public void stall(long millis) {
    stalledUntilMillis = world.steps.millis() + millis;
  }

  public ChainView view() {
    Instant headTime = world.chain.block(head).time();
    boolean current = !headTime.plus(Settings.TIMING.staleness()).isBefore(world.steps.now());
    boolean caughtUp = node.disk().cursor >= head - Settings.CONFIRMATIONS - 1;
    return new ChainView(headTime, confirmedTime(), current && caughtUp, node.gas().view());
  }

  /** Only recent logs are known, so a reveal that is much older than its lock goes unseen. */
  Optional<Secret> revealedSecret(LockHash hash) {
    Instant headTime = world.chain.block(head).time();
    return revealBy(headTime, hash)
        .filter(reveal -> reveal.time().plus(LOGS_KEPT).isAfter(headTime))
        .map(Reveal::secret);
  }

  RevealRecord readReveals(Set<LockHash> hashes) {
    Map<LockHash, Optional<Reveal>> reveals = new LinkedHashMap<>();
    hashes.forEach(hash -> reveals.put(hash, revealBy(confirmedTime(), hash)));
    return new RevealRecord(confirmedTime(), reveals);
  }

  /** Whether the channels have been given every event that the chain holds. */
  boolean hasDeliveredAll() {
    return IntStream.rangeClosed(node.disk().cursor + 1, world.chain.height())
        .allMatch(number -> world.chain.block(number).events().isEmpty());
  }

  /** Gives up on a delivery, so that the next poll makes it again. */
  void retry() {
    delivering = null;
  }

  void poll() {
    if (world.steps.millis() >= stalledUntilMillis) {
      head = Math.max(head, world.chain.height() - lagBlocks);
    } else if (!view().fresh()) {
      world.pathCounts.count(RarePath.STALE_HEAD);
    }
    int confirmed = head - Settings.CONFIRMATIONS;
    if (delivering == null && confirmed > node.disk().cursor) {
      deliverUpTo(confirmed);
    }
  }

  private void deliverUpTo(int confirmed) {
    Map<ChannelHost, List<ChainEvent>> ours = new LinkedHashMap<>();
    for (int number = node.disk().cursor + 1; number <= confirmed; number++) {
      for (ChainEvent event : world.chain.block(number).events()) {
        node.find(event.channel())
            .ifPresent(host -> ours.computeIfAbsent(host, key -> new ArrayList<>()).add(event));
      }
    }
    if (ours.isEmpty()) {
      node.disk().cursor = confirmed;
      return;
    }
    Set<ChannelHost> waiting = new HashSet<>(ours.keySet());
    delivering = waiting;
    ours.forEach(
        (host, events) ->
            host.ask(
                new Input.FromChain(events),
                refusal -> {
                  if (waiting.remove(host) && waiting.isEmpty() && delivering == waiting) {
                    node.write(
                        () -> node.disk().cursor = Math.max(node.disk().cursor, confirmed),
                        this::retry);
                  }
                }));
  }

  private Instant confirmedTime() {
    return world.chain.block(node.disk().cursor).time();
  }

  private Optional<Reveal> revealBy(Instant time, LockHash hash) {
    return world.chain.ledger().revealOf(hash).filter(reveal -> !reveal.time().isAfter(time));
  }
}

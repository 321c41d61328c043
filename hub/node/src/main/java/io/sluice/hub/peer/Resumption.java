package io.sluice.hub.peer;

import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.channel.LocalNode;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.time.Cancellable;
import io.sluice.hub.tower.TowerChoice;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.node.ChannelSet;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.ChannelId;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Takes frozen channels back into use. Such a channel may have signed halves that it has forgotten,
 * so it is closed, and another is opened once its other party is connected.
 */
public final class Resumption implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Resumption.class);
  private static final int MOST_AT_ONCE = 64;

  private final LocalNode local;
  private final Chains chains;
  private final Channels channels;
  private final Database database;
  private final Openings openings;
  private final TowerChoice towers;
  private final Set<ChannelId> replaced = ConcurrentHashMap.newKeySet();
  private final Set<Address> proposingTo = ConcurrentHashMap.newKeySet();
  private final Cancellable ticker;

  /** What becomes of a frozen channel. */
  public enum Way {
    REPLACE,
    CLOSE,
    KEEP
  }

  /** It blocks. */
  public Resumption(
      LocalNode local,
      Chains chains,
      Channels channels,
      Database database,
      Openings openings,
      TowerChoice towers) {
    this.local = local;
    this.chains = chains;
    this.channels = channels;
    this.database = database;
    this.openings = openings;
    this.towers = towers;
    replaced.addAll(database.read(ChannelSet.REPLACED::all).join());
    this.ticker =
        local
            .scheduler()
            .tick(
                "looking for channels to replace",
                Duration.ofSeconds(1),
                () -> replaced.forEach(this::replace));
  }

  /** Unless the channel is kept, {@code toClose} resumes it and begins its close. */
  public CompletableFuture<ChannelState> resume(
      ChannelId id, Way way, Function<ChannelId, CompletableFuture<ChannelState>> toClose) {
    return consultTower(id)
        .thenCompose(
            heard -> way == Way.KEEP ? channels.ask(id, Input.Command.RESUME) : toClose.apply(id))
        .thenCompose(
            state ->
                way == Way.REPLACE
                    ? database
                        .write(handle -> ChannelSet.REPLACED.add(handle, id))
                        .thenRun(() -> replaced.add(id))
                        .thenRun(() -> replace(id))
                        .thenApply(noted -> state)
                    : CompletableFuture.completedFuture(state));
  }

  @Override
  public void close() {
    ticker.close();
  }

  /** Without the tower's halves, we would have to trust the halves that the other party shows. */
  private CompletableFuture<?> consultTower(ChannelId id) {
    return towers
        .consult(id)
        .exceptionally(
            error -> {
              throw Reason.PEER_OFFLINE.exception(
                  "the channel's watchtower may have newer halves, but "
                      + RefusedException.in(error)
                          .map(refusal -> refusal.failure().detail())
                          .orElse("it failed")
                      + ". Wait for it, or go without it: `sluice guard CHANNEL --release`");
            });
  }

  private void replace(ChannelId id) {
    Address peer = channels.directory().get(id).row().counterparty();
    if (local.isConnected(peer) && proposingTo.size() < MOST_AT_ONCE && proposingTo.add(peer)) {
      local
          .background()
          .watch(
              "replacing a frozen channel",
              channels
                  .state(id)
                  .thenCompose(this::openInPlaceOf)
                  .thenCompose(
                      opened -> database.write(handle -> ChannelSet.REPLACED.remove(handle, id)))
                  .thenRun(() -> replaced.remove(id))
                  .whenComplete((done, error) -> proposingTo.remove(peer)),
              Reason.UNKNOWN_PEER,
              Reason.PEER_OFFLINE,
              Reason.BUSY,
              Reason.CHAIN_STALE,
              Reason.CHAIN_UNREACHABLE,
              Reason.TIMED_OUT);
    }
  }

  /** Completes once no further try is due. */
  private CompletableFuture<Void> openInPlaceOf(ChannelState old) {
    ChannelParams params = old.params();
    ChainConfig chain = chains.get(params.ledger()).config();
    if (channels.directory().with(old.counterparty()).stream()
        .anyMatch(
            entry -> entry.mayBeOpen() && entry.row().chainId() == params.ledger().chainId())) {
      return CompletableFuture.completedFuture(null);
    }
    // Anyone can log a channel in our name, so the terms of one that we only found are not ours.
    boolean ours = old.counterpartyKey() != null;
    Address payout = (params.isAlice(old.self()) ? params.alice() : params.bob()).payout();
    Duration timeout = Collections.max(List.of(params.disputeTimeout(), chain.disputeTimeout()));
    return CompletableFuture.completedFuture(old.counterparty())
        .thenCompose(
            peer -> openings.propose(peer, chain, ours ? timeout : null, ours ? payout : null))
        .thenRun(() -> {})
        .exceptionallyCompose(error -> giveUpIfRefused(old, error));
  }

  private static CompletableFuture<Void> giveUpIfRefused(ChannelState old, Throwable error) {
    Optional<RefusedException> refusal =
        RefusedException.certainIn(error)
            .filter(
                known ->
                    !Set.of(
                            Reason.UNKNOWN_PEER,
                            Reason.PEER_OFFLINE,
                            Reason.BUSY,
                            Reason.CHAIN_STALE,
                            Reason.CHAIN_UNREACHABLE)
                        .contains(known.reason()));
    refusal.ifPresent(
        known ->
            LOG.warn("No channel is opened in the place of {}: {}", old.id(), known.getMessage()));
    return refusal.isPresent()
        ? CompletableFuture.completedFuture(null)
        : CompletableFuture.failedFuture(error);
  }
}

package io.sluice.hub.tower;

import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.channel.LocalNode;
import io.sluice.hub.time.Cancellable;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.tower.GuardedTable;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.message.TowerMessage;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.ChannelId;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Which watchtower has each channel, and how well it is briefed. No payment waits for a tower. */
public final class GuardedChannels implements AutoCloseable {
  private final LocalNode local;
  private final Chains chains;
  private final Channels channels;
  private final Database database;
  private final Map<ChannelId, BriefSender> briefings = new ConcurrentHashMap<>();
  private final AtomicLong serials = new AtomicLong();
  private final Cancellable ticker;

  /**
   * How well one channel is guarded.
   *
   * @param upToDate whether the tower has confirmed the newest state, and can be counted on now
   */
  public record Status(
      ChannelId channel, Address tower, boolean upToDate, @Nullable Failure failure) {}

  public GuardedChannels(
      LocalNode local,
      Chains chains,
      Channels channels,
      Database database,
      Map<ChannelId, Address> stored) {
    this.local = local;
    this.chains = chains;
    this.channels = channels;
    this.database = database;
    stored.keySet().forEach(channel -> channels.directory().setGuarded(channel, true));
    stored.forEach(
        (channel, tower) ->
            briefings.put(
                channel, new BriefSender(local, chains, channels, serials, channel, tower)));
    channels
        .directory()
        .observe(
            state ->
                Optional.ofNullable(briefings.get(state.id()))
                    .ifPresent(briefing -> briefing.onState(state)));
    this.ticker =
        local
            .scheduler()
            .tick(
                "briefing the watchtowers",
                Duration.ofSeconds(1),
                () -> briefings.values().forEach(this::onTick));
  }

  /** Completes once the tower has the channel. If it refuses, nothing changes. */
  public CompletableFuture<Status> guard(ChannelState channel, Address tower) {
    if (channel.status() == ChannelStatus.CLOSED) {
      throw Reason.CHANNEL_NOT_OPEN.exception("the channel is closed");
    }
    if (tower.equals(channel.counterparty())) {
      throw Reason.COUNTERPARTY_REFUSED.exception(
          "the other party of a channel cannot be its watchtower");
    }
    BriefSender fresh = new BriefSender(local, chains, channels, serials, channel.id(), tower);
    BriefSender earlier = briefings.putIfAbsent(channel.id(), fresh);
    if (earlier != null) {
      if (!earlier.tower.equals(tower)) {
        throw Reason.LIMIT_EXCEEDED.exception(
            "a channel has one watchtower: release it from " + earlier.tower + " first");
      }
      return earlier
          .ask()
          .thenApply(answered -> earlier.status())
          .thenApply(GuardedChannels::requireFit);
    }
    CompletableFuture<Optional<Failure>> answered = fresh.nextAnswer(BriefSender.PATIENCE);
    fresh.onTick();
    return answered
        .thenAccept(refusal -> refusal.ifPresent(Failure::raise))
        .thenCompose(
            taken -> database.write(handle -> GuardedTable.save(handle, channel.id(), tower)))
        .thenRun(() -> channels.directory().setGuarded(channel.id(), true))
        .thenApply(saved -> fresh.status())
        // A silent tower is not told to forget: it may hold halves that we have lost.
        .exceptionallyCompose(
            error ->
                (answered.isCompletedExceptionally() ? forget(channel.id()) : release(channel.id()))
                    .thenCompose(released -> CompletableFuture.failedFuture(error)));
  }

  /** A tower that is away does not hear of it, and guards on. */
  public CompletableFuture<?> release(ChannelId channel) {
    Address tower =
        towerOf(channel)
            .orElseThrow(
                () -> Reason.UNKNOWN_CHANNEL.exception("no watchtower guards channel " + channel));
    return forget(channel).thenRun(() -> send(tower, new TowerMessage.Release(channel)));
  }

  /**
   * Completes once the channel's tower has answered afresh, and the channel has any newer halves.
   */
  CompletableFuture<?> ask(ChannelId channel) {
    BriefSender briefing = briefings.get(channel);
    return briefing == null ? CompletableFuture.completedFuture(null) : briefing.ask();
  }

  /** Asks every tower afresh, so that {@link #all} tells of this moment. */
  public CompletableFuture<?> check() {
    return CompletableFuture.allOf(
            briefings.values().stream().map(BriefSender::ask).toArray(CompletableFuture[]::new))
        .exceptionally(silent -> null);
  }

  Optional<Address> towerOf(ChannelId channel) {
    return Optional.ofNullable(briefings.get(channel)).map(briefing -> briefing.tower);
  }

  /** The old tower is released only once the new one has the channel, and stays if that refuses. */
  CompletableFuture<?> move(ChannelState channel, Address tower) {
    BriefSender old = briefings.remove(channel.id());
    CompletableFuture<?> taken =
        CompletableFuture.completedFuture(channel).thenCompose(state -> guard(state, tower));
    return old == null
        ? taken
        : taken.whenComplete(
            (status, error) -> {
              if (error == null) {
                send(old.tower, new TowerMessage.Release(channel.id()));
              } else {
                briefings.put(channel.id(), old);
                channels.directory().setGuarded(channel.id(), true);
                local
                    .background()
                    .watch(
                        "storing a channel's watchtower",
                        database.write(
                            handle -> GuardedTable.save(handle, channel.id(), old.tower)));
                // It has missed the states in between.
                old.load();
              }
            });
  }

  public List<Status> all() {
    return briefings.values().stream()
        .map(BriefSender::status)
        .sorted(Comparator.comparing(status -> status.channel().toString()))
        .toList();
  }

  public List<String> alarms() {
    return briefings.values().stream()
        .map(BriefSender::status)
        .flatMap(
            status ->
                Stream.ofNullable(status.failure())
                    .map(
                        why ->
                            "The watchtower "
                                + status.tower()
                                + " cannot be counted on: "
                                + why.detail()))
        .distinct()
        .toList();
  }

  /** Sends the briefs again, since the tower may have been away or lost its data. */
  public void onConnected(Address peer) {
    briefings.values().stream()
        .filter(briefing -> briefing.tower.equals(peer))
        .forEach(BriefSender::send);
  }

  public void onAnswer(Address sender, TowerMessage.GuardAnswer answer) {
    BriefSender briefing = briefings.get(answer.channel());
    if (briefing != null && briefing.tower.equals(sender)) {
      briefing.onAnswer(answer);
    }
  }

  /**
   * Waits a moment for the towers to confirm the last state, since they guard alone from now on.
   */
  @Override
  public void close() {
    ticker.close();
    CompletableFuture.allOf(
            briefings.values().stream()
                .map(BriefSender::delivery)
                .toArray(CompletableFuture[]::new))
        .exceptionally(behind -> null)
        .join();
  }

  private static Status requireFit(Status status) {
    Optional.ofNullable(status.failure()).ifPresent(Failure::raise);
    return status;
  }

  private void onTick(BriefSender briefing) {
    if (briefing.isClosed()) {
      local.background().watch("releasing a closed channel", release(briefing.channel));
    } else {
      briefing.onTick();
    }
  }

  private CompletableFuture<?> forget(ChannelId channel) {
    channels.directory().setGuarded(channel, false);
    briefings.remove(channel);
    return database.write(handle -> GuardedTable.delete(handle, channel));
  }

  private void send(Address tower, TowerMessage message) {
    local.send(tower, message);
  }
}

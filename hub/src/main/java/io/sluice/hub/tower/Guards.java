package io.sluice.hub.tower;

import io.sluice.hub.channel.ChannelServices;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.channel.Faults;
import io.sluice.hub.channel.Ticker;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.tower.GuardedTable;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.message.Brief;
import io.sluice.protocol.message.TowerMessage;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.tower.Briefs;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.ChannelId;
import io.sluice.wire.bus.Envelope;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Keeps watchtowers briefed on the channels that the user chose. One brief a channel is in flight,
 * and the next holds all that changed meanwhile. No payment waits for a tower.
 */
public final class Guards implements AutoCloseable {
  private static final Duration REPEAT_AFTER = Duration.ofSeconds(3);
  private static final Duration CHECK_AFTER = Duration.ofMinutes(5);
  private static final Duration PATIENCE = Duration.ofSeconds(30);
  private static final Duration PATIENCE_AT_STOP = Duration.ofSeconds(5);

  private final ChannelServices services;
  private final Channels channels;
  private final Database database;
  private final Map<ChannelId, Briefing> briefings = new ConcurrentHashMap<>();
  private final AtomicLong serials = new AtomicLong();
  private final Ticker ticker;

  /**
   * How well one channel is guarded.
   *
   * @param upToDate whether the tower has confirmed the newest state
   */
  public record Status(
      ChannelId channel, Address tower, boolean upToDate, @Nullable Failure failure) {}

  public Guards(
      ChannelServices services,
      Channels channels,
      Database database,
      Map<ChannelId, Address> stored) {
    this.services = services;
    this.channels = channels;
    this.database = database;
    services.guarded().addAll(stored.keySet());
    stored.forEach((channel, tower) -> briefings.put(channel, new Briefing(channel, tower)));
    channels
        .directory()
        .observe(
            state ->
                Optional.ofNullable(briefings.get(state.id()))
                    .ifPresent(briefing -> briefing.onState(state)));
    this.ticker = new Ticker("tower briefing", () -> briefings.values().forEach(Briefing::onTick));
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
    Briefing fresh = new Briefing(channel.id(), tower);
    Briefing earlier = briefings.putIfAbsent(channel.id(), fresh);
    if (earlier != null) {
      if (!earlier.tower.equals(tower)) {
        throw Reason.LIMIT_EXCEEDED.exception(
            "a channel has one watchtower: release it from " + earlier.tower + " first");
      }
      return CompletableFuture.completedFuture(earlier.status());
    }
    CompletableFuture<?> answered = fresh.nextAnswer(PATIENCE);
    fresh.onTick();
    return answered
        .thenCompose(
            taken -> database.write(handle -> GuardedTable.save(handle, channel.id(), tower)))
        .thenRun(() -> services.guarded().add(channel.id()))
        .thenApply(saved -> fresh.status())
        .exceptionallyCompose(
            error ->
                release(channel.id())
                    .thenCompose(released -> CompletableFuture.failedFuture(error)));
  }

  /** A tower that is away does not hear of it, and guards on. */
  public CompletableFuture<?> release(ChannelId channel) {
    services.guarded().remove(channel);
    Briefing briefing = briefings.remove(channel);
    if (briefing == null) {
      throw Reason.UNKNOWN_CHANNEL.exception("no watchtower guards channel " + channel);
    }
    return database
        .write(handle -> GuardedTable.delete(handle, channel))
        .thenRun(() -> send(briefing.tower, new TowerMessage.Release(channel)));
  }

  Optional<Address> towerOf(ChannelId channel) {
    return Optional.ofNullable(briefings.get(channel)).map(briefing -> briefing.tower);
  }

  /** The old tower is released only once the new one has the channel, and stays if that refuses. */
  CompletableFuture<?> move(ChannelState channel, Address tower) {
    Briefing old = briefings.remove(channel.id());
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
                services.guarded().add(channel.id());
                Faults.log(
                    database.write(handle -> GuardedTable.save(handle, channel.id(), old.tower)));
                // It has missed the states in between.
                old.load();
              }
            });
  }

  public List<Status> all() {
    return briefings.values().stream()
        .map(Briefing::status)
        .sorted(Comparator.comparing(status -> status.channel().toString()))
        .toList();
  }

  public List<String> alarms() {
    return briefings.values().stream()
        .flatMap(briefing -> briefing.alarm().stream())
        .distinct()
        .toList();
  }

  /** The tower may have been away, or lost its data. */
  public void onConnected(Address peer) {
    briefings.values().stream()
        .filter(briefing -> briefing.tower.equals(peer))
        .forEach(Briefing::send);
  }

  public void onAnswer(Address sender, TowerMessage.GuardAnswer answer) {
    Briefing briefing = briefings.get(answer.channel());
    if (briefing != null && briefing.tower.equals(sender)) {
      briefing.onAnswer(answer);
    }
  }

  /** Gives the towers a moment to confirm the last state, as they are about to be on their own. */
  @Override
  public void close() {
    ticker.close();
    CompletableFuture.allOf(
            briefings.values().stream().map(Briefing::delivery).toArray(CompletableFuture[]::new))
        .exceptionally(behind -> null)
        .join();
  }

  private void send(Address tower, TowerMessage message) {
    services.bus().publish(new Envelope(services.signer().address(), tower, message));
  }

  private final class Briefing {
    private final ChannelId channel;
    private final Address tower;
    private CompletableFuture<?> loading = CompletableFuture.completedFuture(null);
    private CompletableFuture<Void> answer = new CompletableFuture<>();
    private @Nullable Brief newest;
    private @Nullable Brief confirmed;
    private TowerMessage.@Nullable Guard inFlight;
    private @Nullable Failure failure;
    private Instant sentAt = Instant.EPOCH;
    private Instant heardAt = services.clock().instant();
    private boolean closed;

    Briefing(ChannelId channel, Address tower) {
      this.channel = channel;
      this.tower = tower;
    }

    synchronized void onState(ChannelState state) {
      closed = state.status() == ChannelStatus.CLOSED;
      newest = Briefs.of(state, services.signer());
      if (inFlight == null && failure == null && !newest.equals(confirmed)) {
        heardAt = services.clock().instant();
        send();
      }
    }

    synchronized void onTick() {
      boolean settled = inFlight == null && failure == null && Objects.equals(newest, confirmed);
      if (closed) {
        Faults.log(release(channel));
      } else if (newest == null) {
        load();
      } else if (services
          .clock()
          .instant()
          .isAfter(sentAt.plus(settled ? CHECK_AFTER : REPEAT_AFTER))) {
        heardAt = settled ? services.clock().instant() : heardAt;
        send();
      }
    }

    /** A repeat keeps its serial number, so that a slow answer still counts. */
    synchronized void send() {
      if (newest != null) {
        if (inFlight == null || !inFlight.brief().equals(newest)) {
          inFlight = new TowerMessage.Guard(serials.incrementAndGet(), newest);
        }
        sentAt = services.clock().instant();
        Guards.this.send(tower, inFlight);
      }
    }

    void onAnswer(TowerMessage.GuardAnswer given) {
      CompletableFuture<Void> waiting;
      synchronized (this) {
        if (inFlight == null || inFlight.serial() != given.serial()) {
          return;
        }
        failure = given.failure();
        confirmed = failure == null ? inFlight.brief() : null;
        inFlight = null;
        heardAt = services.clock().instant();
        waiting = answer;
        answer = new CompletableFuture<>();
        if (failure == null && !Objects.equals(newest, confirmed)) {
          send();
        }
      }
      Optional.ofNullable(given.failure())
          .ifPresentOrElse(
              refusal -> waiting.completeExceptionally(new RefusedException(refusal)),
              () -> waiting.complete(null));
    }

    synchronized CompletableFuture<Void> nextAnswer(Duration patience) {
      return answer
          .copy()
          .orTimeout(patience.toMillis(), TimeUnit.MILLISECONDS)
          .exceptionally(
              error -> {
                throw RefusedException.in(error)
                    .orElseGet(
                        () ->
                            Reason.TIMED_OUT.exception(
                                "the watchtower " + tower + " did not answer"));
              });
    }

    /** Completes once the tower has answered for the newest state, if it is there to answer. */
    synchronized CompletableFuture<Void> delivery() {
      if (newest == null || newest.equals(confirmed) || !services.bus().isConnected(tower)) {
        return CompletableFuture.completedFuture(null);
      }
      send();
      return nextAnswer(PATIENCE_AT_STOP);
    }

    synchronized Status status() {
      Failure why =
          services.bus().isConnected(tower)
              ? failure
              : Reason.PEER_OFFLINE.because("it is not connected");
      return new Status(channel, tower, newest != null && newest.equals(confirmed), why);
    }

    synchronized Optional<String> alarm() {
      boolean silent =
          inFlight != null && services.clock().instant().isAfter(heardAt.plus(PATIENCE));
      return Optional.ofNullable(status().failure())
          .map(Failure::detail)
          .or(() -> silent ? Optional.of("it does not answer") : Optional.empty())
          .map(why -> "The watchtower " + tower + " cannot be counted on: " + why);
    }

    /** Any decision publishes the state, and so brings it here in order. */
    private void load() {
      if (loading.isDone()) {
        loading = channels.ask(channel, new Input.FromChain(List.of()));
      }
    }
  }
}

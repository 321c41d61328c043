package io.sluice.hub.tower;

import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.channel.LocalNode;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.message.Brief;
import io.sluice.protocol.message.TowerMessage;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.tower.Briefs;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.ChannelId;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Keeps one tower briefed on one channel. One brief is in flight, and the next holds all that
 * changed meanwhile.
 */
final class BriefSender {
  static final Duration PATIENCE = Duration.ofSeconds(30);
  private static final Duration REPEAT_AFTER = Duration.ofSeconds(3);
  private static final Duration CHECK_AFTER = Duration.ofMinutes(5);
  private static final Duration SHORT_PATIENCE = Duration.ofSeconds(5);

  final ChannelId channel;
  final Address tower;
  private final Channels channels;
  private final LocalNode local;
  private final Chains chains;
  private final AtomicLong serials;
  private CompletableFuture<?> loading = CompletableFuture.completedFuture(null);
  private CompletableFuture<Optional<Failure>> answer = new CompletableFuture<>();
  private @Nullable Brief newest;
  private @Nullable Brief confirmed;
  private TowerMessage.@Nullable Guard inFlight;
  private @Nullable Failure failure;
  private Instant sentAt = Instant.EPOCH;
  private Instant heardAt;
  private @Nullable Instant disputeDue;
  private boolean waitedForSync;
  private boolean closed;

  BriefSender(
      LocalNode local,
      Chains chains,
      Channels channels,
      AtomicLong serials,
      ChannelId channel,
      Address tower) {
    this.channels = channels;
    this.local = local;
    this.chains = chains;
    this.serials = serials;
    this.channel = channel;
    this.tower = tower;
    this.heardAt = local.now();
  }

  synchronized boolean isClosed() {
    return closed;
  }

  synchronized void onState(ChannelState state) {
    closed = state.status() == ChannelStatus.CLOSED;
    if (disputeDue == null && state.lifecycle().disputing()) {
      disputeDue =
          local.now().plus(chains.get(state.params().ledger()).config().timing().syncPatience());
    }
    waitedForSync = isDisputeDue();
    newest = Briefs.of(state, local.signer(), waitedForSync);
    if (inFlight == null && failure == null && !newest.equals(confirmed)) {
      heardAt = local.now();
      send();
    }
  }

  synchronized void onTick() {
    boolean settled = inFlight == null && failure == null && Objects.equals(newest, confirmed);
    if (newest == null || (!waitedForSync && isDisputeDue())) {
      load();
    } else if (local.now().isAfter(sentAt.plus(settled ? CHECK_AFTER : REPEAT_AFTER))) {
      heardAt = settled ? local.now() : heardAt;
      send();
    }
  }

  /** A repeat keeps its serial number, so that a slow answer still counts. */
  synchronized void send() {
    if (newest != null) {
      if (inFlight == null || !inFlight.brief().equals(newest)) {
        inFlight = new TowerMessage.Guard(serials.incrementAndGet(), newest);
      }
      sentAt = local.now();
      local.send(tower, inFlight);
    }
  }

  /** An answer counts only once the channel has stored the halves in it. */
  void onAnswer(TowerMessage.GuardAnswer given) {
    if (given.newerHalves().isEmpty()) {
      take(given);
    } else {
      local
          .background()
          .watch(
              "taking a watchtower's halves",
              channels
                  .ask(channel, new Input.FromTower(given.newerHalves()))
                  .thenRun(() -> take(given)));
    }
  }

  /** The tower's next answer: its refusal, if it has one. It fails only if the tower is silent. */
  synchronized CompletableFuture<Optional<Failure>> nextAnswer(Duration patience) {
    return local
        .scheduler()
        .failAfter(patience, answer.copy())
        .exceptionally(
            silence -> {
              throw Reason.TIMED_OUT.exception("the watchtower " + tower + " did not answer");
            });
  }

  /** Asks the tower now, as a connection can look sound long after its other end has died. */
  synchronized CompletableFuture<?> ask() {
    if (!local.isConnected(tower)) {
      return CompletableFuture.failedFuture(
          Reason.PEER_OFFLINE.exception("the watchtower " + tower + " is not connected"));
    }
    CompletableFuture<?> answered = nextAnswer(SHORT_PATIENCE);
    if (newest == null) {
      load();
    } else {
      send();
    }
    return answered.whenComplete(
        (word, silence) -> {
          if (silence != null) {
            onSilence();
          }
        });
  }

  /** Completes once the tower has answered for the newest state, if it is there to answer. */
  synchronized CompletableFuture<?> delivery() {
    return newest == null || newest.equals(confirmed)
        ? CompletableFuture.completedFuture(null)
        : ask();
  }

  synchronized GuardedChannels.Status status() {
    Failure why = failure;
    if (!local.isConnected(tower)) {
      why = Reason.PEER_OFFLINE.because("it is not connected");
    } else if (inFlight != null && local.now().isAfter(heardAt.plus(PATIENCE))) {
      why = Objects.requireNonNullElseGet(failure, BriefSender::silence);
    }
    return new GuardedChannels.Status(
        channel, tower, why == null && newest != null && newest.equals(confirmed), why);
  }

  /**
   * Makes the channel decide on no input. That publishes its state, which then reaches {@link
   * #onState} in order.
   */
  synchronized void load() {
    if (loading.isDone()) {
      loading = channels.ask(channel, new Input.FromChain(List.of()));
    }
  }

  private boolean isDisputeDue() {
    return disputeDue != null && !local.now().isBefore(disputeDue);
  }

  private synchronized void onSilence() {
    if (inFlight != null) {
      failure = silence();
    }
  }

  private static Failure silence() {
    return Reason.TIMED_OUT.because("it does not answer");
  }

  private void take(TowerMessage.GuardAnswer given) {
    CompletableFuture<Optional<Failure>> waiting;
    synchronized (this) {
      if (inFlight == null || inFlight.serial() != given.serial()) {
        return;
      }
      failure = given.failure();
      confirmed = failure == null ? inFlight.brief() : null;
      inFlight = null;
      heardAt = local.now();
      waiting = answer;
      answer = new CompletableFuture<>();
      if (failure == null && !Objects.equals(newest, confirmed)) {
        send();
      }
    }
    waiting.complete(Optional.ofNullable(given.failure()));
  }
}

package io.sluice.wire.dial;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Address;
import io.sluice.wire.bus.PeerAddress;
import io.sluice.wire.bus.PeerStatus;
import io.sluice.wire.bus.Transport;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Dials peers, and dials them again whenever they are not connected. It implements the dialling
 * methods of {@link Transport}, which describes them.
 */
@SuppressWarnings("FutureReturnValueIgnored") // Each attempt's outcome is handled in onOutcome.
public final class Dialer {
  /** Why a connection ends when this node is told to disconnect. */
  public static final Failure DISCONNECTED =
      Reason.SHUTTING_DOWN.because("the connection is no longer wanted");

  private static final Logger LOG = LoggerFactory.getLogger(Dialer.class);
  private static final Duration BETWEEN_MOVES = Duration.ofSeconds(1);
  private static final String STOPPING = "this node is stopping";

  /** A peer to stay connected to. */
  private static final class Target {
    private final PeerAddress address;
    private List<PeerAddress> machines = List.of();
    private int attemptsMade;
    private long movedNanos = System.nanoTime() - BETWEEN_MOVES.toNanos();
    private final BackOff backOff = new BackOff();
    private long lastAttemptNanos = System.nanoTime();
    private @Nullable Future<?> retry;
    private @Nullable Failure lastFailure;

    Target(PeerAddress address) {
      this.address = address;
    }

    /** The machines' own ports may be closed to a node that came by a URL, so it keeps to URLs. */
    void setMachines(List<PeerAddress> next) {
      machines = next.stream().filter(one -> address.web() == null || one.web() != null).toList();
    }

    /** In turn, each of the peer's machines and the address that we were given. */
    PeerAddress next() {
      int turn = Math.floorMod(attemptsMade++, machines.size() + 1);
      return turn < machines.size() ? machines.get(turn) : address;
    }

    void cancelRetry() {
      if (retry != null) {
        retry.cancel(false);
        retry = null;
      }
    }
  }

  private final Function<PeerAddress, CompletableFuture<Void>> dial;
  private final Predicate<Address> isConnected;
  private final ScheduledExecutorService loop;
  private final Map<Address, Target> targets = new HashMap<>();
  private final Map<PeerAddress, CompletableFuture<Void>> attempts = new HashMap<>();
  private boolean closed;

  /**
   * @param dial makes one connection, or fails with a {@link RefusedException}
   * @param loop runs the retries, and the callbacks of callers
   */
  public Dialer(
      Function<PeerAddress, CompletableFuture<Void>> dial,
      Predicate<Address> isConnected,
      ScheduledExecutorService loop) {
    this.dial = dial;
    this.isConnected = isConnected;
    this.loop = loop;
  }

  public synchronized CompletableFuture<Void> connect(PeerAddress peer) {
    if (closed) {
      return CompletableFuture.failedFuture(unreachable(peer, STOPPING));
    }
    if (isTarget(peer) && isConnected.test(peer.node())) {
      return CompletableFuture.completedFuture(null);
    }
    CompletableFuture<Void> result = new CompletableFuture<>();
    attempt(peer)
        .whenComplete(
            (done, error) -> {
              if (error instanceof RefusedException refused) {
                result.completeExceptionally(unreachable(peer, refused.failure().detail()));
              } else {
                keepConnected(peer, List.of());
                result.complete(null);
              }
            });
    return result;
  }

  public synchronized void keepConnected(PeerAddress peer, List<PeerAddress> machines) {
    if (closed || isTarget(peer)) {
      return;
    }
    Target target = new Target(peer);
    Target old = targets.put(peer.node(), target);
    target.setMachines(old == null ? machines : old.machines);
    target.attemptsMade = target.machines.size();
    if (old != null) {
      old.cancelRetry();
    }
    redial(target);
  }

  /** Gives the address that we were given for the peer, or nothing if we do not dial it. */
  public synchronized Optional<PeerAddress> learnMachines(
      Address peer, List<PeerAddress> machines, boolean moveNow) {
    Target target = targets.get(peer);
    if (target == null) {
      return Optional.empty();
    }
    // Shuffled, so that the peers of a machine that fails spread over the rest.
    List<PeerAddress> shuffled = new ArrayList<>(machines);
    Collections.shuffle(shuffled);
    target.setMachines(shuffled);
    target.attemptsMade = 0;
    // At most once a second, or a peer could make this node dial any number of addresses.
    if (moveNow
        && !target.machines.isEmpty()
        && System.nanoTime() - target.movedNanos > BETWEEN_MOVES.toNanos()) {
      target.movedNanos = System.nanoTime();
      attempt(target.next());
    }
    return Optional.of(target.address);
  }

  public synchronized void forget(Address peer) {
    Target target = targets.remove(peer);
    if (target != null) {
      target.cancelRetry();
    }
  }

  /** Cuts short every pause between attempts. */
  public synchronized void redialNow() {
    for (Target target : targets.values()) {
      target.cancelRetry();
      redial(target);
    }
  }

  public synchronized void onLost(Address peer, Failure why) {
    Target target = targets.get(peer);
    if (target != null) {
      target.backOff.afterQuiet(Duration.ofNanos(System.nanoTime() - target.lastAttemptNanos));
      retryLater(target, why);
    }
  }

  public synchronized List<PeerStatus> statuses(Set<Address> connected) {
    SortedSet<Address> nodes = new TreeSet<>(connected);
    nodes.addAll(targets.keySet());
    List<PeerStatus> statuses = new ArrayList<>();
    for (Address node : nodes) {
      Target target = targets.get(node);
      boolean up = connected.contains(node);
      statuses.add(
          target == null
              ? new PeerStatus(node, up, null, null)
              : new PeerStatus(node, up, target.address, up ? null : target.lastFailure));
    }
    return statuses;
  }

  public void close() {
    List<CompletableFuture<Void>> abandoned;
    synchronized (this) {
      closed = true;
      targets.values().forEach(Target::cancelRetry);
      targets.clear();
      abandoned = List.copyOf(attempts.values());
    }
    abandoned.forEach(
        attempt -> attempt.completeExceptionally(Reason.SHUTTING_DOWN.exception(STOPPING)));
  }

  private synchronized void redial(Target target) {
    target.retry = null;
    if (isTarget(target.address) && !isConnected.test(target.address.node())) {
      attempt(target.next());
      if (!target.machines.isEmpty()) {
        // A dial to a machine that has vanished takes long to fail, so do not wait for it.
        target.retry =
            loop.schedule(() -> redial(target), BackOff.LONGEST.toMillis(), TimeUnit.MILLISECONDS);
      }
    }
  }

  /** Callers share an attempt that is under way, so that two of our own do not race. */
  private CompletableFuture<Void> attempt(PeerAddress peer) {
    CompletableFuture<Void> attempt = attempts.get(peer);
    if (attempt == null) {
      CompletableFuture<Void> started = new CompletableFuture<>();
      attempts.put(peer, started);
      // On the loop, so that no caller's code runs under our lock.
      dial.apply(peer).whenCompleteAsync((done, error) -> onOutcome(peer, started, error), loop);
      return started;
    }
    return attempt;
  }

  private void onOutcome(
      PeerAddress peer, CompletableFuture<Void> attempt, @Nullable Throwable error) {
    // Losing to the connection that the peer made at the same moment is no failure.
    if (error instanceof RefusedException refused
        && !(refused.reason() == Reason.DUPLICATE_CONNECTION && isConnected.test(peer.node()))) {
      LOG.debug("Could not reach {}: {}", peer, refused.failure());
      finish(peer, refused.failure());
      attempt.completeExceptionally(refused);
    } else {
      finish(peer, null);
      attempt.complete(null);
    }
  }

  private synchronized void finish(PeerAddress peer, @Nullable Failure failure) {
    attempts.remove(peer);
    Target target = targets.get(peer.node());
    if (target != null && (target.address.equals(peer) || target.machines.contains(peer))) {
      target.lastAttemptNanos = System.nanoTime();
      if (!target.machines.isEmpty()) {
        target.cancelRetry();
      }
      if (!isConnected.test(peer.node())) {
        retryLater(target, failure == null ? target.lastFailure : failure);
      }
    }
  }

  private void retryLater(Target target, @Nullable Failure why) {
    target.lastFailure = why;
    if (target.retry == null) {
      Duration pause = target.backOff.next(ThreadLocalRandom.current());
      target.retry = loop.schedule(() -> redial(target), pause.toMillis(), TimeUnit.MILLISECONDS);
    }
  }

  private boolean isTarget(PeerAddress peer) {
    Target target = targets.get(peer.node());
    return target != null && target.address.equals(peer);
  }

  private static RefusedException unreachable(PeerAddress peer, String cause) {
    return Reason.PEER_UNREACHABLE.exception("cannot reach " + peer + ": " + cause);
  }
}

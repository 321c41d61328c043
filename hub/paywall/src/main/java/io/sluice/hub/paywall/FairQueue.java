package io.sluice.hub.paywall;

import io.sluice.hub.time.Scheduler;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Lets a number of requests go on at once. The sources of those that wait take turns, so a long
 * queue from one delays another by one request. The listener's limit on connections bounds the
 * queue's length.
 */
final class FairQueue {
  /** A request that waits from one check to the next may displace another. */
  static final Duration BETWEEN_CHECKS = Duration.ofMillis(250);

  /** A source with no more turns than this never loses one. */
  private static final int SAFE_TURNS = 8;

  private final Map<Object, Set<Waiter>> waiting = new LinkedHashMap<>();
  private final Duration longestWait;
  private final Scheduler scheduler;
  private final Executor threads;
  private final boolean displaces;
  private int free;
  private long checks;
  private boolean isCheckDue;

  /** The turns are a linked list, so that none is counted by its source until somebody waits. */
  private @Nullable Turn newest;

  private record Waiter(CompletableFuture<Turn> turn, long checksBefore) {}

  /** A request's right to go on. Ending it twice is harmless. */
  final class Turn {
    private final Object source;
    private volatile boolean displaced;
    private volatile Runnable onDisplaced = () -> {};

    // These are guarded by the queue.
    private boolean ended;
    private @Nullable Turn older;
    private @Nullable Turn newer;

    private Turn(Object source) {
      this.source = source;
    }

    void end() {
      passOn(this);
    }

    /** Starts the work, and ends the turn when that ends, however it does. */
    <T> CompletableFuture<T> during(Supplier<CompletableFuture<T>> work) {
      return CompletableFuture.completedFuture(this)
          .thenCompose(turn -> work.get())
          .whenComplete((result, error) -> end());
    }

    /** Whether another request has taken its place. */
    boolean isDisplaced() {
      return displaced;
    }

    /** The action must end the work. It may run twice. */
    void whenDisplaced(Runnable action) {
      onDisplaced = action;
      if (displaced) {
        action.run();
      }
    }
  }

  /** For work that ends soon by itself. */
  FairQueue(int atOnce, Duration longestWait, Scheduler scheduler, Executor threads) {
    this(atOnce, longestWait, scheduler, threads, false);
  }

  private FairQueue(
      int atOnce, Duration longestWait, Scheduler scheduler, Executor threads, boolean displaces) {
    this.free = atOnce;
    this.longestWait = longestWait;
    this.scheduler = scheduler;
    this.threads = threads;
    this.displaces = displaces;
  }

  /**
   * For work that a client can draw out. A request that gets no turn soon takes the newest one of
   * the source that has the most, if that source has far more than its own.
   */
  static FairQueue displacing(
      int atOnce, Duration longestWait, Scheduler scheduler, Executor threads) {
    return new FairQueue(atOnce, longestWait, scheduler, threads, true);
  }

  /**
   * Waits for a turn, and times out after the longest wait. To leave the queue sooner, fail the
   * future.
   */
  @SuppressWarnings("FutureReturnValueIgnored") // The caller sees the same failure.
  synchronized CompletableFuture<Turn> await(Object source) {
    if (free > 0) {
      free--;
      return CompletableFuture.completedFuture(begin(source));
    }
    CompletableFuture<Turn> turn = new CompletableFuture<>();
    Waiter waiter = new Waiter(turn, checks);
    waiting.computeIfAbsent(source, first -> new LinkedHashSet<>()).add(waiter);
    scheduler.failAfter(longestWait, turn).whenComplete((given, failure) -> leave(source, waiter));
    checkLater();
    return turn;
  }

  private synchronized void leave(Object source, Waiter waiter) {
    waiting.computeIfPresent(
        source, (same, queue) -> queue.remove(waiter) && queue.isEmpty() ? null : queue);
  }

  private synchronized void passOn(Turn turn) {
    if (turn.ended) {
      return;
    }
    remove(turn);
    if (waiting.isEmpty()) {
      free++;
    } else {
      giveTurnTo(waiting.keySet().iterator().next());
    }
  }

  /** Its first request goes on, and the source goes to the back of the queue. */
  private Turn giveTurnTo(Object source) {
    Set<Waiter> queue = Objects.requireNonNull(waiting.remove(source));
    Waiter next = queue.iterator().next();
    queue.remove(next);
    if (!queue.isEmpty()) {
      waiting.put(source, queue);
    }
    Turn turn = begin(source);
    threads.execute(
        () -> {
          if (!next.turn().complete(turn)) {
            turn.end();
          }
        });
    return turn;
  }

  private void checkLater() {
    if (displaces && !isCheckDue && !waiting.isEmpty()) {
      isCheckDue = true;
      scheduler.after(BETWEEN_CHECKS, this::check);
    }
  }

  private synchronized void check() {
    Map<Object, Deque<Turn>> held = new HashMap<>();
    for (Turn turn = newest; turn != null; turn = turn.older) {
      held.computeIfAbsent(turn.source, first -> new ArrayDeque<>()).addLast(turn);
    }
    List<Object> sources = new ArrayList<>(waiting.keySet());
    while (!held.isEmpty() && !sources.isEmpty()) {
      sources = displaceOneForEach(sources, held);
    }
    checks++;
    isCheckDue = false;
    checkLater();
  }

  /**
   * Gives the sources that got a turn.
   *
   * @param held each source's turns, the newest first
   */
  private List<Object> displaceOneForEach(List<Object> sources, Map<Object, Deque<Turn>> held) {
    List<Object> served = new ArrayList<>();
    Deque<Turn> most = mostIn(held);
    for (Object source : sources) {
      Deque<Turn> own = held.computeIfAbsent(source, first -> new ArrayDeque<>());
      // A wide margin, so that busy sources of about one size do not cut each other's requests.
      if (hasWaitedLong(source) && most.size() > 2 * own.size() + SAFE_TURNS) {
        displace(most.removeFirst());
        own.addFirst(giveTurnTo(source));
        served.add(source);
        most = mostIn(held);
      }
    }
    return served;
  }

  private static Deque<Turn> mostIn(Map<Object, Deque<Turn>> held) {
    return Collections.max(held.values(), Comparator.comparingInt(Deque::size));
  }

  private boolean hasWaitedLong(Object source) {
    Set<Waiter> queue = waiting.get(source);
    return queue != null && queue.iterator().next().checksBefore() < checks;
  }

  private void displace(Turn turn) {
    remove(turn);
    turn.displaced = true;
    threads.execute(turn.onDisplaced);
  }

  private Turn begin(Object source) {
    Turn turn = new Turn(source);
    turn.older = newest;
    if (newest != null) {
      newest.newer = turn;
    }
    newest = turn;
    return turn;
  }

  private void remove(Turn turn) {
    if (turn.older != null) {
      turn.older.newer = turn.newer;
    }
    if (turn.newer != null) {
      turn.newer.older = turn.older;
    } else {
      newest = turn.older;
    }
    turn.older = null;
    turn.newer = null;
    turn.ended = true;
  }
}

package io.sluice.hub.peer;

import io.sluice.hub.time.Scheduler;
import io.sluice.hub.time.Waiters;
import io.sluice.protocol.message.ReceivedMessage;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;

/**
 * The newest messages for applications. Nothing is stored: a message may be lost on its way too.
 */
public final class ReceivedMessages {
  static final int CAPACITY = 2_000;

  /** More than can arrive in a millisecond, so that a cursor from before a restart stays behind. */
  private static final long POSITIONS_PER_MILLISECOND = 1_000;

  private final NavigableMap<Long, ReceivedMessage> kept = new TreeMap<>();
  private final Waiters<String> waiting;
  private long newest;

  /** Oldest first, and the cursor to go on from. */
  public record Page(List<ReceivedMessage> messages, long cursor) {}

  ReceivedMessages(Scheduler scheduler) {
    this.waiting = new Waiters<>(scheduler);
    this.newest = scheduler.now().toEpochMilli() * POSITIONS_PER_MILLISECOND;
  }

  /** The messages of a type after a cursor. If there is none, it waits so long for one. */
  public synchronized CompletableFuture<Page> read(
      String type, long after, int limit, Duration patience) {
    Page first = page(type, after, limit);
    return !first.messages().isEmpty() || patience.isZero()
        ? CompletableFuture.completedFuture(first)
        : waiting
            .until(type::equals, patience)
            .thenApply(heard -> page(type, first.cursor(), limit));
  }

  void add(ReceivedMessage message) {
    synchronized (this) {
      kept.put(++newest, message);
      kept.remove(newest - CAPACITY);
    }
    waiting.tell(message.type());
  }

  private synchronized Page page(String type, long after, int limit) {
    List<Map.Entry<Long, ReceivedMessage>> found =
        kept.tailMap(after > newest ? 0 : after, false).entrySet().stream()
            .filter(entry -> entry.getValue().type().equals(type))
            .limit(limit)
            .toList();
    return new Page(
        found.stream().map(Map.Entry::getValue).toList(),
        found.size() == limit ? found.get(limit - 1).getKey() : newest);
  }
}

package io.sluice;

import java.io.Closeable;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;

/** One count for each stream that is being metered, however many connections add to it. */
final class ByteCounts {
  private final Peer peer;
  private final Map<String, ByteCount> counts = new HashMap<>();
  private final Map<String, Integer> users = new HashMap<>();

  ByteCounts(Peer peer) {
    this.peer = peer;
  }

  /** One connection's share in a count. */
  final class Share implements Closeable {
    final ByteCount count;
    private final String stream;
    private final AtomicBoolean closed = new AtomicBoolean();

    private Share(String stream, ByteCount count) {
      this.stream = stream;
      this.count = count;
    }

    @Override
    public void close() throws IOException {
      try {
        count.flush();
      } finally {
        if (!closed.getAndSet(true)) {
          leave(stream);
        }
      }
    }
  }

  synchronized Share join(String stream) {
    users.merge(stream, 1, Integer::sum);
    return new Share(stream, counts.computeIfAbsent(stream, id -> new ByteCount(peer, id)));
  }

  private synchronized void leave(String stream) {
    if (users.computeIfPresent(stream, (id, count) -> count == 1 ? null : count - 1) == null) {
      counts.remove(stream);
    }
  }
}

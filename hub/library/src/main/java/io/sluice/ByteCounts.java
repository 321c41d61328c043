package io.sluice;

import io.sluice.protocol.value.Bytes32;
import java.io.Closeable;
import java.io.IOException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;

/** One count for each stream that is being metered, however many connections add to it. */
final class ByteCounts {
  private final Peer peer;
  private final Map<Bytes32, InUse> counts = new ConcurrentHashMap<>();

  private record InUse(ByteCount count, int connections) {}

  ByteCounts(Peer peer) {
    this.peer = peer;
  }

  /** One connection's share in a count. */
  final class Share implements Closeable {
    final ByteCount count;
    private final Bytes32 stream;
    private final AtomicBoolean closed = new AtomicBoolean();

    private Share(Bytes32 stream, ByteCount count) {
      this.stream = stream;
      this.count = count;
    }

    @Override
    public void close() throws IOException {
      try {
        count.flush();
      } finally {
        if (!closed.getAndSet(true)) {
          counts.computeIfPresent(
              stream,
              (id, used) ->
                  used.connections() == 1 ? null : new InUse(used.count(), used.connections() - 1));
        }
      }
    }
  }

  Share join(Bytes32 stream) {
    InUse joined =
        counts.compute(
            stream,
            (id, used) ->
                used == null
                    ? new InUse(new ByteCount(peer, id), 1)
                    : new InUse(used.count(), used.connections() + 1));
    return new Share(stream, joined.count());
  }
}

package io.sluice.hub.peer;

import io.github.bucket4j.Bucket;
import io.github.bucket4j.TimeMeter;
import io.sluice.protocol.message.Relayed;
import io.sluice.protocol.value.Address;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongSupplier;

/** How many relayed messages a node takes from each neighbour, and gives to each, in a second. */
final class MessageLimits {
  static final int OWN = 500;
  static final int PASSED_ON = 1_500;

  /** To one recipient. It takes several neighbours to use this up. */
  static final int DELIVERED = 5_000;

  /** A channel with no funds is free to open, so all of those share one allowance too. */
  static final int UNFUNDED = 100;

  static final int ALL_UNFUNDED = 1_000;

  /** A message counts once more for each of these. */
  private static final int BYTES_PER_COUNT = 1024;

  private final Map<Address, Buckets> byPeer = new ConcurrentHashMap<>();
  private final TimeMeter time;
  private final Bucket allUnfunded;

  private record Buckets(
      Bucket own, Bucket passedOn, Bucket unfunded, Bucket incoming, Bucket outgoing) {}

  MessageLimits(LongSupplier nanos) {
    this.time =
        new TimeMeter() {
          @Override
          public long currentTimeNanos() {
            return nanos.getAsLong();
          }

          @Override
          public boolean isWallClockBased() {
            return false;
          }
        };
    this.allUnfunded = perSecond(ALL_UNFUNDED);
  }

  boolean admit(Address sender, boolean funded, boolean forUs, Relayed message) {
    Buckets buckets = of(sender);
    if (!funded) {
      return take(buckets.unfunded(), message) && take(allUnfunded, message);
    }
    if (message.from().node().equals(sender)) {
      return take(buckets.own(), message);
    }
    return take(forUs ? buckets.incoming() : buckets.passedOn(), message);
  }

  /** Keeps many senders from filling the connection that a peer's channels need. */
  boolean pass(Address recipient, Relayed message) {
    return take(of(recipient).outgoing(), message);
  }

  void forget(Address peer) {
    byPeer.remove(peer);
  }

  private Buckets of(Address peer) {
    return byPeer.computeIfAbsent(
        peer,
        first ->
            new Buckets(
                perSecond(OWN),
                perSecond(PASSED_ON),
                perSecond(UNFUNDED),
                perSecond(DELIVERED),
                perSecond(DELIVERED)));
  }

  private static boolean take(Bucket bucket, Relayed message) {
    return bucket.tryConsume(1 + message.payload().length() / BYTES_PER_COUNT);
  }

  private Bucket perSecond(int count) {
    return Bucket.builder()
        .withCustomTimePrecision(time)
        .addLimit(limit -> limit.capacity(count).refillGreedy(count, Duration.ofSeconds(1)))
        .build();
  }
}

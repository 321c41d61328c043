package io.sluice.protocol.state;

import io.sluice.protocol.relay.ForwardId;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.Secret;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.pcollections.HashTreePMap;
import org.pcollections.HashTreePSet;
import org.pcollections.PMap;
import org.pcollections.PSet;

/**
 * What an outgoing channel remembers of the forwards sent to it.
 *
 * @param live those whose lock could still pay, and whose secret we do not know
 * @param secrets those whose secret is kept for the incoming channel: an unpaid one until that
 *     channel says whether to pay, and a paid one until it has stored the secret
 * @param lapsed those that ended unpaid after their secret was passed on, until that is stored too
 */
public record Forwards(
    PMap<ChannelId, Mark> marks,
    PSet<ForwardId> live,
    PMap<ForwardId, Secret> secrets,
    PSet<ForwardId> lapsed) {
  static final Forwards NONE =
      new Forwards(
          HashTreePMap.empty(), HashTreePSet.empty(), HashTreePMap.empty(), HashTreePSet.empty());

  /**
   * The highest lock id taken or refused from one channel, and the latest expiry of any under it.
   */
  public record Mark(long lockId, Instant until) {
    public static final Mark NONE = new Mark(0, Instant.EPOCH);

    public Mark covering(long otherLockId, Instant expiry) {
      return new Mark(Math.max(lockId, otherLockId), expiry.isAfter(until) ? expiry : until);
    }
  }

  public Mark mark(ChannelId incoming) {
    return marks.getOrDefault(incoming, Mark.NONE);
  }

  public boolean knows(ForwardId id) {
    return live.contains(id) || secrets.containsKey(id) || lapsed.contains(id);
  }

  Forwards marked(ChannelId incoming, Mark mark) {
    return new Forwards(marks.plus(incoming, mark), live, secrets, lapsed);
  }

  Forwards unmarked(ChannelId incoming) {
    return new Forwards(marks.minus(incoming), live, secrets, lapsed);
  }

  Forwards taken(ForwardId id) {
    return new Forwards(marks, live.plus(id), secrets, lapsed);
  }

  Forwards ended(ForwardId id, @Nullable Secret secret) {
    return new Forwards(
        marks, live.minus(id), secret == null ? secrets : secrets.plus(id, secret), lapsed);
  }

  Forwards handedOver(ForwardId id) {
    return new Forwards(marks, live, secrets.minus(id), lapsed.minus(id));
  }

  Forwards lapsing(ForwardId id) {
    return new Forwards(marks, live, secrets.minus(id), lapsed.plus(id));
  }

  /** After a loss of data. A payer may have been paid back in the history that is lost. */
  Forwards frozen() {
    return new Forwards(marks, live, secrets, HashTreePSet.empty());
  }
}

package io.sluice.wire.tcp;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Address;
import io.sluice.wire.bus.Envelope;
import io.sluice.wire.bus.Inbox;
import io.sluice.wire.codec.Frame;
import io.sluice.wire.limit.BoundedLog;
import io.sluice.wire.limit.FairShare;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * The one link to each peer. Two links to one peer may live on different threads, so the peer's
 * lock orders all that the subscriber hears of it.
 */
final class Links {
  private static final Logger LOG = LoggerFactory.getLogger(Links.class);
  private static final int LOCKS = 64;
  private static final Failure DUPLICATE =
      Reason.DUPLICATE_CONNECTION.because("another connection joins the same two keys");

  private final Address node;
  private final FairShare slots;
  private final Inbox inbox;
  private final BiConsumer<Address, Failure> onLost;
  private final Map<Address, Link> links = new ConcurrentHashMap<>();
  private final Map<Address, FairShare.Holding> slotOf = new ConcurrentHashMap<>();
  private final BoundedLog losses = new BoundedLog(LOG, Level.INFO);
  private final Object[] locks = Stream.generate(Object::new).limit(LOCKS).toArray();

  Links(Address node, int maxLinks, Inbox inbox, BiConsumer<Address, Failure> onLost) {
    this.node = node;
    this.slots = new FairShare(maxLinks);
    this.inbox = inbox;
    this.onLost = onLost;
  }

  @Nullable Link to(Address peer) {
    return links.get(peer);
  }

  Set<Address> peers() {
    return Set.copyOf(links.keySet());
  }

  /**
   * Makes this the peer's link, unless a better one exists.
   *
   * @param greet sends what must come before anything that is published
   */
  void admit(Link link, Runnable greet) {
    synchronized (lockOf(link.peer())) {
      Link old = links.get(link.peer());
      if (old == null) {
        takeSlot(link);
      } else if (crossed(old, link) && link.dialled() != isLowerThan(link.peer())) {
        // If the peer dialled because the old link is dead, this brings it to light.
        old.connection().send(new Frame.Ping());
        if (!link.dialled()) {
          throw new RefusedException(DUPLICATE);
        }
        link.connection().shutDownLater(DUPLICATE);
        return;
      }
      greet.run();
      links.put(link.peer(), link);
      if (old != null) {
        retire(old, link);
      }
      LOG.debug("Connected to {}", link.peer());
      inbox.connected(link.peer());
    }
  }

  void deliver(Link link, Envelope envelope, int bytes) {
    synchronized (lockOf(link.peer())) {
      if (link.equals(links.get(link.peer()))) {
        inbox.deliver(envelope, bytes);
      }
    }
  }

  void remove(Link link, Failure why) {
    synchronized (lockOf(link.peer())) {
      if (links.remove(link.peer(), link)) {
        Optional.ofNullable(slotOf.remove(link.peer())).ifPresent(FairShare.Holding::close);
        if (why.reason() == Reason.SHUTTING_DOWN) {
          LOG.debug("Disconnected from {}: {}", link.peer(), why);
        } else {
          losses.write(
              why.reason(),
              "Disconnected from",
              link.peer() + " at " + link.connection().source(),
              why);
        }
        onLost.accept(link.peer(), why);
        inbox.disconnected(link.peer());
      }
    }
  }

  /**
   * Counts a link against the connection limit. Links that this node dialled are exempt, so
   * strangers cannot cut it off from its hubs.
   */
  private void takeSlot(Link link) {
    if (link.dialled()) {
      return;
    }
    FairShare.Holding slot =
        slots.open(
            link.connection().source(),
            FairShare.Yields.TO_SMALLER_OWNERS,
            () -> link.connection().execute(() -> evict(link.peer())));
    if (!slot.add(1)) {
      slot.close();
      throw new RefusedException(full());
    }
    slotOf.put(link.peer(), slot);
  }

  /** Ends the peer's current link, which has inherited the slot of any link that it replaced. */
  private void evict(Address peer) {
    synchronized (lockOf(peer)) {
      Link link = links.get(peer);
      if (link != null) {
        link.connection().shutDown(full());
        remove(link, full());
      }
    }
  }

  private Failure full() {
    return Reason.LIMIT_EXCEEDED.because("past the limit of " + slots.total() + " connections");
  }

  /**
   * When two nodes dial each other, both keep the link that the lower address dialled. That node is
   * the last to see it complete, so it alone ends the other link, and neither is left without one.
   */
  private void retire(Link old, Link replacement) {
    if (crossed(old, replacement) && !replacement.dialled()) {
      old.connection().shutDownLater(DUPLICATE);
    } else {
      old.connection().shutDown(DUPLICATE);
    }
  }

  /**
   * Whether two links come from both nodes dialling at once. If not, the newer link wins: the peer
   * has restarted, or its dialer gave up the older.
   */
  private static boolean crossed(Link one, Link other) {
    return one.instance().equals(other.instance()) && one.dialled() != other.dialled();
  }

  private boolean isLowerThan(Address peer) {
    return node.compareTo(peer) < 0;
  }

  private Object lockOf(Address peer) {
    return locks[Math.floorMod(peer.hashCode(), LOCKS)];
  }
}
